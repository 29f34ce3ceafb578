//! The solver that keeps its set-up from one solve to the next.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Cause, FinishedBy, Observer, Options, Solution, Status};
use crate::error::{Result, check_vector};
use crate::linalg::PreciseModel;
use crate::problem::{Bounds, Lcp, Matrix};

/// Solves `problem` with the default options.
pub fn solve(problem: &Lcp) -> Result<Solution> {
    Solver::new(problem.clone(), Options::default())?.solve()
}

/// A problem with its options, scaling and factorization plan, for one solve or many.
#[derive(Debug)]
pub struct Solver {
    problem: Lcp,
    options: Options,
}

impl Solver {
    /// Checks `options`. Set-up waits until a solve needs it.
    pub fn new(problem: Lcp, options: Options) -> Result<Self> {
        options.check(problem.n())?;
        Ok(Self { problem, options })
    }

    /// The problem as it stands.
    pub fn problem(&self) -> &Lcp {
        &self.problem
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces d.
    pub fn set_d<'a>(&mut self, d: impl IntoIterator<Item = &'a f64>) -> Result<()> {
        self.problem.set_d(d.into_iter().copied().collect())
    }

    /// Replaces M by a matrix of the same size. The same pattern keeps the symbolic analysis.
    pub fn set_m(&mut self, m: impl Into<Matrix>) -> Result<()> {
        self.problem.set_m(m.into())
    }

    /// Replaces the bounds.
    pub fn set_bounds<'a>(
        &mut self,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<()> {
        self.problem.set_bounds(Bounds::new(self.problem.n(), lower, upper)?);
        Ok(())
    }

    /// Solves from the method's own start.
    pub fn solve(&mut self) -> Result<Solution> {
        self.run(None, None)
    }

    /// Solves from `start`, which may lie outside the bounds.
    pub fn solve_from<'a>(&mut self, start: impl IntoIterator<Item = &'a f64>) -> Result<Solution> {
        let start: Vec<f64> = start.into_iter().copied().collect();
        self.run(Some(&start), None)
    }

    /// Solves from `start`, if there is one, and shows every iterate to `observer`.
    pub fn solve_observed(
        &mut self,
        start: Option<&[f64]>,
        observer: &mut Observer<'_>,
    ) -> Result<Solution> {
        self.run(start, Some(observer))
    }

    fn run(
        &mut self,
        start: Option<&[f64]>,
        mut observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        let clock = Instant::now();
        let Self { problem, options } = self;
        start.map_or(Ok(()), |start| check_vector("the start", start, problem.n()))?;
        let mut model = PreciseModel::<f64>::of(problem, 53);
        let (algorithm, point, theta) =
            options.paper.prepare(&mut model, problem.bounds(), start, options.tolerance)?;
        let run = algorithm.run(&mut model, point, theta, &mut |iterate| {
            observer.as_mut().map_or(ControlFlow::Continue(()), |observer| observer(iterate))?;
            if iterate.iteration < options.max_iterations {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        let x = problem.bounds().project(&run.point.x);
        let y = problem.slack(&x);
        let residual = problem.residual_of(&x, &y);
        let is_solved = residual <= options.tolerance;
        let solution = Solution {
            status: if is_solved { Status::Solved } else { Status::Stalled },
            cause: (!is_solved).then_some(Cause::NoProgress),
            iterations: run.iterations,
            factorizations: run.iterations,
            calls: run.calls,
            theta: run.theta,
            ..Solution::at(x, y, residual, FinishedBy::Paper)
        };
        let solution = super::settle::settle(problem, options, solution)?;
        Ok(Solution { seconds: clock.elapsed().as_secs_f64(), ..solution })
    }
}
