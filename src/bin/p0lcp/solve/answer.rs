//! The answer as `--json` prints it and `--output` saves it.

use p0lcp::io::FORMAT_VERSION;
use p0lcp::program::{Program, ProgramSolution};
use p0lcp::{Cause, Method, Options, Selected, Solution, Status};
use serde::Serialize;

use super::certificate::Certificate;

#[derive(Serialize)]
pub struct Answer<'a> {
    pub format_version: u32,
    pub status: &'static str,
    #[serde(flatten)]
    pub program: Option<ProgramAnswer<'a>>,
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub residual: f64,
    tolerance: f64,
    method: &'static str,
    pub iterations: usize,
    pub factorizations: usize,
    calls: usize,
    theta: f64,
    pub bits: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<&'a [String]>,
    pub finished_by: &'static str,
    pub seconds: f64,
    pub ray: Option<&'a [f64]>,
    #[serde(flatten)]
    pub reason: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selected: Option<Choice<'a>>,
    #[serde(flatten)]
    pub certificate: Option<Certificate>,
}

/// Why nothing is claimed.
#[derive(Serialize)]
pub struct Reason {
    pub cause: String,
    cause_kind: &'static str,
    pub advice: &'static str,
}

/// What a selection found, with indices counted from 1.
#[derive(Serialize)]
pub struct Choice<'a> {
    pub selection: &'static str,
    #[serde(rename = "I")]
    pub i: Vec<usize>,
    #[serde(rename = "J")]
    pub j: Vec<usize>,
    #[serde(rename = "K")]
    pub k: Vec<usize>,
    pub unique: Option<bool>,
    pub caveat: Option<&'a str>,
}

#[derive(Serialize)]
pub struct ProgramAnswer<'a> {
    /// An infeasible or unbounded program has none.
    pub objective: Option<f64>,
    pub convex: bool,
    pub variables: Vec<Variable<'a>>,
    pub constraints: Vec<Constraint<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<&'a [f64]>,
}

#[derive(Serialize)]
pub struct Variable<'a> {
    pub name: &'a str,
    pub value: f64,
    pub reduced_cost: f64,
}

#[derive(Serialize)]
pub struct Constraint<'a> {
    pub name: &'a str,
    pub activity: f64,
    pub dual: f64,
}

impl<'a> Answer<'a> {
    pub fn new(solution: &'a Solution, options: &Options) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            status: solution.status.name(),
            program: None,
            x: solution.x.as_slice(),
            y: solution.y.as_slice(),
            residual: solution.residual,
            tolerance: options.tolerance,
            method: if options.method == Method::Paper { "paper" } else { "fast" },
            iterations: solution.iterations,
            factorizations: solution.factorizations,
            calls: solution.calls,
            theta: solution.theta,
            bits: solution.bits,
            digits: solution.digits.as_deref(),
            finished_by: solution.finished_by.name(),
            seconds: solution.seconds,
            ray: solution.ray.as_ref().map(|ray| ray.as_slice()),
            reason: solution.cause.as_ref().map(Reason::new),
            selected: solution.selected.as_ref().map(Choice::new),
            certificate: None,
        }
    }
}

impl Reason {
    fn new(cause: &Cause) -> Self {
        Self { cause: cause.to_string(), cause_kind: cause.name(), advice: cause.advice() }
    }
}

impl<'a> Choice<'a> {
    fn new(selected: &'a Selected) -> Self {
        let from_one = |indices: &[usize]| indices.iter().map(|i| i + 1).collect();
        Self {
            selection: selected.selection.name(),
            i: from_one(&selected.i),
            j: from_one(&selected.j),
            k: from_one(&selected.k),
            unique: selected.unique,
            caveat: selected.caveat.as_deref(),
        }
    }
}

impl<'a> ProgramAnswer<'a> {
    pub fn new(program: &'a Program, solution: &'a ProgramSolution) -> Self {
        let variable = |(j, name): (usize, &'a String)| Variable {
            name,
            value: solution.values[j],
            reduced_cost: solution.reduced_costs[j],
        };
        let constraint = |(i, name): (usize, &'a String)| Constraint {
            name,
            activity: solution.activities[i],
            dual: solution.duals[i],
        };
        let has_optimum = !matches!(solution.status, Status::Infeasible | Status::Unbounded);
        Self {
            objective: has_optimum.then_some(solution.objective),
            convex: solution.convex,
            variables: program.variable_names().iter().enumerate().map(variable).collect(),
            constraints: program.constraint_names().iter().enumerate().map(constraint).collect(),
            direction: solution.direction.as_ref().map(|direction| direction.as_slice()),
        }
    }
}
