//! The exact answer that lies near a solver's.

use std::time::{Duration, Instant};

use crate::accept::{Claim, ExactTest};
use crate::exact::convert::nearest;
use crate::exact::search::{Guess, prove};
use crate::exact::{GaveUp, Proof, RationalLcp};
use crate::face::Instance;
use crate::presolve::Analysis;
use crate::run::{FinishedBy, Limits, Options, Solution, Status};
use crate::strategy::claim_of;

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
    let options = &Options { time_limit: Some(time), ..options.clone() };
    let limits = &Limits::new(options);
    let proof = limits.with_budget(u64::MAX, |budget| prove(problem, &guess(solution), budget));
    let outcome = proof
        .and_then(|proof| reconcile(problem, &proof, options, limits, solution).map(|()| proof));
    solution.seconds += clock.elapsed().as_secs_f64();
    outcome
}

fn guess(solution: &Solution) -> Guess<'_> {
    let ray = solution.ray.as_ref().map(|ray| ray.as_slice());
    Guess { x: solution.x.as_slice(), y: solution.y.as_slice(), ray }
}

fn reconcile(
    exact: &RationalLcp,
    proof: &Proof,
    options: &Options,
    limits: &Limits<'_>,
    solution: &mut Solution,
) -> Result<(), GaveUp> {
    let problem = exact.0.map(nearest).into_lcp().map_err(|_| GaveUp::OutOfRange)?;
    let analysis = &Analysis::default();
    let test =
        ExactTest { instance: Instance::new(&problem, analysis, limits, options.tolerance), exact };
    match (proof, solution.status) {
        (Proof::Solution(_), _) if solution.selected.is_some() || solution.digits.is_some() => {}
        (Proof::Solution(_), Status::Solved) => {
            let mut proved = solution.clone();
            claim_of(test, proof, None)
                .into_iter()
                .for_each(|it| it.impose(&mut proved, solution.finished_by));
            if proved.digits.is_none() {
                *solution = proved;
            }
        }
        (Proof::Ray(_), Status::Infeasible | Status::Unbounded)
        | (Proof::NoSolution, Status::NoSolution) => {}
        _ => {
            let claim = [options.extra_bits(), None]
                .into_iter()
                .find_map(|bits| claim_of(test, proof, bits));
            claim.ok_or(GaveUp::OutOfRange)?.impose(solution, FinishedBy::Exact);
            if solution.status == Status::Solved && options.select.is_some() {
                Claim::UNSELECTED.impose(solution, FinishedBy::Exact);
            }
        }
    }
    Ok(())
}
