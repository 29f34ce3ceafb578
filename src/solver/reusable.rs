//! The solver that keeps its set-up from one solve to the next.

use std::cell::OnceCell;
use std::time::Instant;

use super::fast::Workspace;
use super::general::run_algorithm;
use super::judge::LinearJudge;
use super::run::Run;
use super::scaling::Scaling;
use super::{Cause, FinishedBy, Method, Observer, Options, Solution, Status, settle};
use crate::error::{Error, Result, check_vector};
use crate::linalg::LinearModel;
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
    scaling: OnceCell<Scaling>,
    workspace: Workspace,
    #[cfg(feature = "exact")]
    written: Option<settle::Written>,
}

impl Solver {
    /// Checks `options`. Set-up waits until a solve needs it.
    pub fn new(problem: Lcp, options: Options) -> Result<Self> {
        options.check(problem.n())?;
        Ok(Self {
            problem,
            scaling: OnceCell::new(),
            workspace: Workspace::new(options.threads),
            options,
            #[cfg(feature = "exact")]
            written: None,
        })
    }

    /// The problem as it stands.
    pub fn problem(&self) -> &Lcp {
        &self.problem
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Makes precise and exact answers hold for the numbers that `read` gives, until the problem
    /// changes. It is called only when they are needed.
    #[cfg(feature = "exact")]
    #[doc(hidden)]
    pub fn set_written(&mut self, read: Box<dyn Fn() -> Option<crate::exact::RationalLcp> + Send>) {
        self.written = Some(settle::Written(read));
    }

    fn problem_mut(&mut self) -> &mut Lcp {
        #[cfg(feature = "exact")]
        self.written.take();
        &mut self.problem
    }

    /// Replaces d.
    pub fn set_d<'a>(&mut self, d: impl IntoIterator<Item = &'a f64>) -> Result<()> {
        self.problem_mut().set_d(d.into_iter().copied().collect())
    }

    /// Replaces M by a matrix of the same size. The same pattern keeps the symbolic analysis.
    pub fn set_m(&mut self, m: impl Into<Matrix>) -> Result<()> {
        self.problem_mut().set_m(m.into())?;
        self.scaling.take();
        self.workspace.renew();
        Ok(())
    }

    /// Replaces the bounds.
    pub fn set_bounds<'a>(
        &mut self,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<()> {
        let bounds = Bounds::new(self.problem.n(), lower, upper)?;
        self.problem_mut().set_bounds(bounds);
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
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        let clock = Instant::now();
        start.map_or(Ok(()), |start| check_vector("the start", start, self.problem.n()))?;
        let solution = match (self.options.method, self.options.extra_bits()) {
            #[cfg(feature = "exact")]
            (Method::Paper, Some(bits)) => self.task(clock).run_paper(bits, start, observer)?,
            _ => self.run_in_doubles(start, observer)?,
        };
        let mut solution = solution.ok_or_else(|| {
            Error::Unsupported(
                "Mx + d overflows at every point tried; rescale M or the bounds".into(),
            )
        })?;
        self.task(clock).settle(&mut solution);
        solution.seconds = clock.elapsed().as_secs_f64();
        Ok(solution)
    }

    fn task(&self, clock: Instant) -> settle::Task<'_> {
        settle::Task {
            problem: &self.problem,
            options: &self.options,
            clock,
            #[cfg(feature = "exact")]
            written: self.written.as_ref(),
        }
    }

    fn run_in_doubles(
        &mut self,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Option<Solution>> {
        let Self { problem, options, scaling, workspace, .. } = self;
        let is_fast = options.method == Method::Fast;
        let mut judge = LinearJudge {
            problem,
            tolerance: settle::tolerance_in_doubles(options),
            scaling: is_fast.then_some(scaling),
            threads: options.threads,
        };
        let mut run = Run::new(options, &mut judge, observer);
        let (ray, cause) = if is_fast {
            let ray = workspace.solve(problem, scaling, start, &mut run);
            (ray, run.best().map_or(Cause::NoProgress, |best| best.likely_cause(problem)))
        } else {
            let model = &mut LinearModel {
                m: problem.m(),
                d: problem.d(),
                factorizer: &mut workspace.direct,
            };
            (None, run_algorithm(model, problem.bounds(), start, &mut run)?)
        };
        Ok(run.conclude(cause).map(|solution| match ray {
            Some(ray) => Solution {
                status: Status::Infeasible,
                ray: Some(ray.into()),
                cause: None,
                finished_by: FinishedBy::Feasibility,
                ..solution
            },
            None => solution,
        }))
    }
}
