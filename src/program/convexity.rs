//! Whether a stationary point of a program is optimal.

use super::model::Program;
use crate::run::Status;
use crate::structure::is_semidefinite;

/// A factor with so many entries takes a fraction of a second.
const QUICK_FACTOR: usize = 2_000_000;

impl Program {
    /// Whether the objective to minimize is convex in the variables that are not fixed; `None` if
    /// that cannot be decided, or there is no time after a `status` of limit.
    pub(crate) fn is_convex(&self, status: Status) -> Option<bool> {
        if let Some(&known) = self.convexity.get() {
            return Some(known);
        }
        let moves = |j: usize| !self.data.bounds[j].is_point();
        let upper =
            self.data.q.iter().filter(|&&(i, j, q)| i <= j && q != 0.0 && moves(i) && moves(j));
        let upper: Vec<_> = upper.map(|&(i, j, q)| (i, j, self.oriented(q))).collect();
        let max_factor = if status == Status::Limit { QUICK_FACTOR } else { usize::MAX };
        let found = is_semidefinite(self.variables(), &upper, max_factor)?;
        Some(*self.convexity.get_or_init(|| found))
    }

    /// Why a stationary point may not be optimal.
    pub(crate) fn doubt(is_convex: Option<bool>) -> &'static str {
        match is_convex {
            Some(_) => "the program is not convex, so this point is only stationary",
            None => "convexity could not be decided, so this point may be only stationary",
        }
    }
}
