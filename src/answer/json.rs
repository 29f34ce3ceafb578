//! The answer in JSON.

use serde::Serialize;

use super::Answer;
use super::fields::{Constraint, Remark, Variable};
use crate::io::FORMAT_VERSION;
use crate::{Cause, Method, Selected, Selection};

#[derive(Serialize)]
struct Fields<'a> {
    format_version: u32,
    status: &'static str,
    #[serde(flatten)]
    program: Option<ProgramFields<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<&'a [String]>,
    x: &'a [f64],
    y: &'a [f64],
    residual: f64,
    backward_error: Option<f64>,
    error_bound: Option<f64>,
    tolerance: f64,
    method: &'static str,
    iterations: usize,
    factorizations: usize,
    calls: usize,
    theta: f64,
    bits: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<&'a [String]>,
    finished_by: &'static str,
    seconds: f64,
    ray: Option<&'a [f64]>,
    warnings: Vec<Remark>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    notes: &'a [String],
    stages: Vec<Stage<'a>>,
    #[serde(flatten)]
    reason: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selected: Option<Choice<'a>>,
    #[cfg(feature = "exact")]
    #[serde(flatten)]
    proved: Option<Proved<'a>>,
}

#[derive(Serialize)]
struct ProgramFields<'a> {
    objective: Option<f64>,
    convex: Option<bool>,
    variables: Vec<Variable>,
    constraints: Vec<Constraint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<&'a [f64]>,
}

#[derive(Serialize)]
struct Stage<'a> {
    name: &'a str,
    iterations: usize,
    factorizations: usize,
    seconds: f64,
    outcome: &'a str,
}

/// Why nothing is claimed.
#[derive(Serialize)]
struct Reason {
    cause: String,
    cause_kind: &'static str,
    advice: &'static str,
}

/// What a selection found, with indices counted from 1.
#[derive(Serialize)]
struct Choice<'a> {
    selection: &'static str,
    #[serde(rename = "I")]
    i: Vec<usize>,
    #[serde(rename = "J")]
    j: Vec<usize>,
    #[serde(rename = "K")]
    k: Vec<usize>,
    unique: Option<bool>,
    caveat: Option<&'a str>,
    /// Without them nobody can check that x has the least norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<f64>>,
}

#[cfg(feature = "exact")]
#[derive(Serialize)]
struct Proved<'a> {
    certificate: Option<super::fields::Words>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate_reason: Option<&'a str>,
}

impl Answer {
    /// One line of JSON, whose doubles read back exactly.
    pub fn to_json(&self) -> String {
        let solution = self.solution();
        let warnings = (solution.warnings.iter())
            .map(|it| Remark { kind: it.kind.name().into(), message: it.message.clone() });
        let stages = solution.stages.iter().map(|stage| Stage {
            name: stage.name,
            iterations: stage.iterations,
            factorizations: stage.factorizations,
            seconds: stage.seconds,
            outcome: stage.outcome.name(),
        });
        let fields = Fields {
            format_version: FORMAT_VERSION,
            status: solution.status.name(),
            program: self.program().map(|program| ProgramFields {
                objective: self.objective(),
                convex: program.is_convexity_known.then_some(program.convex),
                variables: self.variables().collect(),
                constraints: self.constraints().collect(),
                direction: program.direction.as_ref().map(|direction| direction.as_slice()),
            }),
            names: Some(self.names()).filter(|names| !names.is_empty() && self.program().is_none()),
            x: solution.x.as_slice(),
            y: solution.y.as_slice(),
            residual: solution.residual,
            backward_error: solution.backward_error,
            error_bound: solution.error_bound,
            tolerance: self.tolerance,
            method: if self.method == Method::Paper { "paper" } else { "fast" },
            iterations: solution.iterations,
            factorizations: solution.factorizations,
            calls: solution.calls,
            theta: solution.theta,
            bits: solution.bits,
            digits: solution.digits.as_deref(),
            finished_by: solution.finished_by.name(),
            seconds: solution.seconds,
            ray: solution.ray.as_ref().map(|ray| ray.as_slice()),
            warnings: warnings.collect(),
            notes: &self.notes,
            stages: stages.collect(),
            reason: solution.cause.as_ref().map(Reason::new),
            selected: solution.selected.as_ref().map(|selected| self.choice(selected)),
            #[cfg(feature = "exact")]
            proved: self.certificate().map(|outcome| Proved {
                certificate: outcome.ok().and_then(super::Certificate::words),
                certificate_reason: outcome.err(),
            }),
        };
        super::escape::json_line(&fields)
    }

    fn choice<'a>(&self, selected: &'a Selected) -> Choice<'a> {
        let from_one = |indices: &[usize]| indices.iter().map(|i| i + 1).collect();
        let weights = || self.weights.clone().unwrap_or_else(|| vec![1.0; self.solution().x.len()]);
        Choice {
            selection: selected.selection.name(),
            i: from_one(&selected.i),
            j: from_one(&selected.j),
            k: from_one(&selected.k),
            unique: selected.unique,
            caveat: selected.caveat.as_deref(),
            weights: (selected.selection == Selection::LeastNorm).then(weights),
        }
    }
}

impl Reason {
    fn new(cause: &Cause) -> Self {
        Self { cause: cause.to_string(), cause_kind: cause.name(), advice: cause.advice() }
    }
}

#[cfg(feature = "exact")]
impl super::Certificate {
    fn words(&self) -> Option<super::fields::Words> {
        use super::fields::Words;
        use crate::exact::Proof;

        let words = |v: &[rug::Rational]| v.iter().map(ToString::to_string).collect();
        match &self.proof {
            Proof::Solution(x) => Some(Words::Solution { x: words(x) }),
            Proof::Ray(u) => {
                Some(Words::Ray { u: words(u), feasible: self.feasible.as_deref().map(words) })
            }
            Proof::NoSolution => None,
        }
    }
}
