//! The solver that keeps its set-up from one solve to the next.

use std::sync::Arc;

use crate::error::{Error, Result, check_vector};
#[cfg(feature = "exact")]
use crate::exact::SourceDecimals;
use crate::face::Instance;
use crate::memory;
use crate::postsolve::{self, Task};
use crate::presolve::Analysis;
use crate::problem::{Bounds, Lcp, Matrix, Storage};
use crate::run::{Limits, Method, Observer, Options, Solution, StageLog};
use crate::strategy::{self, LinearTest, Workspace};

/// A sparse solve with little fill takes up to about so much for each variable and each entry.
const WORKING_BYTES: usize = 500;

/// Solves `problem` with the default options.
pub fn solve(problem: &Lcp) -> Result<Solution> {
    let options = Options::default();
    match strategy::solve_small(problem, &options) {
        Some(solution) => Ok(solution),
        None => Solver::new(problem.clone(), options)?.run_stages(None, None),
    }
}

/// A problem with its options, scaling and factorization plan, for one solve or many.
#[derive(Debug)]
pub struct Solver {
    pub(crate) problem: Arc<Lcp>,
    options: Options,
    analysis: Analysis,
    workspace: Workspace,
    mask: Option<Vec<String>>,
    #[cfg(feature = "exact")]
    /// The numbers for which digits and proofs hold, until the problem changes.
    pub(crate) source: Option<SourceDecimals>,
}

impl Solver {
    /// Checks `options`. Set-up waits until a solve needs it.
    pub fn new(problem: Lcp, options: Options) -> Result<Self> {
        Self::sharing(problem.into(), options)
    }

    /// Takes a problem that others hold too. It is copied only if it is changed.
    pub(crate) fn sharing(problem: Arc<Lcp>, options: Options) -> Result<Self> {
        options.check(problem.n())?;
        Ok(Self {
            problem,
            analysis: Analysis::default(),
            mask: None,
            workspace: Workspace::new(options.threads),
            options,
            #[cfg(feature = "exact")]
            source: None,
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

    fn problem_mut(&mut self) -> &mut Lcp {
        #[cfg(feature = "exact")]
        self.source.take();
        Arc::make_mut(&mut self.problem)
    }

    /// Replaces the options, if they suit the problem.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        options.check(self.problem.n())?;
        if options.threads != self.options.threads {
            self.workspace = Workspace::new(options.threads);
        }
        self.options = options;
        Ok(())
    }

    /// Replaces the problem by one of any size that the options suit. The same pattern keeps the
    /// symbolic analysis.
    pub fn set_problem(&mut self, problem: Lcp) -> Result<()> {
        self.options.check(problem.n())?;
        *self.problem_mut() = problem;
        self.analysis = Analysis::default();
        self.workspace.renew();
        Ok(())
    }

    /// The names of the fast method's stages, in order.
    #[doc(hidden)]
    pub fn stages() -> impl Iterator<Item = &'static str> {
        strategy::stage_names().chain([postsolve::STAGE])
    }

    /// Lets only these stages run.
    #[doc(hidden)]
    pub fn set_stages<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        self.mask = Some(names.into_iter().map(String::from).collect());
    }

    /// Says whether starts have nearly the right active set, however large their residuals.
    pub(crate) fn trust_starts(&mut self, trusts: bool) {
        self.workspace.trusts_start = trusts;
    }

    /// Replaces d.
    pub fn set_d<'a>(&mut self, d: impl IntoIterator<Item = &'a f64>) -> Result<()> {
        self.problem_mut().set_d(d.into_iter().copied().collect())?;
        if !self.analysis.renew_d() {
            self.workspace.rescale();
        }
        Ok(())
    }

    /// Replaces M by a matrix of the same size. The same pattern keeps the symbolic analysis.
    pub fn set_m(&mut self, m: impl Into<Matrix>) -> Result<()> {
        self.problem_mut().set_m(m.into())?;
        self.analysis = Analysis::default();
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

    /// The one way from an LCP to its answer.
    pub(crate) fn run(
        &mut self,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        if let (None, None, None) = (start, &observer, &self.mask)
            && let Some(solution) = strategy::solve_small(&self.problem, &self.options)
        {
            return Ok(solution);
        }
        self.run_stages(start, observer)
    }

    /// The rest of [`run`](Self::run), for a caller that has spared a small problem the solver.
    pub(crate) fn run_stages(
        &mut self,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        let Self { problem, options, analysis, workspace, mask, .. } = self;
        start.map_or(Ok(()), |start| check_vector("the start", start, problem.n()))?;
        let (limits, threads) = (&Limits::new(options), options.threads);
        if let Storage::Sparse(m) = problem.m().storage() {
            memory::expect(WORKING_BYTES * (problem.n() + m.nnz()));
        }
        let instance =
            Instance { threads, ..Instance::new(problem, analysis, limits, options.tolerance) };
        let task = Task {
            instance,
            options,
            #[cfg(feature = "exact")]
            precision: &strategy::Precision::new(
                instance,
                options.extra_bits(),
                self.source.as_ref(),
            ),
        };
        let log = &mut StageLog { mask: mask.as_deref(), reports: Vec::with_capacity(4) };
        let outcome = match (options.method, options.extra_bits()) {
            (Method::Fast, _) => {
                #[cfg(feature = "exact")]
                let precision = limits.may_raise_precision().then_some(task.precision);
                #[cfg(not(feature = "exact"))]
                let precision = None;
                let test = LinearTest::of_answers(instance);
                strategy::solve_linear(test, workspace, start, observer, precision, log)
            }
            #[cfg(feature = "exact")]
            (Method::Paper, Some(bits)) => {
                match strategy::solve_by_precise_paper(
                    task.precision,
                    options,
                    bits,
                    start,
                    observer,
                    log,
                ) {
                    // A limit came before the first iterate, so the start is reported in doubles.
                    Ok(None) | Err(_) if limits.poll().is_break() => {
                        strategy::solve_by_paper(instance, options, workspace, start, None, log)?
                    }
                    outcome => outcome?,
                }
            }
            (Method::Paper, _) => {
                strategy::solve_by_paper(instance, options, workspace, start, observer, log)?
            }
        };
        let overflow = "Mx + d overflows at every point tried; rescale M or the bounds";
        let outcome = outcome.ok_or_else(|| Error::Unsupported(overflow.into()))?;
        let mut solution = task.postsolve(outcome, log);
        solution.charge(limits);
        solution.stages = std::mem::take(&mut log.reports);
        Ok(solution)
    }
}
