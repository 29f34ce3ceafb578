//! The likely cause of a solve that claims nothing.

use super::task::Task;
use crate::number::max_abs;
use crate::run::{Cause, Solution};
use crate::structure;

/// A best point this much larger than the equilibrated data has run away. One whose error is all
/// rounding may just be a large solution, and gets more room.
const RUNAWAY: f64 = 1e8;
const RUNAWAY_AT_ROUNDING: f64 = 1e12;

impl Task<'_> {
    /// Replaces the method's own cause where the matrix or the point tell more.
    pub(super) fn diagnose(&self, solution: &mut Solution) {
        let problem = self.instance.problem;
        let scaling = self.instance.analysis.scaling(problem);
        let size = max_abs(solution.x.iter().zip(&scaling.columns).map(|(x, column)| x / column));
        let is_rounding = solution.cause == Some(Cause::Precision);
        if size > if is_rounding { RUNAWAY_AT_ROUNDING } else { RUNAWAY } * scaling.unit(problem) {
            solution.cause = Some(Cause::Diverging);
        }
        // A run that only rounding stopped has found its solution, whatever the class of M.
        if solution.cause != Some(Cause::Precision)
            && let Some(minor) = structure::negative_minor(problem.m())
        {
            solution.cause = Some(Cause::NotP0 { minor });
        }
    }
}
