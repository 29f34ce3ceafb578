//! A measured value beside its bound.

use std::fmt;

use serde::Serialize;

/// The room above a bound that can be attained, for the rounding of a ratio to a double.
pub const ROUNDING: f64 = 1e-12;

/// What a check measured on one case, or why it could not.
pub type Outcome = Result<Vec<Reading>, String>;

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
}

impl Reading {
    pub fn at_most(what: &'static str, value: f64, bound: f64) -> Self {
        Self { what, value, relation: Relation::AtMost, bound }
    }

    pub fn above(what: &'static str, value: f64, bound: f64) -> Self {
        Self { what, value, relation: Relation::Above, bound }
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
        write!(formatter, "{}: {} {sign} {}", self.what, short(self.value), short(self.bound))
    }
}

fn short(value: f64) -> String {
    if value == 0.0 || (1e-2..1e4).contains(&value.abs()) {
        format!("{}", (value * 1e4).round() / 1e4 + 0.0)
    } else {
        format!("{value:.1e}").replace(".0e", "e")
    }
}
