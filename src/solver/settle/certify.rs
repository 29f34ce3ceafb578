//! The exact answer that lies near a solver's.

use std::time::{Duration, Instant};

use super::adopt::Standard;
use crate::exact::budget::Budget;
use crate::exact::convert::nearest;
use crate::exact::search::{Guess, prove};
use crate::exact::{GaveUp, Proof, RationalLcp};
use crate::solver::{Options, Solution, Status};

/// Proves what holds for `problem`, starting from `solution`, which `options` produced.
///
/// Where the proof contradicts the status, or settles a solve that claimed nothing, `solution` is
/// rewritten to agree. Otherwise x becomes the rounding of the exact solution if that meets the
/// tolerance, unless x was selected or has more bits. The search takes at most about `time`.
///
/// ```
/// use std::time::Duration;
/// use p0lcp::exact::{Proof, RationalLcp};
/// use p0lcp::nalgebra::{self, dmatrix};
/// use p0lcp::{Lcp, Options};
///
/// let problem = Lcp::new(dmatrix![0.3], &[-0.7])?;
/// let mut solution = p0lcp::solve(&problem)?;
/// let (exact, time) = (RationalLcp::from_decimals(&problem), Duration::from_secs(10));
/// let proof = p0lcp::certify(&exact, &mut solution, &Options::default(), time)?;
/// assert_eq!(proof, Proof::Solution(vec!["7/3".parse()?]));
/// exact.check(&proof, time)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify(
    problem: &RationalLcp,
    solution: &mut Solution,
    options: &Options,
    time: Duration,
) -> Result<Proof, GaveUp> {
    let clock = Instant::now();
    let is_cancelled = || options.cancel.is_cancelled();
    let budget = Budget::new(u64::MAX, Some(time), &is_cancelled);
    let proof = prove(problem, &guess(solution), &budget);
    let outcome =
        proof.and_then(|proof| reconcile(problem, &proof, options, solution).map(|()| proof));
    solution.seconds += clock.elapsed().as_secs_f64();
    outcome
}

pub(super) fn guess(solution: &Solution) -> Guess<'_> {
    let ray = solution.ray.as_ref().map(|ray| ray.as_slice());
    Guess { x: solution.x.as_slice(), y: solution.y.as_slice(), ray }
}

fn reconcile(
    exact: &RationalLcp,
    proof: &Proof,
    options: &Options,
    solution: &mut Solution,
) -> Result<(), GaveUp> {
    let problem = exact.0.map(nearest).into_lcp().map_err(|_| GaveUp::OutOfRange)?;
    let standard = Standard { problem: &problem, exact, tolerance: options.tolerance };
    match (proof, solution.status) {
        (Proof::Solution(x), Status::Solved) => {
            if solution.selected.is_none() && solution.digits.is_none() {
                standard.adopt_doubles(x, solution);
            }
        }
        (Proof::Ray(_), Status::Infeasible | Status::Unbounded)
        | (Proof::NoSolution, Status::NoSolution) => {}
        _ => {
            let mut precisions = [options.extra_bits(), None].into_iter();
            if !precisions.any(|bits| standard.adopt(proof, bits, solution)) {
                return Err(GaveUp::OutOfRange);
            }
        }
    }
    Ok(())
}
