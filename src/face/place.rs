//! A guess at the active set.

use std::hint::select_unpredictable;

use crate::problem::{Bounds, LcpData};

/// Where a variable is guessed to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Lower,
    Between,
    Upper,
}

impl Place {
    #[inline]
    pub(crate) fn of(bounds: &Bounds, i: usize, x: f64) -> Self {
        let above = select_unpredictable(x >= bounds.upper[i], Self::Upper, Self::Between);
        select_unpredictable(x <= bounds.lower[i], Self::Lower, above)
    }

    /// Variable `i`'s value `x`, moved to this place.
    #[inline]
    pub(crate) fn snap(self, bounds: &Bounds, i: usize, x: f64) -> f64 {
        [bounds.lower[i], x, bounds.upper[i]][self as usize]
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
