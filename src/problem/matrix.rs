//! The caller's matrix, in any of nalgebra's forms.

use nalgebra::{DMatrix, Dim, RawStorage};
use nalgebra_sparse::{CooMatrix, CscMatrix, CsrMatrix};

use super::Saddle;
use crate::error::{Error, Result, check_size};

/// A dense matrix with no more entries than this is as quick to scan as a sparse one.
const COMPACTED_FROM: usize = 128 * 128;

/// A dense or sparse matrix. Every nalgebra matrix of `f64` converts into one.
///
/// The form is not a choice of method: the solver picks its factorization by the nonzeros.
#[derive(Clone, Debug)]
pub struct Matrix(Storage, Option<Saddle>);

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// How a [`Matrix`] is held.
#[derive(Clone, Debug, PartialEq)]
pub enum Storage {
    Dense(DMatrix<f64>),
    Sparse(CscMatrix<f64>),
}

impl Matrix {
    /// The number of rows.
    pub fn nrows(&self) -> usize {
        match &self.0 {
            Storage::Dense(m) => m.nrows(),
            Storage::Sparse(m) => m.nrows(),
        }
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        match &self.0 {
            Storage::Dense(m) => m.ncols(),
            Storage::Sparse(m) => m.ncols(),
        }
    }

    /// Calls `visit(row, column, value)` on each nonzero entry, column by column.
    pub fn for_each_nonzero(&self, visit: impl FnMut(usize, usize, f64)) {
        self.for_each_nonzero_in(|_| true, visit);
    }

    /// Calls `visit(row, column, value)` on each nonzero entry of the columns that are wanted.
    pub(crate) fn for_each_nonzero_in(
        &self,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for j in (0..self.ncols()).filter(|&j| is_wanted(j)) {
            self.for_each_in_column(j, |i, value| visit(i, j, value));
        }
    }

    /// Calls `visit(row, value)` on each nonzero entry of column `j`.
    #[inline]
    pub(crate) fn for_each_in_column(&self, j: usize, mut visit: impl FnMut(usize, f64)) {
        let visit_nonzero = |(i, &value): (usize, &f64)| {
            if value != 0.0 {
                visit(i, value);
            }
        };
        match &self.0 {
            Storage::Dense(m) => {
                let column = &m.as_slice()[j * m.nrows()..][..m.nrows()];
                column.iter().enumerate().for_each(visit_nonzero);
            }
            Storage::Sparse(m) => {
                let range = m.col_offsets()[j]..m.col_offsets()[j + 1];
                let rows = m.row_indices()[range.clone()].iter().copied();
                rows.zip(&m.values()[range]).for_each(visit_nonzero);
            }
        }
    }

    /// A dense copy.
    pub fn to_dense(&self) -> DMatrix<f64> {
        match &self.0 {
            Storage::Dense(m) => m.clone(),
            Storage::Sparse(m) => m.into(),
        }
    }

    /// A sparse copy.
    pub fn to_sparse(&self) -> CscMatrix<f64> {
        match &self.0 {
            Storage::Dense(m) => m.into(),
            Storage::Sparse(m) => m.clone(),
        }
    }

    #[doc(hidden)]
    pub fn storage(&self) -> &Storage {
        &self.0
    }

    pub(crate) fn values(&self) -> &[f64] {
        match &self.0 {
            Storage::Dense(m) => m.as_slice(),
            Storage::Sparse(m) => m.values(),
        }
    }

    pub(crate) fn saddle(&self) -> Option<&Saddle> {
        self.1.as_ref()
    }

    /// Notes that it belongs to the conditions of a program with so many `variables`.
    pub(crate) fn mark_as_saddle(&mut self, variables: usize) {
        if let Storage::Sparse(m) = &self.0 {
            self.1 = Saddle::new(m, variables);
        }
    }

    /// diag(`rows`) M diag(`columns`), for a square M.
    pub(crate) fn scaled(mut self, rows: &[f64], columns: &[f64]) -> Self {
        self.1.take_if(|_| rows != columns);
        let scale = |value: &mut f64, i: usize, j: usize| *value = rows[i] * *value * columns[j];
        match (&mut self.0, &self.1) {
            (Storage::Dense(m), _) => {
                for (j, column) in m.as_mut_slice().chunks_mut(rows.len().max(1)).enumerate() {
                    column.iter_mut().enumerate().for_each(|(i, value)| scale(value, i, j));
                }
            }
            (Storage::Sparse(m), None) => {
                let (starts, indices, values) = m.csc_data_mut();
                for (j, ends) in starts.windows(2).enumerate() {
                    (ends[0]..ends[1]).for_each(|k| scale(&mut values[k], indices[k], j));
                }
            }
            (Storage::Sparse(m), Some(saddle)) => {
                let (_, indices, values) = m.csc_data_mut();
                let entries = values.iter_mut().zip(indices).zip(&*saddle.columns);
                entries.for_each(|((value, &i), &j)| scale(value, i, j as usize));
            }
        }
        self
    }

    /// The same matrix, held sparsely if it is large and mostly zeros.
    pub(crate) fn compacted(self) -> Self {
        let values = self.values();
        let is_wasteful = matches!(self.0, Storage::Dense(_))
            && values.len() > COMPACTED_FROM
            && values.iter().filter(|&&value| value != 0.0).nth(values.len() / 8).is_none();
        if is_wasteful { self.to_sparse().into() } else { self }
    }

    /// Checks that the matrix called `name` is square and finite.
    pub(crate) fn check(&self, name: &str) -> Result<()> {
        check_size(
            format_args!("the number of columns of the square matrix {name}"),
            self.ncols(),
            self.nrows(),
        )?;
        self.check_finite(name)
    }

    pub(crate) fn check_finite(&self, name: &str) -> Result<()> {
        let mut outcome = Ok(());
        // Only a finite number times 0 is ±0. This form of the test is vectorized.
        if self.values().iter().fold(0, |bits, value| bits | (value * 0.0).to_bits()) << 1 == 0 {
            return outcome;
        }
        self.for_each_nonzero(|i, j, value| {
            if !value.is_finite() && outcome.is_ok() {
                outcome = Err(Error::value(
                    format!("{name}[{}, {}]", i + 1, j + 1),
                    value,
                    "a finite number",
                ));
            }
        });
        outcome
    }
}

impl<R: Dim, C: Dim, S: RawStorage<f64, R, C>> From<&nalgebra::Matrix<f64, R, C, S>> for Matrix {
    fn from(m: &nalgebra::Matrix<f64, R, C, S>) -> Self {
        DMatrix::from_iterator(m.nrows(), m.ncols(), m.iter().copied()).into()
    }
}

impl<const R: usize, const C: usize> From<nalgebra::SMatrix<f64, R, C>> for Matrix {
    fn from(m: nalgebra::SMatrix<f64, R, C>) -> Self {
        Self::from(&m)
    }
}

impl From<DMatrix<f64>> for Matrix {
    fn from(m: DMatrix<f64>) -> Self {
        Self(Storage::Dense(m), None)
    }
}

impl From<CscMatrix<f64>> for Matrix {
    fn from(m: CscMatrix<f64>) -> Self {
        Self(Storage::Sparse(m), None)
    }
}

impl From<&CscMatrix<f64>> for Matrix {
    fn from(m: &CscMatrix<f64>) -> Self {
        m.clone().into()
    }
}

macro_rules! from_sparse {
    ($($form:ty),*) => {$(
        impl From<&$form> for Matrix {
            fn from(m: &$form) -> Self {
                CscMatrix::from(m).into()
            }
        }

        impl From<$form> for Matrix {
            fn from(m: $form) -> Self {
                Self::from(&m)
            }
        }
    )*};
}
from_sparse!(CsrMatrix<f64>, CooMatrix<f64>);
