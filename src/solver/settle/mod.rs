//! What follows the run in doubles: more precision, an exact decision, the choice of a solution.

use super::{Options, Solution};
use crate::error::Result;
use crate::problem::Lcp;

/// The final answer, from that of the run in doubles.
pub(super) fn settle(_problem: &Lcp, _options: &Options, solution: Solution) -> Result<Solution> {
    Ok(solution)
}
