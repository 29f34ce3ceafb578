//! Approximate inverses of a face.

use std::cell::Cell;

use super::instance::Instance;
use super::numbers::Numbers;
use crate::linalg::refine;
use crate::number::{Real, max_abs, zero_unless};
use crate::presolve::Block;
use crate::run::Inverse;

/// The diagonal that lets an equilibrated singular face be factored. It is well above the rounding of
/// the factors, and refinement takes it out again.
const SHIFT: f64 = 1e-13;

/// Where a variable is below this share of its row, or the row of its variable, the shift is taken in
/// their own units. A step on a singular face then changes each in proportion to its size.
const FAINT: f64 = 1e-10;

/// The most solves for one correction. Each takes out one cluster of singular values below the shift.
const MAX_SOLVES: usize = 12;

/// One correction in doubles is asked to shrink a residual by no more than this.
const REACH: f64 = 1e-10;

pub(super) trait Factors<T> {
    /// The change in the face's variables that changes its rows by about `change`.
    ///
    /// What is left should be at most `share` of the change, with the rows times `weights`. A row
    /// of weight 0 is not in the face.
    fn solve(&mut self, change: &[T], weights: &[f64], share: f64) -> Option<Vec<T>>;
}

/// Factors in doubles, for residuals at any precision.
pub(super) struct Doubles<'a, 'i> {
    pub(super) instance: Instance<'a>,
    pub(super) is_free: &'a [bool],
    pub(super) inverse: &'a mut Inverse<'i>,
}

impl Doubles<'_, '_> {
    fn solve_rounded(
        &mut self,
        mut change: Vec<f64>,
        weights: &[f64],
        share: f64,
    ) -> Option<Vec<f64>> {
        let Self { instance, is_free, inverse } = self;
        let restrict = |v: &mut [f64]| {
            let mut largest = 0;
            for (v, &is_free) in v.iter_mut().zip(*is_free) {
                *v = zero_unless(is_free, *v);
                largest = largest.max(v.abs().to_bits());
            }
            f64::from_bits(largest)
        };
        let inverse =
            &mut |v: &mut [f64]| restrict(v) == 0.0 || (inverse(v) && restrict(v).is_finite());
        if share >= 1.0 {
            return inverse(&mut change).then_some(change);
        }
        let goal = share.max(REACH) * max_abs(change.iter().zip(weights).map(|(v, w)| v * w));
        let (mut step, multiply) =
            (vec![0.0; change.len()], |v: &[f64]| instance.multiply(v).unwrap_or_default());
        refine(&mut step, change, weights, (goal, MAX_SOLVES), multiply, inverse).then_some(step)
    }
}

impl<T: Real> Factors<T> for Doubles<'_, '_> {
    fn solve(&mut self, change: &[T], weights: &[f64], share: f64) -> Option<Vec<T>> {
        // A residual soon falls below the range of doubles, so it is scaled up to its terms.
        let Some(first) = change.first() else { return Some(Vec::new()) };
        let is_wide = first.bits() > f64::MANTISSA_DIGITS;
        let size = match is_wide {
            true => {
                largest(first.like(0.0), change.iter().zip(weights).map(|(v, &w)| v.clone() * w))
            }
            false => first.like(1.0),
        };
        let scaled =
            |v: &T| if is_wide && *v != 0.0 { (v.clone() / &size).to_f64() } else { v.to_f64() };
        let rounded = change.iter().zip(weights).map(|(v, &w)| zero_unless(w > 0.0, scaled(v)));
        let step = self.solve_rounded(rounded.collect(), weights, share)?;
        Some(step.into_iter().map(|step| size.clone() * step).collect())
    }
}

/// The largest absolute value, and at least `least`. It is NaN if any is.
pub(super) fn largest<T: Real>(least: T, values: impl Iterator<Item = T>) -> T {
    values.map(T::abs).fold(least, |most, v| if v > most || !v.is_finite() { v } else { most })
}

/// The inverse of the block of the variables that are free, near `x` with these `terms`. It is factored
/// on first use. It damps faint variables only if it can note in `has_damped` that it did, since a regular
/// face may then look singular.
pub(super) fn own_inverse(
    instance: Instance<'_>,
    is_free: &[bool],
    [x, terms]: [Vec<f64>; 2],
    has_damped: Option<&Cell<bool>>,
) -> impl FnMut(&mut [f64]) -> bool {
    let mut factored = None;
    move |rhs| {
        let factored = factored.get_or_insert_with(|| {
            let free: Vec<usize> = (0..is_free.len()).filter(|&i| is_free[i]).collect();
            instance.limits.poll().continue_value().and(free.first())?;
            instance.limits.count_factorizations(1);
            let mut block = Block::new(instance.problem, &free, instance.threads)?;
            let shift = |(k, &i): (usize, &usize)| {
                let share =
                    (x[i] / block.scaling.columns[k] / (terms[i] * block.scaling.rows[k])).abs();
                let is_faint = share.is_normal() && share.min(share.recip()) < FAINT;
                let shift = if is_faint { SHIFT / share.max(SHIFT * SHIFT) } else { SHIFT };
                let Some(has_damped) = has_damped else { return shift.min(SHIFT) };
                has_damped.update(|it| it || shift > SHIFT);
                shift
            };
            let shifts: Vec<f64> = free.iter().enumerate().map(shift).collect();
            let Block { m, factorizer, .. } = &mut block;
            let is_factored_fast = factorizer.is_too_heavy_to_pivot(m)
                && factorizer.shifts(m).iter().any(|least| {
                    let shifts: Vec<f64> = shifts.iter().map(|shift| shift.max(*least)).collect();
                    factorizer.factor_fast(m, &shifts).is_ok()
                });
            (is_factored_fast || factorizer.factor(m, &shifts).is_ok()).then_some((block, free))
        });
        let Some((block, free)) = factored else { return false };
        let step = block.step(free.iter().map(|&i| rhs[i]));
        step.map(|step| free.iter().zip(step).for_each(|(&i, dx)| rhs[i] = dx)).is_some()
    }
}
