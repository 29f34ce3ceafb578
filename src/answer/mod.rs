//! The answer to a [`Model`](crate::Model): finding it, proving it, saving it, and checking a saved
//! one. `docs/command.md` describes the saved fields, and `docs/proofs.md` the checks.

#[cfg(feature = "exact")]
mod certify;
#[cfg(feature = "exact")]
mod claim;
#[cfg(feature = "exact")]
mod coq;
#[cfg(feature = "exact")]
mod enclose;
mod escape;
mod fields;
mod schema;
mod solution_set;
mod solve;
mod table;
#[cfg(feature = "exact")]
mod verify;

#[doc(hidden)]
pub use escape::json_line;
pub use escape::printable;
#[cfg(feature = "exact")]
pub use {certify::Certificate, claim::Claim, verify::Verdict};

use crate::conflict::NamedConflict;
use crate::program::ProgramSolution;
use crate::{Method, Options, Solution};

/// What was found for a model, with its names and the settings that the claim depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    found: Found,
    names: Vec<String>,
    constraint_names: Vec<String>,
    conflict: Option<NamedConflict>,
    /// Whether the names of the rows, and those of the variables, tell them apart.
    has_distinct_names: [bool; 2],
    /// The reader's notes, which a script that reads only the answer would miss.
    notes: Vec<String>,
    tolerance: f64,
    method: Method,
    weights: Option<Vec<f64>>,
    #[cfg(feature = "exact")]
    certificate: Option<Result<Certificate, String>>,
}

#[derive(Clone, Debug, PartialEq)]
enum Found {
    Point(Solution),
    Program(ProgramSolution),
}

impl Answer {
    fn new(found: Found, names: Vec<String>, options: &Options) -> Self {
        Self {
            found,
            names,
            constraint_names: Vec::new(),
            conflict: None,
            has_distinct_names: [false; 2],
            notes: Vec::new(),
            tolerance: options.tolerance,
            method: options.method,
            weights: options.weights.clone(),
            #[cfg(feature = "exact")]
            certificate: None,
        }
    }

    /// The answer of a solve that had no model.
    #[doc(hidden)]
    pub fn of(solution: Solution, options: &Options) -> Self {
        Self::new(Found::Point(solution), Vec::new(), options)
    }

    /// The answer of a program's solve that had no model.
    #[doc(hidden)]
    pub fn of_program(solution: ProgramSolution, options: &Options) -> Self {
        Self::new(Found::Program(solution), Vec::new(), options)
    }

    /// The rows and bounds that contradict each other, if the model is infeasible.
    pub fn conflict(&self) -> Option<&NamedConflict> {
        self.conflict.as_ref()
    }

    /// The status, x, y and the cost. For a program, those of its optimality conditions.
    pub fn solution(&self) -> &Solution {
        match &self.found {
            Found::Point(solution) => solution,
            Found::Program(program) => &program.conditions,
        }
    }

    fn solution_mut(&mut self) -> &mut Solution {
        match &mut self.found {
            Found::Point(solution) => solution,
            Found::Program(program) => &mut program.conditions,
        }
    }

    /// The objective, the values and the duals, if the model is a program.
    pub fn program(&self) -> Option<&ProgramSolution> {
        match &self.found {
            Found::Point(_) => None,
            Found::Program(program) => Some(program),
        }
    }

    /// The names of the variables; empty if the model has none.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The names of a program's constraints; empty if it has none.
    pub fn constraint_names(&self) -> &[String] {
        &self.constraint_names
    }

    /// After [`Model::certify`](crate::Model::certify): the certificate, or why there is none.
    #[cfg(feature = "exact")]
    pub fn certificate(&self) -> Option<Result<&Certificate, &str>> {
        self.certificate.as_ref().map(|outcome| outcome.as_ref().map_err(String::as_str))
    }
}
