//! How the check of one statement on one case ends.

use std::fmt;

use serde::Serialize;

use crate::reading::{Halt, Outcome, Reading};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The hypotheses are true, and every measurement is within its bound.
    Holds,
    /// The hypotheses are true, and the conclusion is violated.
    Fails,
    /// A hypothesis is false.
    NotApplicable,
    /// A hypothesis or the conclusion could not be decided.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::NotApplicable => "not applicable",
            Self::Undecided => "undecided",
        })
    }
}

/// What it takes to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// The case was drawn so that a finite run settles it. Any miss fails, and must be explained.
    Drawn,
    /// The case may be of any scale, so a limit may lie beyond the end of the run. Only what a
    /// single iterate refutes fails.
    Given,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Finding {
    pub verdict: Verdict,
    pub reason: String,
    /// The least favourable value of each quantity.
    pub measured: Vec<Reading>,
}

impl Finding {
    pub fn unmeasured(verdict: Verdict, reason: impl Into<String>) -> Self {
        Self { verdict, reason: reason.into(), measured: Vec::new() }
    }

    /// What `outcome` shows of a statement whose hypotheses are true.
    pub fn of(outcome: Outcome, standard: Standard) -> Self {
        let is_drawn = standard == Standard::Drawn;
        let mut measured = Vec::new();
        match outcome {
            Ok(readings) => readings.into_iter().for_each(|it| it.merge_into(&mut measured)),
            Err(Halt::Stopped(why)) => return Self::unmeasured(Verdict::Fails, why),
            Err(Halt::Fault(why)) if is_drawn => return Self::unmeasured(Verdict::Fails, why),
            Err(halt) => return Self::unmeasured(Verdict::Undecided, halt),
        }
        let mut missed = measured.iter().filter(|reading| !reading.holds());
        let refuting = missed.clone().find(|reading| is_drawn || reading.is_decisive);
        let (verdict, reason) = match (refuting, missed.next(), measured.first()) {
            (Some(reading), ..) => (Verdict::Fails, reading.to_string()),
            (_, Some(reading), _) => {
                (Verdict::Undecided, format!("not shown by the last θ: {reading}"))
            }
            (.., Some(reading)) if measured.iter().any(|it| it.is_of_limit) => {
                (Verdict::Holds, format!("consistent with the claim: {reading}"))
            }
            (.., Some(reading)) => (Verdict::Holds, reading.to_string()),
            (.., None) => (Verdict::Undecided, "nothing was measured".into()),
        };
        Self { verdict, reason, measured }
    }

    /// `Ok` only if the statement holds.
    pub fn into_result(self) -> Result<(), String> {
        if self.verdict == Verdict::Holds { Ok(()) } else { Err(self.to_string()) }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.verdict, self.reason)
    }
}
