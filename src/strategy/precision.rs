//! The answers that need more than doubles: refinement in multiprecision, and exact pivoting.

use std::cell::OnceCell;
use std::sync::Arc;

use super::linear_test::LinearTest;
use crate::abandon;
use crate::accept::{Assessment, Claim, ExactTest, Test};
use crate::budget::Budget;
use crate::exact::convert::nearest;
use crate::exact::search::{Guess, PROOF_ENTRY_BYTES, prove};
use crate::exact::{GaveUp, Proof, RationalLcp, SourceDecimals};
use crate::face::{
    DATA_ROUNDING, ForwardError, Instance, Rows, confirm, confirm_precisely, has_run_away,
};
use crate::number::max_abs;
use crate::problem::Uncertainty;

/// The work allowed, in steps of about a nanosecond: by default, and if the bits were asked for.
const WORK: u64 = 3_000_000_000;
const ASKED_WORK: u64 = 60_000_000_000;

/// The work of turning one entry of M into a rational, and of a first look at it.
const ENTRY_WORK: u64 = 500;

/// What an entry of M takes while it is read as a rational, and put in order.
const RATIONAL_BYTES: usize = 256;

/// Refinement may take so many times that work besides. A large problem's products cost more.
const REFINING: u64 = 20;

/// The work has this many more bits than an answer whose every bit is to be right, and than one that
/// need only meet the tolerance.
const GUARD_BITS: u32 = 96;
const MARGIN_BITS: u32 = 36;

pub(crate) struct Precision<'a> {
    instance: Instance<'a>,
    /// The bits that the caller has asked for.
    pub(super) asked: Option<u32>,
    source: Option<&'a SourceDecimals>,
    exact: OnceCell<Arc<RationalLcp>>,
}

impl<'a> Precision<'a> {
    pub(crate) fn new(
        instance: Instance<'a>,
        asked: Option<u32>,
        source: Option<&'a SourceDecimals>,
    ) -> Self {
        Self { instance, asked, source, exact: OnceCell::new() }
    }

    /// With the numbers for which digits and proofs hold: the source's, or else the doubles'.
    pub(crate) fn test(&self) -> Result<ExactTest<'_>, GaveUp> {
        Ok(ExactTest { instance: self.instance, exact: self.exact()? })
    }

    fn exact(&self) -> Result<&Arc<RationalLcp>, GaveUp> {
        if let Some(exact) = self.exact.get() {
            return Ok(exact);
        }
        let (source, problem) = (self.source.cloned(), self.instance.problem.clone());
        let exact =
            self.instance.limits.await_work((self.entries(), RATIONAL_BYTES), move |_| {
                let source = source.and_then(|source| source.0());
                let source = source.filter(|source| source.0.n() == problem.n());
                source.unwrap_or_else(|| RationalLcp::from_doubles(&problem))
            })?;
        Ok(self.exact.get_or_init(|| exact.into()))
    }

    fn entries(&self) -> usize {
        self.instance.problem.m().values().len()
    }

    fn work(&self) -> (u64, u64) {
        let entries = self.instance.problem.m().values().iter().filter(|&&entry| entry != 0.0);
        (if self.asked.is_some() { ASKED_WORK } else { WORK }, ENTRY_WORK * entries.count() as u64)
    }

    /// The claim of a solution near `x`, which needs only more digits if it `is_accurate`.
    pub(crate) fn refine(&self, x: &[f64], is_accurate: bool) -> Option<Claim> {
        let Instance { problem, limits, tolerance, .. } = self.instance;
        let (rows, (work, set_up)) = (Rows::at(self.instance, x)?, self.work());
        let cancellation = max_abs(rows.terms.iter().copied()) / problem.residual_scale();
        let needed = (cancellation.max(1.0).log2() - tolerance.log2()) as u32 + MARGIN_BITS;
        let bits = self.asked.map_or(0, |bits| bits + GUARD_BITS).max(needed.next_power_of_two());
        let bits = bits.max(ExactTest::FIRST_BITS).next_multiple_of(64);
        limits.time_left().is_none_or(|left| left.as_nanos() > u128::from(set_up)).then_some(())?;
        limits.with_shared_budget(work + REFINING * set_up, |budget| {
            budget.spend(set_up).ok()?;
            let (test, start) = (self.test().ok()?, (rows, is_accurate && self.asked.is_some()));
            let (x, error) = confirm_precisely(self.instance, &test.exact.0, start, bits, budget)?;
            test.point(&x, self.asked, error)
        })
    }

    /// The claim of whatever can be proved, starting from `point`.
    pub(super) fn prove(&self, point: &Assessment) -> Result<Claim, GaveUp> {
        let ((work, set_up), limits) = (self.work(), self.instance.limits);
        limits.with_budget(work, |budget| budget.spend(set_up))?;
        let (exact, x, y) = (self.exact()?.clone(), point.x.clone(), point.y.clone());
        let time = limits.time_left();
        let proof = limits.await_work((self.entries(), PROOF_ENTRY_BYTES), move |cancel| {
            let is_cancelled = || cancel.is_cancelled();
            let budget = Budget::new(work - set_up, time, &is_cancelled);
            prove(&exact, &Guess { x: &x, y: &y, ray: None }, &budget)
        })??;
        claim_of(self.test()?, &proof, self.asked).ok_or(GaveUp::OutOfRange)
    }
}

impl Drop for Precision<'_> {
    fn drop(&mut self) {
        self.exact.take().into_iter().for_each(|exact| abandon::discard(self.entries(), exact));
    }
}

/// The claim of a checked `proof`, with what doubles can add: that they hold the ray, or how sensitive
/// the solution is.
pub(crate) fn claim_of(test: ExactTest<'_>, proof: &Proof, bits: Option<u32>) -> Option<Claim> {
    let instance = test.instance;
    let Proof::Solution(x) = proof else {
        let claim = test.proof(proof, bits, ForwardError::Unknown)?;
        return claim
            .ray()
            .and_then(|u| LinearTest::of_answers(instance).assess_ray(u))
            .or(Some(claim));
    };
    let x: Vec<f64> = x.iter().map(nearest).collect();
    let confirmed = Rows::at(instance, &x).and_then(|rows| confirm(instance, rows, None));
    let is_rounded = || Uncertainty::of_problem(instance.problem) != Uncertainty::Exact;
    let forward = match confirmed {
        Some((_, ForwardError::Bounded { bound, sensitivity })) => {
            ForwardError::Bounded { bound: bound.map(|_| f64::EPSILON), sensitivity }
        }
        _ if is_rounded() && has_run_away(instance, &x, DATA_ROUNDING) => {
            ForwardError::Bounded { bound: None, sensitivity: 1.0 }
        }
        _ => ForwardError::OneOfMany,
    };
    test.proof(proof, bits, forward)
}
