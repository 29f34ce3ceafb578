//! Solves a model, and states the answer in the file's own variables and rows.

use std::fmt;
use std::time::Instant;

use nalgebra::DVector;

use super::model::{AlgebraicModel, Form};
use super::spelling::respell;
use super::statement::{LISTED, Statement, list};
use super::system::{System, held_by_other_bounds};
use crate::error::{Error, Result, check_vector};
use crate::program::{Program, ProgramSolution};
use crate::{Method, Observer, Options, Solution, Solver, Status, Warning, WarningKind};

/// The answer to an [`AlgebraicModel`], or the best point found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AlgebraicSolution {
    /// What is claimed.
    pub status: Status,
    /// All the variables of the file, within their bounds.
    pub values: DVector<f64>,
    /// The rows that are furthest from holding at `values`: five at most, the worst first.
    pub violations: Vec<Violation>,
    /// What else the modeller should know of this answer.
    pub notes: Vec<String>,
    /// The objective and the duals, if the model is an LP or a QP.
    pub program: Option<ProgramSolution>,
    /// The same answer in terms of [`AlgebraicModel::to_ncp`], or of a program's conditions.
    pub conditions: Solution,
}

/// How far a row of the file is from holding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The row, counted from 0.
    pub row: usize,
    /// Its name or number for a message, with those of the variable that it complements.
    pub label: String,
    /// The distance from its limits, or |x − clamp(x − body)| for a condition. It is not scaled,
    /// and is infinite if the row is undefined.
    pub amount: f64,
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} is off by {:.3e}", self.label, self.amount)
    }
}

impl AlgebraicModel {
    /// Solves from the file's initial point.
    pub fn solve(&self, options: &Options) -> Result<AlgebraicSolution> {
        self.solve_with(options, None, None)
    }

    /// Solves from `start`, if there is one, and shows the iterates to `observer`.
    ///
    /// A start is an earlier answer's `values` or, if their lengths differ, its `conditions.x`.
    pub fn solve_with(
        &self,
        options: &Options,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<AlgebraicSolution> {
        let (values, program, conditions) = match &self.form {
            Form::Program(data) => {
                let own = self.start();
                let start = start.or(own.as_deref());
                let mut answer = Program::of(*data.clone()).solve_with(options, start, observer)?;
                self.restate_objective(&mut answer);
                (answer.values.data.as_vec().clone(), Some(answer.clone()), answer.conditions)
            }
            Form::Linear(system) | Form::Nonlinear(system) => {
                let start = match start {
                    Some(start) => Some(self.reduce(system, start)?),
                    None => self.start(),
                };
                let solution = self.solve_in_turn(system, options, start, observer)?;
                (system.restore(&self.statement, solution.x.as_slice()), None, solution)
            }
        };
        let violations = self.furthest(&values);
        let notes = self.notes_on(&values, conditions.status, options.tolerance);
        let (status, values) = (conditions.status, values.into());
        Ok(AlgebraicSolution { status, values, violations, notes, program, conditions })
    }

    /// Takes the objective from the file's own expression. Multiplied out, (x − 10⁸)² loses its digits.
    pub(crate) fn restate_objective(&self, answer: &mut ProgramSolution) {
        let mut evaluator = self.statement.evaluator(answer.values.as_slice().into());
        let value = self.statement.objective.as_ref().map(|it| evaluator.value(&it.body));
        answer.objective = value.filter(|it| it.is_finite()).unwrap_or(answer.objective);
    }

    /// The file's initial point, in the variables that the solver has. One that has no value starts
    /// at 0, as in AMPL, or at 1 if the model is undefined there. A linear model needs no start.
    pub(crate) fn start(&self) -> Option<Vec<f64>> {
        let given = &self.statement.start;
        let filled = |system: &System, fill: f64| system.reduce(|j| given[j].unwrap_or(fill));
        match &self.form {
            Form::Nonlinear(system) => {
                let is_defined =
                    |x: &Vec<f64>| system.f(&self.statement, x).iter().all(|f| f.is_finite());
                Some(filled(system, 0.0)).filter(is_defined).or_else(|| Some(filled(system, 1.0)))
            }
            _ if given.iter().all(Option::is_none) => None,
            Form::Linear(system) => Some(filled(system, 0.0)),
            Form::Program(_) => Some(given.iter().map(|value| value.unwrap_or(0.0)).collect()),
        }
    }

    /// Solves [`to_ncp`](Self::to_ncp), from a `start` in its variables.
    pub(crate) fn solve_ncp(
        &self,
        options: &Options,
        start: &[f64],
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        check_vector("the start", start, self.n())?;
        let system = self.system().expect("a program is linear");
        self.solve_in_turn(system, options, Some(start.into()), observer)
    }

    /// What the modeller should know of a `solution` of the model's system.
    pub(crate) fn warnings(&self, solution: &Solution, tolerance: f64) -> Vec<Warning> {
        let Some(system) = self.system() else { return Vec::new() };
        let values = system.restore(&self.statement, solution.x.as_slice());
        let rows = solution.cause.iter().flat_map(|_| self.furthest(&values));
        let rows = rows.filter(|row| row.amount > tolerance).map(|row| row.to_string());
        let notes = self.notes_on(&values, solution.status, tolerance);
        rows.chain(notes).map(|message| Warning::new(WarningKind::Row, message)).collect()
    }

    fn reduce(&self, system: &System, start: &[f64]) -> Result<Vec<f64>> {
        if start.len() == system.n() && start.len() != self.statement.variables() {
            return Ok(start.to_vec());
        }
        check_vector("the start", start, self.statement.variables())?;
        Ok(system.reduce(|j| start[j]))
    }

    /// Solves an easier form of the model first, if there is one, for a start.
    fn solve_in_turn(
        &self,
        system: &System,
        options: &Options,
        mut start: Option<Vec<f64>>,
        mut observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        let clock = Instant::now();
        // The paper's method is for the problem as it is written.
        let respelt = (options.method == Method::Fast).then(|| respell(&self.statement)).flatten();
        let respelt = respelt.and_then(|it| Some((System::new(&it, !self.is_linear()).ok()?, it)));
        let (easier, statement) = match &respelt {
            Some((easier, statement)) => {
                (easier.relaxed().unwrap_or_else(|| easier.clone()), statement)
            }
            None => match system.relaxed() {
                Some(relaxed) => (relaxed, &self.statement),
                None => {
                    return self.solve_system(
                        system,
                        &self.statement,
                        options,
                        start.as_deref(),
                        observer,
                    );
                }
            },
        };
        let values = start.as_deref().map(|start| system.restore(&self.statement, start));
        let from = values.map(|values| easier.reduce(|j| values[j]));
        let first = self.solve_system(
            &easier,
            statement,
            options,
            from.as_deref(),
            observer.as_deref_mut(),
        )?;
        if matches!(first.status, Status::Solved | Status::Limit) {
            let values = easier.restore(statement, first.x.as_slice());
            start = Some(system.reduce(|j| values[j]));
        }
        let rest = Options {
            max_iterations: options.max_iterations.saturating_sub(first.iterations),
            time_limit: options.time_limit.map(|limit| limit.saturating_sub(clock.elapsed())),
            ..options.clone()
        };
        let mut solution =
            self.solve_system(system, &self.statement, &rest, start.as_deref(), observer)?;
        let has_failed = matches!(solution.status, Status::Stalled | Status::Limit);
        if let Some(x) =
            start.filter(|_| has_failed && first.status == Status::Solved && !self.is_linear())
        {
            // That point shows which row stands in the way.
            let problem = system.ncp(&self.statement)?;
            if let (Ok(y), Ok(residual)) = (problem.y(&x), problem.residual(&x)) {
                (solution.x, solution.y, solution.residual) = (x.into(), y, residual);
            }
        }
        solution.add_cost(&first);
        solution.seconds = clock.elapsed().as_secs_f64();
        Ok(solution)
    }

    fn solve_system(
        &self,
        system: &System,
        statement: &Statement,
        options: &Options,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        if self.is_linear() {
            let problem = system.lcp(statement)?.into_lcp()?;
            return Solver::new(problem, options.clone())?.run(start, observer);
        }
        let (problem, start) = (system.ncp(statement)?, start.unwrap_or_default());
        let outcome = match observer {
            Some(observer) => problem.solve_observed(options, Some(start), observer),
            None => problem.solve_from(options, start),
        };
        outcome.map_err(|error| {
            let f = system.f(statement, start);
            let rows: Vec<usize> = (0..f.len()).filter(|&k| !f[k].is_finite()).collect();
            if rows.is_empty() || !matches!(&error, Error::Value { place, .. } if place == "f") {
                return error;
            }
            let rows = list(&rows, |k| system.describe(statement, k));
            Error::Unsupported(format!(
                "the model is undefined at every point tried; at the initial point, in {rows}"
            ))
        })
    }

    fn furthest(&self, values: &[f64]) -> Vec<Violation> {
        let amounts = self.statement.violations(values);
        let mut rows: Vec<usize> = (0..amounts.len()).filter(|&i| amounts[i] > 0.0).collect();
        rows.sort_by(|&a, &b| amounts[b].total_cmp(&amounts[a]));
        let violation = |row: usize| Violation {
            row,
            label: self.statement.describe(row),
            amount: amounts[row],
        };
        rows.into_iter().take(LISTED).map(violation).collect()
    }

    fn notes_on(&self, values: &[f64], status: Status, tolerance: f64) -> Vec<String> {
        let held = held_by_other_bounds(&self.statement, values, tolerance.sqrt());
        if status != Status::Solved || held.is_empty() {
            return Vec::new();
        }
        let rows = list(&held, |i| self.statement.describe(i));
        vec![format!(
            "a variable's own bounds are part of its condition, and so reverse the sign of {rows}"
        )]
    }
}
