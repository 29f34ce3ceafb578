//! Turns exact and multiprecision results into the fields of a [`Solution`].

use rug::Rational;

use super::MEASURABLE;
use crate::exact::check::{self, Place};
use crate::exact::convert::{binary, nearest, to_digits};
use crate::exact::{Proof, RAY_MARGIN, RationalLcp};
use crate::problem::Lcp;
use crate::solver::judge::is_accurate;
use crate::solver::options::MAX_BITS;
use crate::solver::{FinishedBy, Solution, Status};

/// The first precision above that of doubles.
pub(super) const FIRST_BITS: u32 = 128;

/// A problem in doubles and in rationals, with the tolerance that an answer must meet.
#[derive(Clone, Copy)]
pub(super) struct Standard<'a> {
    pub(super) problem: &'a Lcp,
    pub(super) exact: &'a RationalLcp,
    pub(super) tolerance: f64,
}

impl Standard<'_> {
    /// Makes `proof` the answer, unless its solution meets the tolerance at no allowed precision.
    pub(super) fn adopt(self, proof: &Proof, bits: Option<u32>, solution: &mut Solution) -> bool {
        match proof {
            Proof::Solution(x) if self.adopt_point(x, bits, solution) => {}
            Proof::Solution(_) => return false,
            Proof::Ray(u) => self.adopt_ray(u, solution),
            Proof::NoSolution => conclude(solution, Status::NoSolution),
        }
        solution.finished_by = FinishedBy::Exact;
        true
    }

    /// Rounds `x` to `bits`, or else to the lowest precision that meets the tolerance.
    pub(super) fn adopt_point(
        self,
        x: &[Rational],
        bits: Option<u32>,
        solution: &mut Solution,
    ) -> bool {
        if let Some(bits) = bits {
            return self.adopt_digits(x, bits, solution);
        }
        let mut ladder = (0..).map(|k| FIRST_BITS << k).take_while(|&bits| bits <= MAX_BITS);
        self.adopt_doubles(x, solution) || ladder.any(|bits| self.adopt_digits(x, bits, solution))
    }

    pub(super) fn adopt_doubles(self, x: &[Rational], solution: &mut Solution) -> bool {
        let Some(x) = self.rounded(x) else { return false };
        let y = self.problem.slack(&x);
        let residual = self.problem.residual_of(&x, &y);
        let holds = self.tolerance >= MEASURABLE
            && residual <= self.tolerance
            && is_accurate(self.problem, &x, self.tolerance);
        if holds {
            conclude(solution, Status::Solved);
            (solution.x, solution.y, solution.residual) = (x.into(), y.into(), residual);
        }
        holds
    }

    fn adopt_digits(self, x: &[Rational], bits: u32, solution: &mut Solution) -> bool {
        let (data, zero) = (&self.exact.0, Rational::new());
        // No file of ours holds a number that doubles would round to 0.
        let digits_of = |x: &Rational| to_digits(if nearest(x) == 0.0 { &zero } else { x }, bits);
        let (digits, x): (Vec<String>, Vec<Rational>) = x.iter().map(digits_of).unzip();
        let y = check::slack(data, &x);
        let errors = (0..x.len()).map(|i| check::violation(data, i, &x[i], &y[i]));
        let residual = errors.max().unwrap_or_default() / self.exact.residual_scale();
        let y: Vec<f64> = y.iter().map(nearest).collect();
        let holds = residual <= binary(self.tolerance) && y.iter().all(|y| y.is_finite());
        let Some(x) = self.rounded(&x).filter(|_| holds) else { return false };
        conclude(solution, Status::Solved);
        (solution.x, solution.y, solution.residual) = (x.into(), y.into(), nearest(&residual));
        (solution.bits, solution.digits) = (bits, Some(digits));
        true
    }

    fn adopt_ray(self, u: &[Rational], solution: &mut Solution) {
        let largest = u.iter().map(|u| u.clone().abs()).max().unwrap_or_default();
        let ray: Vec<f64> = u.iter().map(|u| nearest(&(u.clone() / &largest))).collect();
        let rounded: Vec<Rational> = ray.iter().copied().map(binary).collect();
        let (doubles, any) = (RationalLcp::from_doubles(self.problem), vec![Place::Any; u.len()]);
        conclude(solution, Status::Infeasible);
        if check::ray(&doubles.0, &any, &rounded, &binary(RAY_MARGIN)).is_err() {
            solution.bits = FIRST_BITS;
        }
        solution.ray = Some(ray.into());
    }

    fn rounded(self, x: &[Rational]) -> Option<Vec<f64>> {
        let x: Vec<f64> = x.iter().map(nearest).collect();
        x.iter().all(|x| x.is_finite()).then(|| self.problem.bounds().project(&x))
    }
}

/// Sets the status, and drops what belonged to the earlier one.
fn conclude(solution: &mut Solution, status: Status) {
    (solution.status, solution.cause, solution.ray) = (status, None, None);
    (solution.bits, solution.digits) = (f64::MANTISSA_DIGITS, None);
    solution.selected = solution.selected.take().filter(|_| status == Status::Solved);
}
