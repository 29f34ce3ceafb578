//! The rise in precision: refinement, then multiprecision factors, then exact pivoting.

use std::fmt;

use super::Task;
use super::adopt::{FIRST_BITS, Standard};
use super::certify::guess;
use super::refine::Refiner;
use crate::exact::budget::Budget;
use crate::exact::convert::has_short_decimals;
use crate::exact::search::prove;
use crate::exact::{GaveUp, Proof, RationalLcp};
use crate::linalg::products::Columns;
use crate::solver::{Cause, FinishedBy, Solution, Status};

/// The work of a rise that nobody asked for, and of one that was asked for: seconds, and a minute.
const OWN_WORK: u64 = 3_000_000_000;
const ASKED_WORK: u64 = 60_000_000_000;

/// The work of turning one entry of M into a rational.
const ENTRY_WORK: u64 = 500;

/// Up to this size and within this work, a ray in doubles is put to an exact test.
const RAY_TEST_SIZE: usize = 64;
const RAY_TEST_WORK: u64 = 50_000_000;

/// Reads the problem as its file has it, of which the doubles are a rounding.
pub(in crate::solver) struct Written(
    pub(in crate::solver) Box<dyn Fn() -> Option<RationalLcp> + Send>,
);

impl fmt::Debug for Written {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Written")
    }
}

impl Task<'_> {
    /// Takes more bits if they were asked for, or if doubles have failed.
    pub(super) fn rise(&self, solution: &mut Solution) {
        let is_asked = self.options.extra_bits().is_some();
        let is_due = match solution.status {
            Status::Solved => is_asked,
            Status::Infeasible => is_asked || self.is_ray_misleading(solution),
            _ => self.has_failed(solution),
        };
        if !is_due {
            return;
        }
        let is_cancelled = || self.options.cancel.is_cancelled();
        let work = if is_asked { ASKED_WORK } else { OWN_WORK };
        let outcome = self.climb(solution, &Budget::new(work, self.time_left(), &is_cancelled));
        let (status, cause) = match outcome {
            Err(GaveUp::Cancelled) => (Status::Limit, Cause::Cancelled),
            Err(GaveUp::TimeLimit) => (Status::Limit, Cause::TimeLimit),
            Err(GaveUp::OutOfRange) => (Status::Stalled, Cause::Precision),
            _ => return,
        };
        if solution.cause.is_some() {
            (solution.status, solution.cause) = (status, Some(cause));
        }
    }

    /// The numbers for which precise and exact answers hold.
    pub(super) fn exact(&self) -> RationalLcp {
        let written = self.written.and_then(|written| written.0());
        let written = written.filter(|written| written.0.n() == self.problem.n());
        written.unwrap_or_else(|| RationalLcp::from_doubles(self.problem))
    }

    fn climb(&self, solution: &mut Solution, budget: &Budget) -> Result<(), GaveUp> {
        let (problem, tolerance, asked) =
            (self.problem, self.options.tolerance, self.options.extra_bits());
        let mut nonzeros = 0;
        Columns::of(problem.m()).for_each(|_, _, value| nonzeros += u64::from(value != 0.0));
        budget.spend(ENTRY_WORK * nonzeros)?;
        let exact = &self.exact();
        let standard = Standard { problem, exact, tolerance };
        if solution.status != Status::Infeasible {
            let needed = (64 - tolerance.log2() as i32) as u32;
            let bits = asked.unwrap_or(needed.next_power_of_two().max(FIRST_BITS));
            let mut refiner = Refiner::new(problem, exact, bits, self.options.threads);
            let refined = refiner.run(solution.x.as_slice(), &budget.half());
            solution.factorizations += refiner.factorizations;
            if refined.is_some_and(|x| standard.adopt_point(&x, asked, solution)) {
                solution.finished_by = FinishedBy::Refinement;
                return Ok(());
            }
        }
        let proof = prove(exact, &guess(solution), budget)?;
        let agrees = solution.status == Status::Infeasible && matches!(proof, Proof::Ray(_));
        if agrees || standard.adopt(&proof, asked, solution) {
            Ok(())
        } else {
            Err(GaveUp::OutOfRange)
        }
    }

    /// Whether the ray holds only up to rounding, in a small problem that as written has none.
    ///
    /// Long decimals are themselves rounded, so an exact solution for them would mean nothing.
    fn is_ray_misleading(&self, solution: &Solution) -> bool {
        self.problem.n() <= RAY_TEST_SIZE && has_short_decimals(self.problem) && {
            let decimals = RationalLcp::from_decimals(self.problem);
            let budget = Budget::new(RAY_TEST_WORK, self.time_left(), &|| false);
            matches!(
                prove(&decimals, &guess(solution), &budget),
                Ok(Proof::Solution(_) | Proof::NoSolution)
            )
        }
    }
}
