//! A guess at the active set.

use crate::problem::{Bounds, LcpData};

/// Where a variable is guessed to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Lower,
    Between,
    Upper,
}

impl Place {
    pub(crate) fn of(bounds: &Bounds, i: usize, x: f64) -> Self {
        match x {
            x if x <= bounds.lower[i] => Self::Lower,
            x if x >= bounds.upper[i] => Self::Upper,
            _ => Self::Between,
        }
    }

    /// Variable `i`'s value `x`, moved to this place.
    pub(crate) fn snap(self, bounds: &Bounds, i: usize, x: f64) -> f64 {
        match self {
            Self::Lower => bounds.lower[i],
            Self::Between => x,
            Self::Upper => bounds.upper[i],
        }
    }

    /// The bound of variable `i` at this place, if it has one.
    pub(super) fn bound_in<T>(self, data: &LcpData<T>, i: usize) -> Option<&T> {
        match self {
            Self::Lower => data.lower[i].as_ref(),
            Self::Between => None,
            Self::Upper => data.upper[i].as_ref(),
        }
    }
}
