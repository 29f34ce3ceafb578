//! One row of the report: a claim, the problems it is tried on, and its negative controls.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::case::Case;
use crate::hypothesis::{Hypothesis, obstacle};
use crate::reading::{Outcome, Reading};
use crate::verdict::{Finding, Standard, Verdict};

/// How the names begin of the rows that also take other bounds than x ≥ 0, and a nonlinear f.
const GENERAL: &[&str] = &[
    "Invariant",
    "Section 7",
    "Theorem 2.1",
    "Theorem 2.2(i)",
    "Theorem 2.3(i)",
    "Theorem 3",
    "Theorem 4.1",
    "Theorem 5.1(i)",
    "Theorem 5.3",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The statement as printed.
    Check,
    /// The repair of a statement that is false as printed.
    Corrected,
    /// Cases that violate the statement as printed: the first reading of each must be out of bounds.
    Counterexample,
}

/// An experiment that the row must reject. For a counterexample, a case on which the claim holds.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    pub what: &'static str,
    pub run: fn() -> Outcome,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub statement: &'static str,
    pub kind: Kind,
    pub claim: &'static str,
    pub hypotheses: &'static [Hypothesis],
    /// Cases that meet the hypotheses.
    pub cases: fn() -> BoxedStrategy<Case>,
    /// Measures the conclusion, and takes the hypotheses on trust.
    pub check: fn(&Case) -> Outcome,
    pub controls: &'static [Control],
}

impl Row {
    /// The case of this seed.
    pub fn draw(&self, seed: u64) -> Case {
        self.tree(seed, 0).current()
    }

    /// Decides the hypotheses on `case`, and if they are true measures the conclusion.
    pub fn examine(&self, case: &Case, standard: Standard) -> Finding {
        let case = &case.clone().remembering();
        let obstacle = self.out_of_scope(case).or_else(|| obstacle(self.hypotheses, case));
        obstacle.unwrap_or_else(|| Finding::of(self.measure(case), standard))
    }

    /// Why the claim says nothing of a problem with these bounds, or with a nonlinear f.
    pub fn out_of_scope(&self, case: &Case) -> Option<Finding> {
        let is_general =
            |name: &&str| self.statement.starts_with(name) && !self.statement.ends_with("(fast)");
        let reason = "the claim is only for a linear f and x ≥ 0";
        (!case.is_standard() && !GENERAL.iter().any(is_general))
            .then(|| Finding::unmeasured(Verdict::NotApplicable, reason))
    }

    /// `Ok` only if the statement holds on `case`. The error starts with the verdict.
    pub fn judge(&self, case: &Case) -> Result<(), String> {
        self.examine(case, Standard::Drawn).into_result()
    }

    /// The readings that must hold. A panic is an outcome like any other, so that it is shrunk too.
    pub fn measure(&self, case: &Case) -> Outcome {
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.check)(case)));
        self.oriented(outcome.unwrap_or_else(|_| Err("the check panicked".into())))
    }

    /// The reading by which `control` is rejected. One that cannot be measured rejects nothing.
    pub fn reject(&self, control: &Control) -> Result<Reading, String> {
        let mut worst = Vec::new();
        self.oriented((control.run)())?.into_iter().for_each(|it| it.merge_into(&mut worst));
        let violated = worst.iter().find(|reading| !reading.holds());
        violated.copied().ok_or_else(|| format!("nothing is out of bounds in {worst:?}"))
    }

    /// Case number `index` of a campaign, with the ways to shrink it.
    pub(crate) fn tree(&self, seed: u64, index: u64) -> Box<dyn ValueTree<Value = Case>> {
        let name =
            self.statement.bytes().fold(0_u64, |sum, byte| sum.rotate_left(5) ^ u64::from(byte));
        let key = [seed, index, name, self.kind as u64].map(u64::to_le_bytes).concat();
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &key);
        let mut runner = TestRunner::new_with_rng(Config::default(), rng);
        (self.cases)()
            .new_tree(&mut runner)
            .expect("every strategy accepts a fair share of its draws")
    }

    fn oriented(&self, outcome: Outcome) -> Outcome {
        let mut readings = outcome?;
        if let (Some(first), Kind::Counterexample) = (readings.first_mut(), self.kind) {
            *first = first.negated();
        }
        Ok(readings)
    }
}
