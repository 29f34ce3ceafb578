//! The log of the stages of a solve.

use std::time::Instant;

use super::Limits;

/// How a stage ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StageOutcome {
    /// It gave an answer.
    Finished,
    /// It gave none, or left the answer as it was.
    Passed,
    /// A limit was reached in it.
    Stopped,
}

impl StageOutcome {
    /// The name in output and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Passed => "passed",
            Self::Stopped => "stopped",
        }
    }
}

/// What one stage of a solve cost. The stages and their names may change with a release.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StageReport {
    /// Its name. Those of a linear problem are in the manual's table of stages.
    pub name: &'static str,
    /// Its share of [`Solution::iterations`](crate::Solution::iterations).
    pub iterations: usize,
    /// Its share of [`Solution::factorizations`](crate::Solution::factorizations).
    pub factorizations: usize,
    /// Its time.
    pub seconds: f64,
    /// How it ended.
    pub outcome: StageOutcome,
}

#[derive(Default)]
pub(crate) struct StageLog<'a> {
    /// The only stages that may run, if not all.
    pub(crate) mask: Option<&'a [String]>,
    pub(crate) reports: Vec<StageReport>,
}

impl StageLog<'_> {
    pub(crate) fn allows(&self, name: &str) -> bool {
        self.mask.is_none_or(|mask| mask.iter().any(|allowed| allowed == name))
    }

    /// Runs and records the stage, unless it is masked out. Both return whether it gave an answer.
    pub(crate) fn run(
        &mut self,
        name: &'static str,
        limits: &Limits<'_>,
        stage: impl FnOnce() -> bool,
    ) -> bool {
        if !self.allows(name) {
            return false;
        }
        let (clock, before, earlier_limit) = (Instant::now(), limits.cost(), limits.reached());
        let outcome = match stage() {
            true => StageOutcome::Finished,
            false if limits.reached() != earlier_limit => StageOutcome::Stopped,
            false => StageOutcome::Passed,
        };
        self.reports.push(StageReport {
            name,
            iterations: limits.cost().iterations - before.iterations,
            factorizations: limits.cost().factorizations - before.factorizations,
            seconds: clock.elapsed().as_secs_f64(),
            outcome,
        });
        outcome == StageOutcome::Finished
    }
}
