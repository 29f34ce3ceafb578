//! A problem with what one solve knows of it, and the accuracy that the solve promises.

use crate::presolve::Analysis;
use crate::problem::{Lcp, Uncertainty, exact_part, is_exact};
use crate::run::Limits;

/// The error of x that `solved` allows, as a share of x's block.
const ACCURACY: f64 = 1e-6;

/// The tolerance at which that is promised.
const DEFAULT_TOLERANCE: f64 = 1e-8;

/// So many roundings of a row's terms are noise. That is the last place of a decimal of 15 digits, as
/// a spreadsheet saves it, and the likely error of a sum of 10⁴ terms.
pub(crate) const ROUNDINGS: f64 = 64.0;

/// The share of its terms to which a row of rounded data is known.
pub(crate) const DATA_ROUNDING: f64 = ROUNDINGS * f64::EPSILON;

/// Exact elimination of so many entries takes about as long as their solve.
const FEW_ENTRIES: usize = 400;

#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub(crate) problem: &'a Lcp,
    pub(crate) analysis: &'a Analysis,
    pub(crate) limits: &'a Limits<'a>,
    pub(crate) tolerance: f64,
    pub(crate) threads: usize,
}

impl<'a> Instance<'a> {
    /// On one thread.
    pub(crate) fn new(
        problem: &'a Lcp,
        analysis: &'a Analysis,
        limits: &'a Limits<'a>,
        tolerance: f64,
    ) -> Self {
        Self { problem, analysis, limits, tolerance, threads: 1 }
    }

    /// The factor by which the tolerance is looser than the default, and at least 1.
    pub(super) fn looseness(&self) -> f64 {
        (self.tolerance / DEFAULT_TOLERANCE).max(1.0)
    }

    /// Whether the data are decimals too short to be roundings, and so few that exact elimination tells
    /// at once whether they conflict.
    pub(super) fn has_few_typed_decimals(&self) -> bool {
        self.problem.m().values().len() <= FEW_ENTRIES
            && self.looseness() == 1.0
            && matches!(Uncertainty::of_problem(self.problem), Uncertainty::Decimal(..f64::DIGITS))
    }

    /// See [`exact_part`]. In a program's conditions each variable depends on all of its block.
    pub(super) fn exact_part(&self) -> Vec<usize> {
        let (problem, m) = (self.problem, self.problem.m());
        if m.saddle().is_none() {
            return exact_part(problem);
        }
        let is_exact = |&i: &usize| {
            let mut holds =
                [problem.d(), problem.lower(), problem.upper()].iter().all(|it| is_exact(it[i]));
            m.for_each_in_column(i, |_, value| holds = holds && is_exact(value));
            holds
        };
        let blocks =
            self.analysis.blocks(problem).iter().filter(|block| block.iter().all(is_exact));
        let mut part: Vec<usize> = blocks.flatten().copied().collect();
        part.sort_unstable();
        part
    }

    pub(crate) fn accuracy(&self) -> f64 {
        accuracy(self.tolerance)
    }
}

/// The relative error that x may have. It grows with the tolerance, and stays below 1.
pub(crate) fn accuracy(tolerance: f64) -> f64 {
    (ACCURACY * tolerance / DEFAULT_TOLERANCE).min(tolerance.sqrt()).max(ACCURACY)
}
