//! Why a linear model has no solution, by the file's own names.

use super::model::{AlgebraicModel, Form};
use super::solve::AlgebraicSolution;
use crate::program::Program;
use crate::run::{Options, Status};

impl AlgebraicModel {
    /// The [conflict](crate::conflict) of an infeasible `solution`, or the variables of an unbounded
    /// one's direction, in a sentence.
    pub fn explain(&self, solution: &AlgebraicSolution, options: &Options) -> Option<String> {
        let conflict = match (&self.form, &solution.program) {
            (Form::Program(data), Some(found)) if found.status == Status::Unbounded => {
                return found.direction_in_words(&data.variable_names);
            }
            _ if solution.status != Status::Infeasible => return None,
            (Form::Program(data), Some(found)) => {
                let conflict = Program::of(*data.clone()).conflict(found, options)?;
                conflict.named(&data.row_names, &data.variable_names)
            }
            _ => {
                let conflict =
                    self.lcp().ok()?.into_lcp().ok()?.conflict(&solution.conditions, options)?;
                conflict.named(&self.ncp_row_names(), &self.ncp_names())
            }
        };
        Some(conflict.to_string())
    }

    /// The names of the rows of [`to_ncp`](Self::to_ncp). A row that stands for a bound has its name.
    pub(crate) fn ncp_row_names(&self) -> Vec<String> {
        let name = |(k, own): (usize, String)| {
            let row = self.system().and_then(|system| system.row_of(k));
            row.map_or(own, |i| self.statement.names.of_row(i))
        };
        self.ncp_names().into_iter().enumerate().map(name).collect()
    }
}
