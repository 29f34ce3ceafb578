//! Values of f round a point.

use crate::face::probe::random_factor;
use crate::linalg::Map;

/// How far a variable may move: by a share of itself, and by so much more.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) relative: f64,
    /// In a narrower interval than 1, a share of its width.
    pub(crate) absolute: f64,
}

impl Reach {
    pub(crate) const fn relative(relative: f64) -> Self {
        Self { relative, absolute: 0.0 }
    }
}

/// A point within the bounds, with f there.
#[derive(Clone, Copy)]
pub(crate) struct Nearby<'a> {
    pub(crate) map: &'a dyn Map,
    pub(crate) x: &'a [f64],
    pub(crate) f: &'a [f64],
}

impl Nearby<'_> {
    /// How far variable `j` may move.
    pub(crate) fn radius(&self, j: usize, reach: Reach) -> f64 {
        let width = self.map.bounds().upper[j] - self.map.bounds().lower[j];
        reach.relative * self.x[j].abs() + reach.absolute * width.min(1.0)
    }

    /// f after a move of about `length` times the `reach`, in one of many random directions.
    pub(super) fn after(&self, direction: usize, length: f64, reach: Reach) -> Option<Vec<f64>> {
        let n = self.x.len();
        // The factors of neighbours are related, so each direction takes them with another stride.
        let factor = |j: usize| random_factor(direction, j * (2 * direction + 1), n);
        let moved = |j: usize| self.x[j] + length * factor(j) * self.radius(j, reach);
        self.map.evaluate(&(0..n).map(|j| self.map.bounds().clamp(j, moved(j))).collect::<Vec<_>>())
    }
}
