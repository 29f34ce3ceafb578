//! The stages that go on from a method's point: with factors of its own, and with more precision.

use super::cascade::{Cascade, Stage, stage};
use super::incumbent::Candidate;
use super::{magnify, ties};
use crate::run::Flow;

/// They follow each stage that has left a point to work on. The faint rows come first where they are all
/// that is wrong, and otherwise after what may mend the others.
pub(super) const AFTER_EACH: &[Stage] = &[
    stage("faint-rows", magnify::is_all_that_is_left, magnify::solve_faint_part),
    stage("accuracy", needs_factors, examine),
    stage("near-ties", ties::applies, ties::break_ties),
    stage("faint-rows", magnify::applies, magnify::solve_faint_part),
    #[cfg(feature = "exact")]
    stage("multiprecision", precise::may_help, precise::refine_candidate),
];

/// They end a solve that has no answer, or that was asked for more bits than it has.
pub(super) const LAST: &[Stage] = &[
    #[cfg(feature = "exact")]
    stage("multiprecision", precise::is_needed, precise::refine_best),
    #[cfg(feature = "exact")]
    EXACT,
];

#[cfg(feature = "exact")]
pub(super) const EXACT: Stage =
    stage("exact", |c| precise::is_needed(c) && !c.has_pivoted_exactly, precise::prove);

/// Doubles are not worth another try on a point that they cannot hold, if more bits can follow.
fn needs_factors(cascade: &Cascade<'_, '_>) -> bool {
    cascade.incumbent.candidate.as_ref().is_some_and(|candidate| {
        let lacks_digits = candidate.point.residual > cascade.test.instance.tolerance;
        !(candidate.is_examined
            || candidate.point.is_accurate()
            || (lacks_digits && cascade.precision.is_some()))
    })
}

fn examine(cascade: &mut Cascade<'_, '_>) -> Flow {
    let Some(Candidate { point, by, .. }) = cascade.incumbent.candidate.take() else {
        return Flow::Continue(());
    };
    cascade.incumbent.offer_examined(&point.x, by)
}

#[cfg(feature = "exact")]
mod precise {
    use super::{Candidate, Cascade, Flow};
    use crate::face::Instance;
    use crate::problem::Uncertainty;
    use crate::run::FinishedBy;

    pub(super) fn is_needed(Cascade { incumbent, precision, .. }: &Cascade<'_, '_>) -> bool {
        let is_wanted = precision.is_some_and(|it| it.asked.is_some() || !incumbent.is_settled());
        is_wanted && incumbent.claim.is_none()
    }

    /// Rounded data that doubles can hold a solution of gain more from another method than from the
    /// exact solution of their last digits.
    pub(super) fn may_help(Cascade { incumbent, precision, test, .. }: &Cascade<'_, '_>) -> bool {
        let Instance { problem, tolerance, .. } = test.instance;
        let lacks_digits = |it: &Candidate| it.point.residual > tolerance;
        precision.is_some()
            && (incumbent.candidate.as_ref()).is_some_and(|it| {
                lacks_digits(it) || Uncertainty::of_problem(problem) != Uncertainty::Rounded
            })
    }

    pub(super) fn refine_candidate(
        Cascade { incumbent, precision, refined, .. }: &mut Cascade<'_, '_>,
    ) -> Flow {
        if let Some((precision, candidate)) = precision.zip(incumbent.candidate.take()) {
            incumbent.claim = precision
                .refine(&candidate.point.x, candidate.point.is_accurate())
                .map(|it| (it, FinishedBy::Refinement));
            refined.push(candidate.point.x);
        }
        Flow::Continue(())
    }

    pub(super) fn refine_best(
        Cascade { incumbent, precision, refined, .. }: &mut Cascade<'_, '_>,
    ) -> Flow {
        let best = incumbent.best().filter(|best| !refined.contains(&best.x));
        let claim = precision
            .zip(best)
            .and_then(|(precision, best)| precision.refine(&best.x, best.is_accurate()));
        incumbent.claim = claim.map(|claim| (claim, FinishedBy::Refinement));
        Flow::Continue(())
    }

    pub(super) fn prove(
        Cascade { incumbent, precision, has_pivoted_exactly, .. }: &mut Cascade<'_, '_>,
    ) -> Flow {
        *has_pivoted_exactly = incumbent.best().is_some();
        let claim = precision
            .zip(incumbent.best())
            .and_then(|(precision, best)| precision.prove(best).ok());
        incumbent.claim = claim.map(|claim| (claim, FinishedBy::Exact));
        Flow::Continue(())
    }
}
