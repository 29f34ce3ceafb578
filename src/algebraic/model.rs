//! A model, and the kind of problem that it is.

use super::polynomial::{Degrees, program};
use super::sharing::share_repeats;
use super::statement::{Demand, Statement};
use super::system::System;
use crate::error::{Error, Result};
use crate::nonlinear::Ncp;
use crate::problem::LcpData;
use crate::program::ProgramData;

/// A square complementarity model, a system of equations, an LP or a QP, as a modelling language
/// wrote it.
#[derive(Clone, Debug)]
pub struct AlgebraicModel {
    pub(super) statement: Statement,
    pub(super) form: Form,
    notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Linear(System),
    Nonlinear(System),
    Program(Box<ProgramData<f64>>),
}

impl AlgebraicModel {
    pub(crate) fn new(mut statement: Statement, notes: Vec<String>) -> Result<Self> {
        if nonlinear_row(&statement, &Degrees::new(&statement)).is_some() {
            let Statement { expressions, rows, objective, start, .. } = &mut statement;
            let bodies = rows.iter_mut().map(|row| &mut row.body);
            let bodies = bodies.chain(objective.iter_mut().map(|objective| &mut objective.body));
            *expressions = share_repeats(expressions, start.len(), bodies);
        }
        Ok(Self { form: Form::of(&statement)?, statement, notes })
    }

    /// The names of the file's variables: those of its `.col` file, or `_svar[1]` and so on.
    pub fn variable_names(&self) -> Vec<String> {
        (0..self.statement.variables()).map(|j| self.statement.names.of_variable(j)).collect()
    }

    /// What the reader skipped or assumed.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether it is solved as an LCP, as a linear model, an LP and a QP are.
    pub fn is_linear(&self) -> bool {
        !matches!(self.form, Form::Nonlinear(_))
    }

    /// The complementarity problem, with its exact Jacobian and without the variables that Pyomo
    /// adds. A program is refused.
    pub fn to_ncp(&self) -> Result<Ncp<'_>> {
        let refusal = || Error::Unsupported("the model is a program".into());
        self.system().ok_or_else(refusal)?.ncp(&self.statement)
    }

    /// The names of the variables of [`to_ncp`](Self::to_ncp); none for a program.
    pub fn ncp_names(&self) -> Vec<String> {
        self.system().map_or(Vec::new(), |system| system.names(&self.statement))
    }

    pub(super) fn system(&self) -> Option<&System> {
        match &self.form {
            Form::Linear(system) | Form::Nonlinear(system) => Some(system),
            Form::Program(_) => None,
        }
    }

    /// The number of variables of [`to_ncp`](Self::to_ncp).
    pub(crate) fn n(&self) -> usize {
        self.system().map_or(0, System::n)
    }

    /// The number of its terms and nodes.
    #[cfg(feature = "exact")]
    pub(crate) fn size(&self) -> usize {
        self.statement.expressions.terms.len() + self.statement.expressions.nodes.len()
    }

    pub(crate) fn program(&self) -> Option<&ProgramData<f64>> {
        if let Form::Program(program) = &self.form { Some(program) } else { None }
    }

    /// The LCP of a linear model.
    pub(crate) fn lcp(&self) -> Result<LcpData<f64>> {
        match &self.form {
            Form::Linear(system) => system.lcp(&self.statement),
            Form::Program(program) => Ok(program.conditions()),
            Form::Nonlinear(_) => {
                let row = nonlinear_row(&self.statement, &Degrees::new(&self.statement));
                let row = self.statement.names.row(row.unwrap_or_default());
                Err(Error::Unsupported(format!(
                    "this needs a linear model, but {row} is not linear"
                )))
            }
        }
    }
}

impl Form {
    fn of(statement: &Statement) -> Result<Self> {
        let (degrees, names, rows) = (Degrees::new(statement), &statement.names, &statement.rows);
        let nonlinear = nonlinear_row(statement, &degrees);
        let square = || {
            let form = if nonlinear.is_some() { Self::Nonlinear } else { Self::Linear };
            System::new(statement, nonlinear.is_some()).map(form)
        };
        // Without an objective, a model that is not square has most likely lost a condition.
        let Some(objective) = &statement.objective else { return square() };
        let condition =
            rows.iter().position(|row| matches!(row.demand, Demand::Complements { .. }));
        let name = names.objective(rows.len(), 0);
        let refusal = match (degrees.of(&objective.body), condition, nonlinear) {
            (0..=2, None, None) => return Ok(Self::Program(program(statement, objective)?.into())),
            (0, ..) => return square(),
            (_, Some(i), _) => format!(
                "the model has both {name} and a complementarity condition, {}; remove the \
                 objective to solve the conditions alone",
                names.row(i)
            ),
            (_, _, Some(i)) => format!("{} is not linear{ONLY_PROGRAMS}", names.row(i)),
            _ => format!("{name} is not linear or quadratic{ONLY_PROGRAMS}"),
        };
        Err(Error::Unsupported(refusal))
    }
}

const ONLY_PROGRAMS: &str = ", and a model with an objective must be an LP or a QP; state its \
                             optimality conditions instead";

fn nonlinear_row(statement: &Statement, degrees: &Degrees<'_>) -> Option<usize> {
    statement.rows.iter().position(|row| degrees.of(&row.body) > 1)
}
