//! Interior steps that tell near ties apart, from a point that has a small residual but is no solution.
//!
//! Data such as 0.33333333333 break the ties of a degenerate problem by about 10⁻¹¹. Its solution then lies
//! far along a face on which every point nearly holds. The fast factors need a shift above that margin,
//! and do not move there. These steps pivot, with a shift near rounding, and sum their rows in twice the precision.

use super::checkpoints::HASTE;
use super::equations::Equations;
use super::point::{Point, Side};
use super::stepper::Stepper;
use crate::face::DATA_ROUNDING;
use crate::linalg::{Factorizer, System};
use crate::number::max_abs;
use crate::run::{Flow, Monitor, Progress, Step};

const MAX_ITERATIONS: usize = 40;

/// Just above what the factors take for a pivot of 0. It doubles where they still fail.
const SHIFT: f64 = 2.5 * f64::EPSILON;

/// A row counts as having terms of at least this share of the size of x, since its own may be noise.
const LEAST_TERMS: f64 = 1e-3;

/// Below this share of its size, an entry of Newton's point is the rounding of a short step.
const NOISE: f64 = 1e-24;

/// The first products, over the square of the size of x: so many times the error, within this range.
const FIRST_MU: (f64, f64, f64) = (100.0, 1e-13, 1e-6);

/// A step goes this share of the way to the boundary.
const SHARE: f64 = 0.9999;

/// An x that grows by this factor follows a ray, of a problem that the margin has left without a solution.
const RUNAWAY: f64 = 1e3;

/// Returns a point whose rows hold better than those of `x`, if they do not hold to rounding already. The
/// problem is equilibrated, and both its primal variables and those that `are_dual` have about this `size`.
pub(crate) fn break_ties(
    system: System<'_>,
    factorizer: &mut Factorizer,
    (x, size): (Vec<f64>, f64),
    are_dual: Vec<bool>,
    monitor: &mut dyn Monitor,
) -> Flow<Option<Vec<f64>>> {
    let (mut least, mut best) = (error(system, &x, size), None);
    if least <= DATA_ROUNDING || !size.is_normal() || factorizer.is_too_heavy_to_pivot(system.m) {
        return Flow::Continue(None);
    }
    let first_mu = (FIRST_MU.0 * least).clamp(FIRST_MU.1, FIRST_MU.2) * size * size;
    let largest = RUNAWAY * max_abs(x.iter().copied());
    let point = &mut centred(system, x, are_dual, first_mu);
    let (mut shift, mut stepper) = (SHIFT, Stepper::default());
    for _ in 0..MAX_ITERATIONS {
        monitor.begin_iteration()?;
        let (mu, shifts) = (point.mu(), &vec![shift; system.n()]);
        let equations = &mut Equations::new(system.m, factorizer).with_fixed_shifts(shifts);
        if !equations.factor(point, mu, monitor.limits()) {
            shift *= 2.0;
            if shift > DATA_ROUNDING { break } else { continue }
        }
        stepper.predict(point, equations);
        let mut x = point.newton_point(&stepper.newton, &point.places(&stepper.newton));
        x.iter_mut().filter(|x| x.abs() < NOISE * size).for_each(|x| *x = 0.0);
        let x = system.bounds.project(&x);
        let (error, was_at_rounding) = (error(system, &x, size), least <= DATA_ROUNDING);
        if error < least {
            (least, best) = (error, Some(x));
        }
        // A point that only just holds gets one more step.
        if was_at_rounding || 8.0 * least <= DATA_ROUNDING {
            break;
        }
        stepper.correct(point, equations, (mu, HASTE));
        let lengths = stepper.step.reach.map(|reach| (SHARE * reach).min(1.0));
        point.advance(&stepper.step, lengths);
        let (theta, length) = ((point.mu() / first_mu).sqrt(), lengths[0].min(lengths[1]));
        if !(length > 0.0 && max_abs(point.x.iter().copied()) <= largest) {
            break;
        }
        monitor.show(Progress { step: Step::Interior, theta, length }, &point.x)?;
    }
    Flow::Continue(best)
}

/// The largest share of its terms by which a row is wrong at `x`.
fn error(system: System<'_>, x: &[f64], size: f64) -> f64 {
    let (y, terms) = system.columns().affine_with_sizes(x, system.d);
    max_abs(
        (0..x.len())
            .map(|i| system.bounds.wrong_part(i, x[i], y[i]) / terms[i].max(LEAST_TERMS * size)),
    )
}

/// The point at `x` whose products are all `mu`. Of each gap and its dual, the larger keeps its value.
fn centred(system: System<'_>, x: Vec<f64>, are_dual: Vec<bool>, mu: f64) -> Point<'_> {
    let (bounds, y, mut sides) = (system.bounds, system.y(&x), Vec::new());
    for index in (0..x.len()).filter(|&i| !bounds.is_fixed(i)) {
        for (sign, bound) in bounds.finite_ends(index) {
            let (gap, dual) = (sign * (x[index] - bound), sign * y[index]);
            let larger = gap.max(dual).max(mu.sqrt());
            let (gap, dual) =
                if gap > dual { (larger, mu / larger) } else { (mu / larger, larger) };
            sides.push(Side { index, is_dual: are_dual[index], sign, bound, gap, dual });
        }
    }
    let mut point = Point::new(system, x, are_dual, sides);
    point.is_compensated = true;
    point
}
