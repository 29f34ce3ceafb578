//! What follows the methods: the choice of a solution or all of them, the diagnosis of a failure, and a proof.

#[cfg(feature = "exact")]
mod certify;
mod diagnose;
mod select;
mod task;

#[cfg(feature = "exact")]
pub use certify::certify;
pub(crate) use task::Task;

use crate::run::{Selection, Solution, StageLog, Status};
use crate::strategy::Outcome;

pub(crate) const STAGE: &str = "selection";

impl Task<'_> {
    /// Turns what the methods have come to into the answer.
    pub(crate) fn postsolve(&self, outcome: Outcome, log: &mut StageLog<'_>) -> Solution {
        let (Outcome { mut solution, has_failed }, limits) = (outcome, self.instance.limits);
        let claims_nothing = matches!(solution.status, Status::Stalled | Status::Limit);
        if claims_nothing && has_failed && limits.poll().is_continue() {
            self.diagnose(&mut solution);
        }
        if self.options.all || self.pending(&solution).is_some() {
            log.run(STAGE, limits, || {
                // The set may use up the time, so the choice goes first, unless it has no solution yet.
                self.pending(&solution).inspect(|&it| self.select(it, &mut solution));
                if self.options.all {
                    self.find_all(&mut solution);
                    self.pending(&solution).inspect(|&it| self.select(it, &mut solution));
                }
                true
            });
        }
        solution
    }

    /// The selection that was asked for, if it can be made and has not been.
    fn pending(&self, solution: &Solution) -> Option<Selection> {
        let is_due = solution.status == Status::Solved && solution.selected.is_none();
        self.options.select.filter(|_| is_due)
    }
}
