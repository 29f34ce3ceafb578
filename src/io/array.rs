//! A matrix or vector as a file holds it, and the problem that such arrays make.

use super::decimal::Extended;
use super::error::{ReadError, Result};
use super::source::{check_room, reserve};
use crate::problem::{Entries, LcpData, NO_BOUND};
use crate::program::Scalar;

/// How far n may exceed the number of entries stored. Memory is spent on each variable, so a
/// header alone must not be able to claim any number of them.
const EMPTY_VARIABLES: usize = 1_000_000;

/// About what the bounds and the validated problem take, for a variable and for a sparse entry.
const VARIABLE_BYTES: usize = 128;
const ENTRY_BYTES: usize = 64;

/// A rectangular array. Its entries lie within its size.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Array<T> {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// The entries.
    pub entries: Entries<T>,
}

impl<T> Array<T> {
    pub(super) fn by_columns(rows: usize, columns: usize, values: Vec<T>) -> Self {
        Self { rows, columns, entries: Entries::Dense(values) }
    }

    /// A sparse array of values with their places. A value with no place is padding.
    pub(super) fn sparse(
        (rows, columns): (usize, usize),
        places: impl Iterator<Item = Option<(usize, usize)>>,
        values: Vec<T>,
    ) -> Result<Self> {
        let mut triplets = Vec::new();
        reserve(&mut triplets, values.len())?;
        triplets
            .extend(places.zip(values).filter_map(|(at, value)| at.map(|(i, j)| (i, j, value))));
        if let Some((i, j, _)) = triplets.iter().find(|(i, j, _)| *i >= rows || *j >= columns) {
            let message =
                format!("the index ({i}, {j}) lies outside the shape ({rows}, {columns})");
            return Err(ReadError::new(message));
        }
        Ok(Self { rows, columns, entries: Entries::Sparse(triplets) })
    }

    pub(super) fn stored(&self) -> usize {
        match &self.entries {
            Entries::Dense(values) => values.len(),
            Entries::Sparse(triplets) => triplets.len(),
        }
    }
}

impl<T: Scalar> Array<T> {
    /// Only a square, a row or a column is ever used, so no other shape is put in order.
    pub(super) fn by_rows(rows: usize, columns: usize, mut values: Vec<T>) -> Self {
        if rows == columns {
            for (i, j) in (0..rows).flat_map(|i| (0..i).map(move |j| (i, j))) {
                values.swap(i * rows + j, j * rows + i);
            }
        }
        Self::by_columns(rows, columns, values)
    }

    /// The entries of a row or a column. `backing` counts the entries that other arrays store.
    pub(super) fn into_vector(self, name: &str, backing: usize) -> Result<Vec<T>> {
        let (rows, columns, stored) = (self.rows, self.columns, self.stored() + backing);
        if rows > 1 && columns > 1 {
            return Err(ReadError::new(format!(
                "{name} must be one row or one column, but has {rows} rows and {columns} columns"
            )));
        }
        let length = rows * columns;
        if length > stored + EMPTY_VARIABLES {
            return Err(ReadError::new(format!(
                "the header claims {length} variables, but only {stored} numbers are stored"
            )));
        }
        Ok(match self.entries {
            Entries::Dense(values) => values,
            Entries::Sparse(triplets) => {
                let mut values = vec![T::zero(); length];
                for (i, j, value) in triplets {
                    values[i + j] = values[i + j].clone() + value;
                }
                values
            }
        })
    }

    /// Whether this is a column that would have `n` entries without the 0 at its top.
    pub(super) fn starts_with_extra_zero(&self, n: usize) -> bool {
        let is_one_longer = self.columns == 1 && self.rows.checked_sub(1) == Some(n);
        is_one_longer && matches!(&self.entries, Entries::Dense(values) if values[0] == T::zero())
    }

    pub(super) fn check_square(&self) -> Result<()> {
        let Self { rows, columns, .. } = self;
        if rows == columns {
            return Ok(());
        }
        let hint = if *rows == 1 || *columns == 1 { "; give M first, then d" } else { "" };
        Err(ReadError::new(format!("M must be square, but is {rows} by {columns}{hint}")))
    }
}

/// The plain LCP of `m` and `d`.
pub(super) fn problem<T: Scalar>(m: Array<T>, d: Array<T>) -> Result<LcpData<T>> {
    m.check_square()?;
    let (n, d) = (m.rows, d.into_vector("d", m.stored())?);
    check_length("d", d.len(), n)?;
    // A small archive can unpack to more than memory holds, and later allocations would abort.
    let triplets = if matches!(m.entries, Entries::Sparse(_)) { m.stored() } else { 0 };
    check_room(n * VARIABLE_BYTES + triplets * ENTRY_BYTES)?;
    Ok(LcpData { m: m.entries, d, lower: vec![Some(T::zero()); n], upper: vec![None; n] })
}

pub(super) fn check_length(name: &str, length: usize, n: usize) -> Result<()> {
    if length == n {
        return Ok(());
    }
    Err(ReadError::new(format!("M is {n} by {n}, so {name} needs {n} entries, but has {length}")))
}

/// One of the two bounds of a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub(super) fn of<T>(self, data: &mut LcpData<T>) -> &mut Vec<Option<T>> {
        if self == Self::Lower { &mut data.lower } else { &mut data.upper }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Lower => "lower",
            Self::Upper => "upper",
        }
    }

    /// The bounds of `n` variables, from a vector or from one number for all.
    pub(super) fn bounds<T: Scalar>(
        self,
        given: Array<Extended<T>>,
        n: usize,
    ) -> Result<Vec<Option<T>>> {
        let mut values = given.into_vector(self.name(), n)?;
        if let [only] = &values[..] {
            values = vec![only.clone(); n];
        }
        check_length(self.name(), values.len(), n)?;
        let place = |i: usize, error: ReadError| error.within(format!("{}[{i}]", self.name()));
        (1..).zip(values).map(|(i, value)| self.bound(value).map_err(|it| place(i, it))).collect()
    }

    /// The bound, or `None` for a value that stands for no bound.
    pub(super) fn bound<T: Scalar>(self, value: Extended<T>) -> Result<Option<T>> {
        use Extended::{Finite, Infinity, MinusInfinity};

        let value = match value {
            Finite(value) if value >= T::from_double(NO_BOUND) => Infinity,
            Finite(value) if value <= T::from_double(-NO_BOUND) => MinusInfinity,
            value => value,
        };
        match (self, value) {
            (_, Finite(value)) => Ok(Some(value)),
            (Self::Lower, MinusInfinity) | (Self::Upper, Infinity) => Ok(None),
            (Self::Lower, Infinity) => Err(ReadError::new("a lower bound must be below 1e20")),
            (Self::Upper, MinusInfinity) => {
                Err(ReadError::new("an upper bound must be above -1e20"))
            }
        }
    }
}
