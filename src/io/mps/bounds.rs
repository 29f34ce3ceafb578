//! The limits that ROWS, RHS and RANGES give a row, and those that BOUNDS gives a column.

use super::fields::Fields;
use crate::io::array::Side;
use crate::io::decimal::{self, Extended};
use crate::io::error::{ReadError, Result, quote};
use crate::program::{Interval, Scalar};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Free,
    AtLeast,
    AtMost,
    Equal,
}

impl Kind {
    pub(super) fn parse(word: &str) -> Result<Self> {
        Ok(match word {
            "N" | "n" => Self::Free,
            "G" | "g" => Self::AtLeast,
            "L" | "l" => Self::AtMost,
            "E" | "e" => Self::Equal,
            _ => return Err(ReadError::expected("the row type N, G, L or E", word)),
        })
    }
}

pub(super) struct Row<T> {
    kind: Kind,
    /// The limits that the right-hand side alone gives.
    given: Option<Interval<T>>,
    pub(super) range: Option<Extended<T>>,
}

impl<T: Scalar> Row<T> {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, given: None, range: None }
    }

    /// Says whether the row had one already.
    pub(super) fn set_right_hand_side(&mut self, value: Extended<T>) -> Result<bool> {
        let limits = self.limits_of(value)?;
        Ok(self.given.replace(limits).is_some())
    }

    fn limits_of(&self, value: Extended<T>) -> Result<Interval<T>> {
        let limit = |side: Side, one_sided: Kind| match self.kind {
            kind if kind == one_sided || kind == Kind::Equal => side.bound(value.clone()),
            _ => Ok(None),
        };
        let (lower, upper) =
            (limit(Side::Lower, Kind::AtLeast)?, limit(Side::Upper, Kind::AtMost)?);
        Ok(Interval { lower, upper })
    }

    pub(super) fn limits(mut self) -> Result<Interval<T>> {
        let given = self.given.take();
        let mut limits = given.map_or_else(|| self.limits_of(Extended::Finite(T::zero())), Ok)?;
        let Some(range) = self.range.filter(|_| self.kind != Kind::Free) else { return Ok(limits) };
        let (is_negative, width) = match range {
            Extended::Finite(value) if value < T::zero() => (true, Extended::Finite(-value)),
            Extended::MinusInfinity => (true, Extended::Infinity),
            width => (false, width),
        };
        let width = Side::Upper.bound(width)?;
        let Some(base) = limits.lower.clone().or(limits.upper.clone()) else {
            return Err(ReadError::new("a row with a range needs a finite right-hand side"));
        };
        if self.kind == Kind::AtMost || (self.kind == Kind::Equal && is_negative) {
            limits.lower = width.map(|width| base + -width);
        } else {
            limits.upper = width.map(|width| base + width);
        }
        Ok(limits)
    }
}

pub(super) struct Bound<T> {
    limits: Interval<T>,
    has_lower: bool,
    has_upper: bool,
}

impl<T: Scalar> Bound<T> {
    pub(super) fn new() -> Self {
        Self { limits: Interval::nonnegative(), has_lower: false, has_upper: false }
    }

    /// The type, the set, the column and the value of a line. The set may be missing, the value is
    /// optional for some types, and the column need not be known yet.
    pub(super) fn parts<'a>(
        fields: &Fields<'a>,
        is_column: impl Fn(&str) -> bool,
    ) -> Result<(&'a str, Option<&'a str>, &'a str, &'a str)> {
        let is_bare =
            |kind: &str| ["FR", "MI", "PL", "BV"].iter().any(|it| kind.eq_ignore_ascii_case(it));
        // After a set comes a name, even one such as `$x`.
        let least = match *fields.data(usize::MAX, &is_column) {
            [_, set, name, ..] if !is_column(set) && name.len() > 1 => 3,
            _ => 2,
        };
        let has_set =
            |kind: &str, second: &str, third: &str| match (is_column(second), is_column(third)) {
                (true, true) => is_bare(kind),
                (false, false) => is_bare(kind) || !decimal::is_number(third),
                (_, is_third) => is_third,
            };
        Ok(match *fields.data(least, &is_column) {
            [kind, set, name, value]
                if !is_bare(kind) || is_column(name) || decimal::is_number(value) =>
            {
                (kind, Some(set), name, value)
            }
            [kind, set, name] if has_set(kind, set, name) => (kind, Some(set), name, ""),
            [kind, name, value] => (kind, None, name, value),
            [kind, name] => (kind, None, name, ""),
            _ => return Err(fields.expected("a bound's type, set, column and value")),
        })
    }

    /// Says whether this replaces a bound that was given.
    pub(super) fn set(&mut self, kind: &str, name: &str, value: &str) -> Result<bool> {
        let limit = |side: Side| side.bound(decimal::extended(value)?);
        let Interval { lower, upper } = &mut self.limits;
        let kind = kind.to_ascii_uppercase();
        match kind.as_str() {
            "LO" => *lower = limit(Side::Lower)?,
            "UP" => *upper = limit(Side::Upper)?,
            "FX" => (*lower, *upper) = (limit(Side::Lower)?, limit(Side::Upper)?),
            "FR" => (*lower, *upper) = (None, None),
            "MI" => *lower = None,
            "PL" => *upper = None,
            "BV" | "LI" | "UI" | "SI" => return Err(not_continuous(name, "an integer")),
            "SC" => return Err(not_continuous(name, "a semi-continuous")),
            _ => return Err(ReadError::expected("the bound type LO, UP, FX, FR, MI or PL", &kind)),
        }
        let (is_lower, is_upper) = (!matches!(&*kind, "UP" | "PL"), !matches!(&*kind, "LO" | "MI"));
        let is_repeated = (is_lower && self.has_lower) || (is_upper && self.has_upper);
        self.has_lower |= is_lower;
        self.has_upper |= is_upper;
        Ok(is_repeated)
    }

    /// The limits of all columns, with a note on the first that is odd in each way.
    pub(super) fn finish(
        mut bounds: Vec<Self>,
        names: &[String],
        notes: &mut Vec<String>,
    ) -> Vec<Interval<T>> {
        let is_freed = |bound: &Self| !bound.has_lower && bound.limits.is_empty();
        notes.extend(bounds.iter().position(is_freed).map(|j| {
            format!("{} has only a negative upper bound, so it gets no lower one", quote(&names[j]))
        }));
        bounds
            .iter_mut()
            .filter(|bound| is_freed(bound))
            .for_each(|bound| bound.limits.lower = None);
        notes.extend(
            bounds.iter().position(|bound| bound.limits.is_empty()).map(|j| {
                format!("the lower bound of {} is above its upper bound", quote(&names[j]))
            }),
        );
        bounds.into_iter().map(|bound| bound.limits).collect()
    }
}

pub(super) fn not_continuous(name: &str, kind: &str) -> ReadError {
    let name = quote(name);
    ReadError::new(format!("{name} is {kind} variable; only continuous programs can be solved"))
}
