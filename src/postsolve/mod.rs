//! What follows the methods: the choice of a solution, the diagnosis of a failure, and a proof.

#[cfg(feature = "exact")]
mod certify;
mod diagnose;
mod select;
mod task;

#[cfg(feature = "exact")]
pub use certify::certify;
pub(crate) use task::Task;

use crate::run::{Solution, StageLog, Status};
use crate::strategy::Outcome;

pub(crate) const STAGE: &str = "selection";

impl Task<'_> {
    /// Turns what the methods have come to into the answer.
    pub(crate) fn postsolve(&self, outcome: Outcome, log: &mut StageLog<'_>) -> Solution {
        let (Outcome { mut solution, has_failed }, limits) = (outcome, self.instance.limits);
        match (solution.status, self.options.select) {
            (Status::Solved, Some(selection)) => {
                log.run(STAGE, limits, || {
                    self.select(selection, &mut solution);
                    true
                });
            }
            (Status::Stalled | Status::Limit, _) if has_failed && limits.poll().is_continue() => {
                self.diagnose(&mut solution);
            }
            _ => {}
        }
        solution
    }
}
