//! Whether θ, x and y converge together, at the rate that the theory gives.

use super::errors::{Errors, error_reading};
use super::{fit, theta};
use crate::prelude::*;

/// How near its limit each entry must end, on its own scale.
pub const NEAR: f64 = 1e-5;
/// The order is fitted to this many iterates at most, from the last quarter of the way in log θ.
const SAMPLES: usize = 6;
const WINDOW: f64 = 0.75;

/// A claim that a run tends to a solution.
#[derive(Clone, Debug)]
pub struct Limit {
    pub target: Target,
    /// The error is at most a constant times θ to this power.
    pub order: f64,
    pub near: f64,
    /// Whether the stop test ended the run, which it may do before θ is small.
    pub has_stopped: bool,
}

impl Limit {
    /// Any solution. In N(β, θ), G₀ is of this order by (2.8), and so is the distance to S.
    pub fn in_s(case: &Case) -> Self {
        let order = case.p.min(case.q / 2.0).min(1.0);
        Self { target: Target::Nearest, order, near: NEAR, has_stopped: false }
    }

    /// The solution that the regularization selects for p < 1. By (5.6), θᵖ times the square of the
    /// error is bounded by θ^q, by θ times the error, and by θᵖ times the distance to S.
    pub fn selected(case: &Case, target: Target) -> Self {
        let any = Self::in_s(case);
        let order = ((case.q - case.p) / 2.0).min(1.0 - case.p).min(any.order / 2.0);
        Self { target, order, ..any }
    }

    pub fn least_norm(case: &Case) -> Result<Self, Halt> {
        Ok(Self::selected(case, Target::least_norm(case, case.p)?))
    }

    pub fn within(self, near: f64) -> Self {
        Self { near, ..self }
    }

    /// The last point, which may be a final one, is near the limit; θ is small and still falling; and
    /// the errors of the iterates fall with it.
    pub fn measure(self, case: &Case, visits: &[Visit]) -> Outcome {
        let literal = Literal::beyond(case, visits);
        let errors = Errors::new(&literal, self.target.clone())?;
        let mut readings = vec![error_reading(&errors.of(&last(visits).z)?, self.near)];
        let on_path: Vec<&Visit> = visits.iter().filter(|visit| !visit.is_final()).collect();
        if !readings[0].holds() {
            return Ok(readings);
        } else if visits.len() < 3 || on_path.len() < 2 {
            return Err(Halt::undecided("there are too few iterates to fit a rate"));
        }
        // Newton steps leave an error near θ², so no larger θ accounts for a small error.
        let (end, small) = (on_path[on_path.len() - 1], self.near.sqrt());
        if !self.has_stopped {
            readings.push(Reading::at_most("last θ", end.theta.to_f64(), small).in_the_limit());
        }
        let order = fitted_order(&errors, &on_path)?;
        let fitted = Reading::above("order of the error in θ", order, fit::SHARE * self.order);
        let least = if fitted.holds() || end.theta > small {
            None
        } else {
            self.least_error(&errors, end)?
        };
        let rates: Vec<Reading> = theta::keeps_falling(case, &on_path)
            .into_iter()
            .chain([least.unwrap_or(fitted).in_the_limit()])
            .collect();
        // The theory's rates are asymptotic, so a run that is near its limit but slow refutes nothing.
        match rates.iter().find(|rate| !rate.holds()) {
            Some(rate) if readings.iter().all(Reading::holds) => Err(Halt::undecided(format!(
                "the rate is not shown after {} steps: {rate}",
                visits.len() - 1
            ))),
            _ => Ok([readings, rates].concat()),
        }
    }

    /// Rounding flattens a fit, and so does a step from a better point back onto the path. This is
    /// the reading that shows the error of `end` to be as small as one of the two leaves it, if any.
    fn least_error(&self, errors: &Errors, end: &Visit) -> Result<Option<Reading>, Halt> {
        let (case, bits, error) = (errors.literal.case, end.theta.prec(), errors.of(&end.z)?);
        let within = |floor: Float| {
            let share = (error.clone() / floor).to_f64();
            Some(Reading::at_most("error / that of rounding or of the path", share, 1.0))
                .filter(Reading::holds)
        };
        // Where θ is too small for the bits to resolve the limit, they excuse only half the digits.
        let rounding = Some(errors.of_rounding(end, bits)?).filter(|floor| *floor <= self.near);
        let rounding = rounding.unwrap_or(errors.literal.number(1) >> (bits / 2));
        // Step 3 aims at the θ that Step 4 then cuts by α at most.
        let of_path = || {
            let [z] = trace(case, [end.theta.to_f64() / (1.0 - case.alpha)]).ok()?;
            within(errors.of(&z).ok()? * 2u32)
        };
        Ok(within(rounding)
            .or_else(|| within(end.theta.clone().pow(case.p.min(1.0))))
            .or_else(of_path))
    }
}

/// The slope, in log θ, of the logarithm of the largest error that is yet to come.
fn fitted_order(errors: &Errors, on_path: &[&Visit]) -> Result<f64, Halt> {
    let end = on_path.len() - 1;
    let from = WINDOW * log10(&on_path[end].theta);
    let first = on_path.iter().rposition(|visit| log10(&visit.theta) >= from).unwrap_or(0);
    let span = end - first.min(end.saturating_sub(2));
    let (gaps, mut largest, mut points) = (span.min(SAMPLES - 1), f64::NEG_INFINITY, Vec::new());
    for visit in (0..=gaps).map(|k| on_path[end - k * span / gaps]) {
        largest = largest.max(log10(&errors.of(&visit.z)?));
        points.push((log10(&visit.theta), largest));
    }
    Ok(fit::slope(&points))
}

/// No entry of x outgrows S, or keeps growing where S is unbounded.
pub fn stays_bounded(case: &Case, visits: &[Visit]) -> Outcome {
    let (literal, n) = (Literal::beyond(case, visits), case.n());
    let errors = Errors::new(&literal, Target::Nearest)?;
    let on_path: Vec<&Visit> = visits.iter().filter(|visit| !visit.is_final()).collect();
    let end = on_path.last().ok_or(Halt::undecided("no iterate has a θ"))?;
    let (target, from) = (errors.target(&end.z)?, WINDOW * log10(&end.theta));
    let earlier = on_path.iter().rfind(|visit| log10(&visit.theta) >= from).unwrap_or(&on_path[0]);
    let (scales, what) = (errors.scales(&target), "largest |xᵢ| / what S or the run so far allows");
    // Any finite run is bounded, so its end is held to a solution, or to where it was before.
    let allowed = if case.facts().is_bounded()? { &target } else { &earlier.z };
    let share = |i: usize| {
        (last(visits).z[i].clone().abs()
            / (allowed[i].clone().abs() * 2u32 + scales[i].clone().min(&literal.number(1))))
        .to_f64()
    };
    Ok((0..n).map(|i| Reading::at_most(what, share(i), 1.0).in_the_limit()).collect())
}
