//! Whether a run ends in Newton steps whose contraction vanishes with θ.
//!
//! Theorem 4.1 has eₖ₊₁ ≤ K(θᵖ + θ^q)eₖ. At a linear rate the quotient does not depend on θ, however
//! small it is, so it is the order of the quotient in θ that is fitted.

use super::convergence::NEAR;
use super::errors::{Errors, error_reading};
use super::{fit, theta};
use crate::prelude::*;

/// The last steps, to which the order is fitted.
const FITTED: usize = 3;
/// The last steps that are searched for errors above rounding. So many squarings leave the doubles.
const MAX_STEPS: usize = 12;
/// Below this log₁₀ θ the constant K no longer shows in the order of convergence itself.
const ASYMPTOTIC: f64 = -30.0;

/// The Newton steps in a row at the end, if θ is right to the relative error `slack`.
pub fn newton_steps(case: &Case, visits: &[Visit], slack: f64) -> usize {
    let is_newton = |pair: &&[Visit]| theta::is_newton_step(case, &pair[0], &pair[1], slack);
    visits.windows(2).rev().take_while(is_newton).count()
}

pub fn ends_with_newton_steps(case: &Case, visits: &[Visit]) -> Reading {
    count_reading(newton_steps(case, visits, ROUNDING), FITTED)
}

fn count_reading(count: usize, needed: usize) -> Reading {
    Reading::above("Newton steps in a row at the end", count as f64, (needed - 1) as f64)
        .in_the_limit()
}

/// The whole claim, for a problem that has one solution.
pub fn measure(case: &Case, visits: &[Visit], slack: f64) -> Outcome {
    let count = newton_steps(case, visits, slack);
    let tail = &visits[visits.len() - 1 - count..];
    // Two steps will do where θ is so small that one of them cuts it tenfold.
    let is_steep = (case.r - 1.0) * log10(&tail[count.saturating_sub(2)].theta) <= -1.0;
    let steps = count_reading(count, if is_steep { 2 } else { FITTED });
    if !steps.holds() {
        return Ok(vec![steps]);
    }
    let (literal, bits) = (Literal::beyond(case, visits), last(visits).theta.prec());
    let errors = Errors::new(&literal, Target::Nearest)?;
    let tail = &tail[count.saturating_sub(MAX_STEPS)..];
    let mut sizes: Vector =
        tail.iter().map(|visit| errors.of(&visit.z)).collect::<Result<_, _>>()?;
    let end = error_reading(&sizes[sizes.len() - 1], NEAR);
    // An error that is all rounding cannot fall further, and says nothing of the rate.
    if sizes.iter().any(|size| *size <= literal.number(1) >> (bits * 3 / 4)) {
        let on_path = tail.iter().rfind(|visit| !visit.is_final()).unwrap_or(&tail[0]);
        let floor = errors.of_rounding(on_path, bits)?;
        sizes.truncate(sizes.iter().rposition(|size| *size > floor).map_or(0, |k| k + 1));
    }
    let contraction =
        |(from, pair): (&Visit, &[Float])| (log10(&from.theta), log10(&pair[1]) - log10(&pair[0]));
    let points: Vec<(f64, f64)> = tail.iter().zip(sizes.windows(2)).map(contraction).collect();
    let points = &points[points.len().saturating_sub(FITTED)..];
    let order = match *points {
        // The next step has reached rounding. With K = 1, this one shows an order by itself.
        [(theta, quotient)] if is_steep => quotient / theta,
        [_, _, ..] => fit::slope(points),
        _ => {
            return Err(Halt::undecided("too few Newton steps come before rounding to fit a rate"));
        }
    };
    // A nonlinear f adds a quotient of the size of the error, which is at most a multiple of θ.
    let theory = if case.f.is_some() { 1.0 } else { case.p.min(case.q) };
    let fitted = Reading::above("order of eₖ₊₁/eₖ in θ", order, fit::SHARE * theory);
    let mut readings = vec![fitted.in_the_limit(), steps, end];
    if let [.., (theta, before), (_, after)] = *points
        && theta <= ASYMPTOTIC
    {
        let (least, most) = (0.9 * case.r.min(2.0), 1.1 * case.r.max(2.0));
        readings.push(Reading::above("least order", after / before, least).in_the_limit());
        // A nonlinear f sets the order while its remainder rules, and that is 3 at an inflection.
        if case.f.is_none() {
            readings.push(Reading::at_most("greatest order", after / before, most).in_the_limit());
        }
    }
    Ok(readings)
}
