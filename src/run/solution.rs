//! What a solve returns.

use std::fmt;

use nalgebra::DVector;

use super::cause::Cause;
use super::limits::{Cost, Limits};
use super::options::Selection;
use super::solution_set::SolutionSet;
use super::stages::StageReport;
use super::warning::{Warning, WarningKind};

/// What the solver claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// x is near a true solution: its residual, its backward error and its forward error are small.
    Solved,
    /// No x within the bounds gives y the signs that they demand. [`Solution::ray`] shows it.
    Infeasible,
    /// The problem is feasible, and proved to have no solution.
    NoSolution,
    /// The objective of a linear or quadratic program has no bound.
    Unbounded,
    /// The method stopped making progress. Nothing is claimed.
    Stalled,
    /// A limit was reached, or the solve was cancelled. Nothing is claimed.
    Limit,
    /// The residual is small, but x or its selection could not be confirmed. [`Solution::cause`] says which.
    Inaccurate,
    /// A quadratic program that is not shown to be convex meets its first-order conditions.
    Stationary,
}

impl Status {
    /// The name in output and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Infeasible => "infeasible",
            Self::NoSolution => "no-solution",
            Self::Unbounded => "unbounded",
            Self::Stalled => "stalled",
            Self::Limit => "limit",
            Self::Inaccurate => "inaccurate",
            Self::Stationary => "stationary",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The part of the solver that produced the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FinishedBy {
    /// The start was the answer.
    Start,
    /// Projected sweeps over the variables.
    Sweeps,
    /// Newton steps on a guessed active set.
    ActiveSet,
    /// Complementary pivoting.
    Pivoting,
    /// The fast method's path.
    Path,
    /// Predictor-corrector steps with positive iterates.
    Interior,
    /// Newton steps that solve the linearization of a nonlinear problem.
    Linearization,
    /// Algorithm 2.1.
    Paper,
    /// The auxiliary problem that decides feasibility.
    Feasibility,
    /// Iterative refinement with residuals at a higher precision.
    Refinement,
    /// Rational arithmetic.
    Exact,
    /// The choice of one solution among many.
    Selection,
}

impl FinishedBy {
    /// The name in output and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Sweeps => "sweeps",
            Self::ActiveSet => "active-set",
            Self::Pivoting => "pivoting",
            Self::Path => "path",
            Self::Interior => "interior",
            Self::Linearization => "linearization",
            Self::Paper => "paper",
            Self::Feasibility => "feasibility",
            Self::Refinement => "refinement",
            Self::Exact => "exact",
            Self::Selection => "selection",
        }
    }
}

/// What a [`Selection`] found out about the set of solutions. Indices count from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selected {
    /// The selection that was asked for.
    pub selection: Selection,
    /// I: where some solution has xᵢ strictly between its bounds.
    pub i: Vec<usize>,
    /// J: where some solution has yᵢ ≠ 0, and where xᵢ is fixed by its bounds. It meets I only if
    /// the solutions form several pieces.
    pub j: Vec<usize>,
    /// K: where every solution has xᵢ at a bound and yᵢ = 0.
    pub k: Vec<usize>,
    /// Whether there is only one solution, if that can be told.
    pub unique: Option<bool>,
    /// Why x, though a solution, may not be the one asked for, nor I, J, K those of all solutions.
    /// With one, the status is [`Status::Inaccurate`].
    pub caveat: Option<String>,
}

/// The answer to a problem, or the best point found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// What is claimed.
    pub status: Status,
    /// The variables: finite, and within their bounds.
    pub x: DVector<f64>,
    /// Mx + d, or f(x).
    pub y: DVector<f64>,
    /// The residual of x, recomputed from the caller's data.
    pub residual: f64,
    /// The least share by which each entry of M and d must change for x to solve an LCP exactly, or a
    /// little more. `None` unless x is offered as a solution of a linear problem.
    pub backward_error: Option<f64>,
    /// A bound on the error of x, as a share of the largest entry of its irreducible block. `None`
    /// where x is not known to be an isolated solution.
    pub error_bound: Option<f64>,
    /// The proof of [`Status::Infeasible`]: for x ≥ 0, a u ≥ 0 with Mᵀu ≤ 0 and dᵀu < 0.
    pub ray: Option<DVector<f64>>,
    /// The reason for [`Status::Inaccurate`], [`Status::Stalled`] or [`Status::Limit`].
    pub cause: Option<Cause>,
    /// The iterations, over all restarts.
    pub iterations: usize,
    /// The factorizations, of the whole matrix or of a block.
    pub factorizations: usize,
    /// The evaluations of f by a path method, counted as in the paper's section 6.
    pub calls: usize,
    /// The last value of the path parameter; 0 if no path was followed.
    pub theta: f64,
    /// The precision at which the tolerance was met. Above 53, x is the rounding of that point.
    pub bits: u32,
    /// Above 53 bits, x at that precision, in decimal.
    pub digits: Option<Vec<String>>,
    /// What the selection found, if one was asked for and the problem is solved.
    pub selected: Option<Selected>,
    /// All the solutions, if [`Options::all`](crate::Options::all) asked for them.
    pub solution_set: Option<SolutionSet>,
    /// What produced x, or the ray.
    pub finished_by: FinishedBy,
    /// The time of the solve, with any set-up that it needed.
    pub seconds: f64,
    /// What the status alone would hide; usually nothing.
    pub warnings: Vec<Warning>,
    /// The stages that ran, in order.
    pub stages: Vec<StageReport>,
}

impl Solution {
    /// A point with no claim and no cost yet.
    pub(crate) fn at(x: Vec<f64>, y: Vec<f64>, residual: f64, finished_by: FinishedBy) -> Self {
        Self {
            status: Status::Stalled,
            x: x.into(),
            y: y.into(),
            residual,
            backward_error: None,
            error_bound: None,
            ray: None,
            cause: None,
            iterations: 0,
            factorizations: 0,
            calls: 0,
            theta: 0.0,
            bits: f64::MANTISSA_DIGITS,
            digits: None,
            selected: None,
            solution_set: None,
            finished_by,
            seconds: 0.0,
            warnings: Vec::new(),
            stages: Vec::new(),
        }
    }

    /// Drops the evidence of the present status.
    pub(crate) fn withdraw(&mut self) {
        (self.cause, self.ray, self.digits, self.bits) = (None, None, None, f64::MANTISSA_DIGITS);
        (self.backward_error, self.error_bound) = (None, None);
        self.warnings.retain(|warning| warning.kind != WarningKind::IllConditioned);
    }

    /// Notes what has been spent.
    pub(crate) fn charge(&mut self, limits: &Limits<'_>) {
        let Cost { iterations, factorizations, calls, .. } = limits.cost();
        (self.iterations, self.factorizations) = (iterations, factorizations);
        (self.calls, self.seconds) = (calls, limits.seconds());
    }

    /// Adds what an `earlier` part of the same solve has cost.
    pub(crate) fn add_cost(&mut self, earlier: &Self) {
        self.iterations += earlier.iterations;
        self.factorizations += earlier.factorizations;
        self.calls += earlier.calls;
        self.seconds += earlier.seconds;
        self.stages.splice(..0, earlier.stages.iter().cloned());
    }

    /// Claims nothing, because `cause` is a limit that was reached or the reason for a stall.
    pub(crate) fn give_up(&mut self, cause: Cause) {
        let is_limit = matches!(
            cause,
            Cause::IterationLimit | Cause::TimeLimit | Cause::Cancelled | Cause::Memory
        );
        self.withdraw();
        self.status = if is_limit { Status::Limit } else { Status::Stalled };
        self.cause = Some(cause);
    }
}
