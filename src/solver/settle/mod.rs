//! What follows the run in doubles: more precision, an exact decision, the choice of a solution.

#[cfg(feature = "exact")]
mod adopt;
mod block;
#[cfg(feature = "exact")]
mod certify;
mod diagnose;
#[cfg(feature = "exact")]
mod paper;
#[cfg(feature = "exact")]
mod precision;
#[cfg(feature = "exact")]
mod refine;
mod select;

use std::time::{Duration, Instant};

#[cfg(feature = "exact")]
pub use certify::certify;
#[cfg(feature = "exact")]
pub(super) use precision::Written;

use super::{Cause, Method, Options, Solution, Status};
use crate::problem::Lcp;

/// Doubles are asked for no more than this when more bits can finish the work.
const REACH_OF_DOUBLES: f64 = 1e-12;

/// Below this, even compensated sums of doubles could miss a residual.
const MEASURABLE: f64 = 1e-20;

/// A solve that has begun.
pub(super) struct Task<'a> {
    pub(super) problem: &'a Lcp,
    pub(super) options: &'a Options,
    pub(super) clock: Instant,
    #[cfg(feature = "exact")]
    pub(super) written: Option<&'a Written>,
}

/// The tolerance of the run in doubles.
pub(super) fn tolerance_in_doubles(options: &Options) -> f64 {
    if may_rise(options) { options.tolerance.max(REACH_OF_DOUBLES) } else { options.tolerance }
}

fn may_rise(options: &Options) -> bool {
    cfg!(feature = "exact")
        && options.method == Method::Fast
        && options.bits != Some(f64::MANTISSA_DIGITS)
}

impl Task<'_> {
    /// Turns the answer of the run in doubles into the final one.
    pub(super) fn settle(&self, solution: &mut Solution) {
        let Options { tolerance, select, .. } = *self.options;
        if solution.status == Status::Solved && tolerance < tolerance_in_doubles(self.options) {
            // That run met a looser tolerance, with sums too coarse to judge this one.
            solution.y = self.problem.slack(solution.x.as_slice()).into();
            solution.residual =
                self.problem.residual_of(solution.x.as_slice(), solution.y.as_slice());
            if solution.residual > tolerance || tolerance < MEASURABLE {
                (solution.status, solution.cause) = (Status::Stalled, Some(Cause::Precision));
            }
        }
        #[cfg(feature = "exact")]
        if may_rise(self.options) {
            self.rise(solution);
        }
        match (solution.status, select) {
            (Status::Solved, Some(selection)) => self.select(selection, solution),
            (Status::Stalled | Status::Limit, _) => self.diagnose(solution),
            _ => {}
        }
    }

    /// Whether the method failed, and did not just meet a limit that the caller chose.
    fn has_failed(&self, solution: &Solution) -> bool {
        solution.status == Status::Stalled
            || (solution.cause == Some(Cause::IterationLimit)
                && self.options.max_iterations >= Options::default().max_iterations)
    }

    fn time_left(&self) -> Option<Duration> {
        self.options.time_limit.map(|limit| limit.saturating_sub(self.clock.elapsed()))
    }

    fn must_stop(&self) -> bool {
        self.options.cancel.is_cancelled() || self.time_left() == Some(Duration::ZERO)
    }
}
