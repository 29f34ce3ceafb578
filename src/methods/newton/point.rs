//! A point of a nonlinear problem, and its merit.

use crate::linalg::Map;
use crate::run::Limits;

#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    pub(super) f: Vec<f64>,
    /// The norm of Fischer and Burmeister's function, which vanishes just at a solution.
    pub(super) merit: f64,
}

impl Point {
    /// The point within the bounds nearest to `x`, if f is defined there.
    pub(super) fn at(map: &dyn Map, x: &[f64], limits: &Limits<'_>) -> Option<Self> {
        limits.count_calls(1);
        let bounds = map.bounds();
        let x = bounds.project(x);
        let f = map.evaluate(&x)?;
        let row = |i: usize| {
            let above = fischer_burmeister(bounds.upper[i] - x[i], -f[i]);
            fischer_burmeister(x[i] - bounds.lower[i], -above)
        };
        let merit = (0..x.len()).map(row).fold(0.0, f64::hypot);
        Some(Self { x, f, merit })
    }

    /// The point at this share of the way to `target`, which it reaches exactly.
    pub(super) fn towards(&self, target: &[f64], length: f64) -> Vec<f64> {
        self.x.iter().zip(target).map(|(x, to)| to + (1.0 - length) * (x - to)).collect()
    }
}

/// A smooth stand-in for min(`room`, `y`): it has the same sign, and grows with both.
fn fischer_burmeister(room: f64, y: f64) -> f64 {
    if room == f64::INFINITY {
        return y;
    }
    let (sum, root) = (room + y, room.hypot(y));
    if sum > 0.0 { 2.0 * room * (y / (sum + root)) } else { sum - root }
}
