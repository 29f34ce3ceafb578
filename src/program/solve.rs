//! Solves a program's conditions and, if they have no solution, finds out why.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::answer::ProgramSolution;
use super::model::Program;
use crate::accept::Claim;
use crate::error::{Error, Result};
use crate::problem::{Lcp, Sum};
use crate::run::{Cause, Observer, Options, Solution, Status};
use crate::solver::Solver;

/// Which LCP of a model is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The LCP itself, or a program's optimality conditions.
    Whole,
    /// A program's conditions with no objective, which tell infeasible from unbounded.
    Constraints,
}

impl Program {
    /// Solves with the default options.
    pub fn solve(&self) -> Result<ProgramSolution> {
        self.solve_with(&Options::default(), None, None)
    }

    /// Solves from `start`, if there is one, and shows the iterates of the
    /// [conditions](Self::conditions) to `observer`.
    ///
    /// A start holds the variables alone, or all of an earlier answer's `conditions.x`.
    pub fn solve_with(
        &self,
        options: &Options,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<ProgramSolution> {
        self.run(self.conditions()?.into(), options, start, observer, &|_, _| {})
    }

    /// The one way from a program and its `conditions` to the answer. Each solver is shown to `prepare`.
    pub(crate) fn run(
        &self,
        conditions: Arc<Lcp>,
        options: &Options,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
        prepare: &dyn Fn(&mut Solver, Part),
    ) -> Result<ProgramSolution> {
        self.run_on(&mut Solver::sharing(conditions, options.clone())?, start, observer, prepare)
    }

    /// As [`run`](Self::run), with a `solver` of the conditions that may have been used before.
    pub(super) fn run_on(
        &self,
        solver: &mut Solver,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
        prepare: &dyn Fn(&mut Solver, Part),
    ) -> Result<ProgramSolution> {
        let (clock, n) = (Instant::now(), solver.problem().n());
        // Multipliers come from an earlier answer, and tell its active set.
        solver.trust_starts(start.is_some_and(|start| start.len() > self.variables()));
        let start = start.map(|start| self.full_start(start, n)).transpose()?;
        prepare(solver, Part::Whole);
        let first = solver.run(start.as_deref(), observer)?;
        let mut answer = self.conclude(solver.problem(), solver.options(), first, |solver| {
            prepare(solver, Part::Constraints);
            solver.solve()
        })?;
        answer.conditions.seconds = clock.elapsed().as_secs_f64();
        Ok(answer)
    }

    /// The answer, from the `first` solution of the `conditions`. If they have no solution,
    /// `solve` is given the problem that decides feasibility.
    pub(crate) fn conclude(
        &self,
        conditions: &Lcp,
        options: &Options,
        first: Solution,
        solve: impl FnOnce(&mut Solver) -> Result<Solution>,
    ) -> Result<ProgramSolution> {
        if matches!(first.status, Status::Solved | Status::Limit)
            || first.cause == Some(Cause::Selection)
        {
            return Ok(self.interpret(first));
        }
        let spent = Duration::from_secs_f64(first.seconds);
        let rest = Options {
            max_iterations: options.max_iterations.saturating_sub(first.iterations),
            time_limit: options.time_limit.map(|limit| limit.saturating_sub(spent)),
            select: None,
            weights: None,
            all: false,
            ..options.clone()
        };
        let feasibility = solve(&mut Solver::new(self.data.feasibility().into_lcp()?, rest)?)?;
        let solution_set = first.solution_set.clone();
        Ok(self
            .interpret(Solution { solution_set, ..self.explain(conditions, first, feasibility) }))
    }

    /// The solution of the conditions and that of the constraints, from which a status follows.
    #[cfg(feature = "exact")]
    pub(crate) fn take_apart(&self, whole: Solution) -> Result<(Solution, Option<Solution>)> {
        if whole.status == Status::Stationary {
            return Ok((Solution { status: Status::Solved, ..whole }, None));
        }
        if !matches!(whole.status, Status::Infeasible | Status::Unbounded) {
            return Ok((whole, None));
        }
        let y = self.data.feasibility().into_lcp()?.slack(whole.x.as_slice()).into();
        // The first keeps the cost of both.
        let (iterations, factorizations, calls, stages) = (0, 0, 0, Vec::new());
        let second = Solution { y, iterations, factorizations, calls, stages, ..whole.clone() };
        if whole.status == Status::Infeasible {
            return Ok((whole, Some(second)));
        }
        let status = if whole.ray.is_some() { Status::Infeasible } else { Status::NoSolution };
        let first = Solution { status, digits: None, bits: f64::MANTISSA_DIGITS, ..whole };
        Ok((first, Some(Solution { status: Status::Solved, ray: None, ..second })))
    }

    /// `start` for conditions of size `n`, with multipliers of 0 if it has none.
    fn full_start(&self, start: &[f64], n: usize) -> Result<Vec<f64>> {
        let variables = self.variables();
        if start.len() != variables && start.len() != n {
            let allowed = format!("{variables}, or {n} with the multipliers");
            return Err(Error::value("the length of the start", start.len(), allowed));
        }
        Ok([start, &vec![0.0; n - start.len()]].concat())
    }

    /// A feasible program that is bounded has an optimum (Frank and Wolfe), whatever Q is. So one
    /// whose conditions have no solution is infeasible or unbounded, as `feasibility` tells.
    fn explain(&self, conditions: &Lcp, first: Solution, feasibility: Solution) -> Solution {
        let (variables, falls) =
            (self.variables(), |ray: &[f64]| self.falls(feasibility.x.as_slice(), ray));
        let claim = Claim::conflict(&feasibility, variables, true)
            .map(|claim| (claim, feasibility.finished_by))
            .or_else(|| Some((Claim::conflict(&first, variables, false)?, first.finished_by)))
            .or_else(|| Some((Claim::unbounded(&first, &feasibility, falls)?, first.finished_by)));
        if claim.is_none() && matches!(first.status, Status::Stalled | Status::Inaccurate) {
            let mut solution = first;
            solution.add_cost(&feasibility);
            solution.stages.rotate_left(feasibility.stages.len());
            return solution;
        }
        let mut solution = feasibility;
        match claim {
            Some((claim, by)) => claim.impose(&mut solution, by),
            None => solution.give_up(solution.cause.clone().unwrap_or(Cause::Precision)),
        }
        solution.add_cost(&first);
        let y = conditions.slack(solution.x.as_slice());
        solution.residual = conditions.residual_of(solution.x.as_slice(), &y);
        Solution { y: y.into(), ..solution }
    }

    /// Whether the objective improves from `x` in the direction that `ray` begins with. For a convex
    /// program Q adds only rounding to that rate.
    pub(crate) fn falls(&self, x: &[f64], ray: &[f64]) -> bool {
        let mut rate = Sum::default();
        self.data.c.iter().zip(ray).for_each(|(&c, &v)| rate.add_product(c, v));
        let linear = self.oriented(rate.value());
        self.data.q.iter().for_each(|&(i, j, q)| rate.add_product(q * x[j], ray[i]));
        linear < 0.0 || self.oriented(rate.value()) < 0.0
    }
}
