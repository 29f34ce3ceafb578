//! One row of the report: a claim, the problems it is tried on, and its negative controls.

use std::panic::catch_unwind;

use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::case::Case;
use crate::reading::{Outcome, Reading};
use crate::watch::JAMMED;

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

    /// What goes wrong on `case`, if anything. A run that has [`JAMMED`] shows nothing wrong.
    pub fn judge(&self, case: &Case) -> Result<(), String> {
        match self.measure(case) {
            Err(reason) if reason == JAMMED => Ok(()),
            outcome => all_hold(&outcome?),
        }
    }

    /// The readings that must hold. A panic is an outcome like any other, so that it is shrunk too.
    pub fn measure(&self, case: &Case) -> Outcome {
        let outcome = catch_unwind(|| (self.check)(case));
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
        let first = readings.first_mut().ok_or("nothing was measured")?;
        if self.kind == Kind::Counterexample {
            *first = first.negated();
        }
        Ok(readings)
    }
}

/// The first reading that is out of bounds, as text.
pub fn all_hold(readings: &[Reading]) -> Result<(), String> {
    readings.iter().find(|reading| !reading.holds()).map_or(Ok(()), |bad| Err(bad.to_string()))
}
