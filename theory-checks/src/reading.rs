//! A measured value beside its bound.

use std::fmt;

use serde::Serialize;

/// The room above a bound that can be attained, for the rounding of a ratio to a double.
pub const ROUNDING: f64 = 1e-12;

/// What a check measured on one case, or why it could not.
pub type Outcome = Result<Vec<Reading>, Halt>;

/// Why a check has no measurement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A jam, or a limit on time, steps or precision. It says nothing about the statement.
    Undecided(String),
    /// Algorithm 2.1 has no next step, and more bits do not give it one.
    Stopped(String),
    /// The solver, the tracer or the check itself broke down.
    Fault(String),
}

impl Halt {
    pub fn undecided(reason: impl Into<String>) -> Self {
        Self::Undecided(reason.into())
    }
}

impl From<String> for Halt {
    fn from(reason: String) -> Self {
        Self::Fault(reason)
    }
}

impl From<&str> for Halt {
    fn from(reason: &str) -> Self {
        Self::Fault(reason.into())
    }
}

impl From<Halt> for String {
    fn from(halt: Halt) -> Self {
        halt.to_string()
    }
}

impl fmt::Display for Halt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Undecided(reason) | Self::Stopped(reason) | Self::Fault(reason)) = self;
        formatter.write_str(reason)
    }
}

/// Where a value must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Relation {
    #[serde(rename = "<=")]
    AtMost,
    #[serde(rename = ">")]
    Above,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Reading {
    pub what: &'static str,
    pub value: f64,
    pub relation: Relation,
    pub bound: f64,
    /// The iterate at which it was taken, counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iterate: Option<usize>,
    /// Whether a miss refutes the statement, however the run goes on.
    #[serde(skip)]
    pub is_decisive: bool,
    /// Whether it is about a limit, which no finite run proves.
    #[serde(skip)]
    pub is_of_limit: bool,
}

impl Reading {
    pub fn at_most(what: &'static str, value: f64, bound: f64) -> Self {
        Self {
            what,
            value,
            relation: Relation::AtMost,
            bound,
            iterate: None,
            is_decisive: false,
            is_of_limit: false,
        }
    }

    pub fn above(what: &'static str, value: f64, bound: f64) -> Self {
        Self { relation: Relation::Above, ..Self::at_most(what, value, bound) }
    }

    /// For a bound that every iterate must meet, and not only the limit.
    pub fn at(self, iterate: usize) -> Self {
        Self { iterate: Some(iterate), is_decisive: true, ..self }
    }

    pub fn in_the_limit(self) -> Self {
        Self { is_of_limit: true, ..self }
    }

    /// NaN meets no bound.
    pub fn holds(&self) -> bool {
        match self.relation {
            Relation::AtMost => self.value <= self.bound,
            Relation::Above => self.value > self.bound,
        }
    }

    /// The reading that holds where this one is violated.
    pub fn negated(self) -> Self {
        let relation = match self.relation {
            Relation::AtMost => Relation::Above,
            Relation::Above => Relation::AtMost,
        };
        Self { relation, ..self }
    }

    /// Adds this reading to `worst`, which keeps the least favourable one of each quantity.
    pub fn merge_into(self, worst: &mut Vec<Self>) {
        match worst.iter_mut().find(|other| other.what == self.what) {
            // Two readings of one quantity may have different bounds.
            Some(other) if other.holds() != self.holds() => {
                *other = if self.holds() { *other } else { self }
            }
            Some(other) if other.value.is_nan() || self.meets(other.value) => {}
            Some(other) => *other = self,
            None => worst.push(self),
        }
    }

    fn meets(self, bound: f64) -> bool {
        Self { bound, ..self }.holds()
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match (self.relation, self.holds()) {
            (Relation::AtMost, true) => "≤",
            (Relation::AtMost, false) => "is not ≤",
            (Relation::Above, true) => ">",
            (Relation::Above, false) => "is not >",
        };
        write!(formatter, "{}: {} {sign} {}", self.what, short(self.value), short(self.bound))?;
        let missed_at = self.iterate.filter(|_| !self.holds());
        missed_at.map_or(Ok(()), |iterate| write!(formatter, " at iterate {iterate}"))
    }
}

/// A number for a table.
pub fn short(value: f64) -> String {
    if value == 0.0 || (1e-2..1e4).contains(&value.abs()) {
        format!("{}", (value * 1e4).round() / 1e4 + 0.0)
    } else {
        format!("{value:.1e}").replace(".0e", "e")
    }
}
