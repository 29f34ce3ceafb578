//! The rows of a point in doubles: their values, their terms and their backward error.

use super::instance::{DATA_ROUNDING, Instance};
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::Lcp;

/// A change of x below this has lost its digits to underflow, so no double could make it.
pub(super) const UNDERFLOW: f64 = f64::MIN_POSITIVE / f64::EPSILON / f64::EPSILON;

/// A point within the bounds.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    /// |M||x| + |d|.
    pub(crate) terms: Vec<f64>,
    pub(crate) residual: f64,
    /// No less than maxᵢ |wrong part of yᵢ| / termsᵢ (Oettli and Prager).
    pub(crate) backward_error: f64,
}

impl Rows {
    /// At the point within the bounds nearest to `x`, unless the rows are not finite there.
    pub(crate) fn at(instance: Instance<'_>, x: &[f64]) -> Option<Self> {
        let x = instance.problem.bounds().project(x);
        let (y, terms) = sums(instance.problem, instance.threads, &x);
        Self::of(instance, x, y, terms)
    }

    /// From plain sums. They are taken again, compensated, where their rounding could decide a test.
    pub(super) fn of(
        Instance { problem, tolerance, .. }: Instance<'_>,
        x: Vec<f64>,
        y: Vec<f64>,
        terms: Vec<f64>,
    ) -> Option<Self> {
        let largest = max_abs(terms.iter().copied());
        (largest.is_finite() && max_abs(x.iter().copied()).is_finite()).then_some(())?;
        // A sum of k terms errs by at most k roundings of them (Higham, 3.1).
        let rounding = (x.iter().filter(|&&x| x != 0.0).count() + 1) as f64 * f64::EPSILON;
        let mut rows = Self { x, y, terms, residual: 0.0, backward_error: 0.0 };
        rows.measure(problem, rounding, rounding);
        let is_close = |value: f64, doubt: f64| (value - tolerance).abs() <= doubt;
        if is_close(rows.residual, rounding * largest / problem.residual_scale())
            || is_close(rows.backward_error, 2.0 * rounding)
        {
            rows.y = problem.slack(&rows.x);
            rows.measure(problem, rounding, rounding * rounding);
        }
        Some(rows)
    }

    fn measure(&mut self, problem: &Lcp, of_terms: f64, of_y: f64) {
        self.residual = problem.residual_of(&self.x, &self.y);
        self.backward_error = self.largest_share(problem) * (1.0 + of_terms) + of_y;
    }

    /// The backward error as these sums give it.
    pub(crate) fn largest_share(&self, problem: &Lcp) -> f64 {
        max_abs((0..self.x.len()).map(|i| {
            let error = problem.bounds().wrong_part(i, self.x[i], self.y[i]);
            error / self.terms[i].max(f64::from_bits(1))
        }))
    }

    /// Whether some pair is degenerate, and x is a solution by sums in which nothing is rounded.
    pub(super) fn is_exactly_degenerate(&self, problem: &Lcp) -> bool {
        let (bounds, Self { x, y, .. }) = (problem.bounds(), self);
        let is_degenerate =
            |i: usize| y[i] == 0.0 && !bounds.is_inside(i, x[i]) && !bounds.is_fixed(i);
        let holds = |y: &[f64]| (0..x.len()).all(|i| bounds.wrong_part(i, x[i], y[i]) == 0.0);
        if !(holds(y) && (0..x.len()).any(is_degenerate)) {
            return false;
        }
        let (mut y, mut is_exact) = (problem.d().to_vec(), true);
        for j in (0..x.len()).filter(|&j| x[j] != 0.0) {
            problem.m().for_each_in_column(j, |i, m| {
                let term = m * x[j];
                let sum = y[i] + term;
                is_exact &= term.abs() > UNDERFLOW && m.mul_add(x[j], -term) == 0.0;
                is_exact &= sum - y[i] == term && sum - term == y[i];
                y[i] = sum;
            });
            if !is_exact {
                return false;
            }
        }
        holds(&y)
    }

    /// Whether only rounding stands between the residual and the `tolerance`, as where terms cancel.
    pub(crate) fn lacks_digits(&self, problem: &Lcp, tolerance: f64) -> bool {
        let allowed = tolerance * problem.residual_scale();
        self.residual > tolerance
            && (0..self.x.len()).all(|i| {
                let violation = problem.bounds().violation(i, self.x[i], self.y[i]).abs();
                violation <= allowed.max(DATA_ROUNDING * self.terms[i])
            })
    }
}

/// Mx + d and its terms. A row without a constant, in which x has decayed to the end of the range of
/// doubles, counts as having a term of that size.
pub(super) fn sums(problem: &Lcp, threads: usize, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let m = Columns::of(problem.m()).on(threads);
    let (y, mut terms) = m.affine_with_sizes(x, problem.d());
    for (i, size) in terms.iter_mut().enumerate() {
        if *size < UNDERFLOW.sqrt() && *size > 0.0 && problem.d()[i] == 0.0 {
            *size += UNDERFLOW * m.column(i).entry(i).abs();
        }
    }
    (y, terms)
}

/// The backward error of `x`, which is within its bounds, from compensated sums.
#[cfg(feature = "exact")]
pub(crate) fn backward_error(problem: &Lcp, x: &[f64]) -> f64 {
    let (y, terms) = (problem.slack(x), sums(problem, 1, x).1);
    Rows { x: x.into(), y, terms, residual: 0.0, backward_error: 0.0 }.largest_share(problem)
}
