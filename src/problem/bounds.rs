//! Bounds l ≤ x ≤ u, and the residual of a point within them.

use std::hint::select_unpredictable;

use crate::error::{Error, Result, check_size};
use crate::number::max_abs;

/// A bound of this size or more stands for none.
pub const NO_BOUND: f64 = 1e20;

/// Valid bounds, with infinities for the missing ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Bounds {
    /// x ≥ 0.
    pub fn nonnegative(n: usize) -> Self {
        Self { lower: vec![0.0; n], upper: vec![f64::INFINITY; n] }
    }

    /// Checks the bounds of `n` variables, and replaces those that stand for none by infinities.
    pub fn new<'a>(
        n: usize,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<Self> {
        let mut lower: Vec<f64> = lower.into_iter().copied().collect();
        let mut upper: Vec<f64> = upper.into_iter().copied().collect();
        check_size("the length of lower", lower.len(), n)?;
        check_size("the length of upper", upper.len(), n)?;
        for (i, (&low, &high)) in (1..).zip(lower.iter().zip(&upper)) {
            if low.is_nan() || low >= NO_BOUND {
                return Err(Error::value(
                    format!("lower[{i}]"),
                    format!("{low:?}"),
                    "a number below 1e20",
                ));
            }
            if high.is_nan() || high <= -NO_BOUND {
                return Err(Error::value(
                    format!("upper[{i}]"),
                    format!("{high:?}"),
                    "a number above -1e20",
                ));
            }
            if low > high {
                return Err(Error::value(
                    format!("lower[{i}]"),
                    low,
                    format!("at most upper[{i}] = {high}"),
                ));
            }
        }
        for side in [&mut lower, &mut upper] {
            let widen = |it: f64| if it.abs() < NO_BOUND { it } else { f64::INFINITY.copysign(it) };
            side.iter_mut().for_each(|bound| *bound = widen(*bound));
        }
        Ok(Self { lower, upper })
    }

    /// Whether the bounds are x ≥ 0, those of the plain LCP.
    pub fn is_nonnegative(&self) -> bool {
        let is_plain = |(&low, &high): (&f64, &f64)| (low == 0.0) & (high == f64::INFINITY);
        self.lower.iter().zip(&self.upper).fold(true, |all, pair| all & is_plain(pair))
    }

    /// The finite bounds of variable `i`, each after the sign of x less that bound.
    #[inline]
    pub(crate) fn finite_ends(&self, i: usize) -> impl Iterator<Item = (f64, f64)> {
        [(1.0, self.lower[i]), (-1.0, self.upper[i])].into_iter().filter(|end| end.1.is_finite())
    }

    /// Whether variable `i` has just one value.
    #[inline]
    pub fn is_fixed(&self, i: usize) -> bool {
        self.lower[i] == self.upper[i]
    }

    /// Whether `x` lies strictly between the bounds of variable `i`.
    #[inline]
    pub fn is_inside(&self, i: usize, x: f64) -> bool {
        (self.lower[i] < x) & (x < self.upper[i])
    }

    /// The point within the bounds that is nearest to 0.
    pub fn origin(&self) -> Vec<f64> {
        (0..self.lower.len()).map(|i| self.clamp(i, 0.0)).collect()
    }

    /// The point of variable `i`'s interval that is nearest to `value`.
    #[inline]
    pub fn clamp(&self, i: usize, value: f64) -> f64 {
        let (lower, upper) = (self.lower[i], self.upper[i]);
        let capped = if value >= upper { upper } else { value };
        if value <= lower { lower } else { capped }
    }

    /// The point within the bounds that is nearest to `x`.
    #[inline]
    pub fn project(&self, x: &[f64]) -> Vec<f64> {
        x.iter().enumerate().map(|(i, &value)| self.clamp(i, value)).collect()
    }

    /// x − clamp(x − y) for variable `i`, in a form where a large x cannot absorb a small y.
    #[inline]
    pub fn violation(&self, i: usize, x: f64, y: f64) -> f64 {
        if x.is_finite() && y.is_finite() {
            // Neither can be NaN, for which `min` and `max` would take several steps.
            let (above, below) = (x - self.lower[i], x - self.upper[i]);
            let capped = if y < above { y } else { above };
            if capped > below { capped } else { below }
        } else {
            f64::INFINITY
        }
    }

    /// The bound that y pushes x onto, if there is one; otherwise x.
    pub fn round(&self, i: usize, x: f64, y: f64) -> f64 {
        let target = self.clamp(i, x - y);
        if target == x - y { x } else { target }
    }

    /// `x`, with each entry on the bound that `y` pushes it onto.
    pub fn round_all(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        (0..x.len()).map(|i| self.round(i, x[i], y[i])).collect()
    }

    /// The part of y that variable `i` does not allow at x: all of it, unless x is on a bound.
    #[inline]
    pub fn wrong_part(&self, i: usize, x: f64, y: f64) -> f64 {
        // The signs of y are as good as random, so branches would be slow.
        let is_allowed = select_unpredictable(y > 0.0, x <= self.lower[i], x >= self.upper[i]);
        f64::from_bits(select_unpredictable(is_allowed, 0, y.to_bits()))
    }

    /// ‖x − clamp(x − y)‖∞, which is ‖min(x, y)‖∞ for x ≥ 0.
    pub fn largest_violation(&self, x: &[f64], y: &[f64]) -> f64 {
        max_abs(x.iter().zip(y).enumerate().map(|(i, (&x, &y))| self.violation(i, x, y)))
    }
}
