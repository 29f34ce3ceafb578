//! A program that is solved again and again.

use std::sync::Arc;

use super::answer::ProgramSolution;
use super::arrays::Arrays;
use super::conditions::Interval;
use super::model::Program;
use crate::error::{Result, check_vector};
use crate::run::Options;
use crate::solver::Solver;

/// A program with its conditions, their scaling, their factorization plan and its convexity.
///
/// ```
/// use p0lcp::program::{Arrays, Program, ProgramSolver};
/// use p0lcp::{Options, nalgebra::{self, dmatrix}};
///
/// let program = Program::minimize(&[-1.0])?.with_quadratic(dmatrix![2.0])?;
/// let mut solver = ProgramSolver::new(program, Options::default())?;
/// let first = solver.solve()?;
/// let mut arrays = Arrays::default();
/// arrays.c = Some(&[-3.0]);
/// solver.update(&arrays)?;
/// assert!((solver.solve_after(&first)?.values[0] - 1.5).abs() < 1e-12);
/// # Ok::<(), p0lcp::Error>(())
/// ```
#[derive(Debug)]
pub struct ProgramSolver {
    pub(crate) program: Arc<Program>,
    pub(crate) solver: Solver,
}

impl ProgramSolver {
    /// Checks `options`. Set-up waits until a solve needs it.
    pub fn new(program: Program, options: Options) -> Result<Self> {
        Ok(Self { solver: Solver::new(program.conditions()?, options)?, program: program.into() })
    }

    /// The program as it stands.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Replaces the options, if they suit the program.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        self.solver.set_options(options)
    }

    /// Replaces these `arrays`, or none of them if one is wrong.
    ///
    /// New vectors keep all the set-up, unless a row gains or loses a limit. A new Q or A with the
    /// same nonzeros keeps the symbolic analysis.
    pub fn update(&mut self, arrays: &Arrays<'_>) -> Result<()> {
        let (old, new) = (&self.program.data, Program::clone(&self.program).with_arrays(arrays)?);
        let keeps_matrix = arrays.q.or(arrays.a).is_none()
            && old.multiplier_starts() == new.data.multiplier_starts()
            && !old.bounds.iter().any(Interval::is_empty);
        if keeps_matrix {
            let vectors = new.data.conditions_without_matrix().into_lcp()?;
            self.solver.set_d(vectors.d())?;
            self.solver.set_bounds(vectors.lower(), vectors.upper())?;
        } else {
            self.solver.set_problem(new.conditions()?)?;
        }
        self.program = new.into();
        Ok(())
    }

    /// Solves from the method's own start.
    pub fn solve(&mut self) -> Result<ProgramSolution> {
        self.program.run_on(&mut self.solver, None, None, &|_, _| {})
    }

    /// Solves from `start`: the variables alone, or the x of the conditions.
    pub fn solve_from(&mut self, start: &[f64]) -> Result<ProgramSolution> {
        self.program.run_on(&mut self.solver, Some(start), None, &|_, _| {})
    }

    /// Solves from the answer to a similar program, whose active limits are the first guess.
    pub fn solve_after(&mut self, earlier: &ProgramSolution) -> Result<ProgramSolution> {
        self.solve_from_pair(earlier.values.as_slice(), earlier.duals.as_slice())
    }

    /// As [`solve_after`](Self::solve_after), from an answer's values and duals.
    pub fn solve_from_pair(&mut self, values: &[f64], duals: &[f64]) -> Result<ProgramSolution> {
        check_vector("the start's values", values, self.program.variables())?;
        check_vector("the start's duals", duals, self.program.constraints())?;
        self.solve_from(&self.program.point(values, duals, self.solver.problem().n()))
    }
}
