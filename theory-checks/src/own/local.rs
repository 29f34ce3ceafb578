//! The hypotheses of a claim about single iterates, for a nonlinear f.

use crate::facts::Class;
use crate::hypothesis::{self, Hypothesis};
use crate::prelude::{Case, Visit, in_time};
use crate::verdict::{Finding, Verdict};

/// A step uses only ∇f at its own iterate. So P0 is asked there, and not on all of ℝⁿ.
pub fn obstacle(hypotheses: &[Hypothesis], case: &Case, visits: &[Visit]) -> Option<Finding> {
    let others: Vec<_> = hypotheses.iter().copied().filter(|it| *it != Hypothesis::P0).collect();
    let at_iterate = |(k, visit): (usize, &Visit)| match in_time()
        .and_then(|()| case.f.as_ref().map_or(Ok(true), |f| Class::P0.has_jacobian(f, visit.x())))
    {
        Ok(true) => None,
        Ok(false) => Some(Finding::unmeasured(
            Verdict::NotApplicable,
            format!("∇f is not P0 at iterate {k}"),
        )),
        Err(why) => Some(Finding::unmeasured(
            Verdict::Undecided,
            format!("it is open whether ∇f is P0 at iterate {k}: {why}"),
        )),
    };
    hypothesis::obstacle(&others, case).or_else(|| visits.iter().enumerate().find_map(at_iterate))
}
