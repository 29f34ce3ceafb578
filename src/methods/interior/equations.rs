//! The Newton equations (M + barrier) dx = rhs, solved through the factors of a shifted matrix.
//!
//! The shift is a proximal term: it moves no solution, but it shortens long steps. Where that or
//! rounding matters, refinement makes up for it.

use super::point::{Point, PrimalDual};
use crate::linalg::kernels::{sum_of, vectorized};
use crate::linalg::{Factorizer, multiply, refine};
use crate::problem::Matrix;
use crate::run::Limits;

/// For stable factors, and for quasi-definite ones.
const FIRST_SHIFTS: (f64, f64) = (1e-13, 1e-10);

/// The most by which the tilt changes in a step, and in all.
const TILT: (f64, f64) = (10.0, 1e4);

/// A matrix that needs a larger shift than this is not monotone, and gets LU.
const LARGEST_SHIFT: f64 = 1e-6;

/// A residual is harmless below this share of the infeasibility, or if it adds this share to xᵀy.
const HARMLESS: f64 = 0.1;

/// After a residual that is harmless by this factor, the next step goes unchecked.
const SPARE: f64 = 1e-4;

const MAX_REFINEMENTS: usize = 6;

/// A barrier above this outweighs the rest of an equilibrated row.
const DOMINANT: f64 = 1e4;

pub(super) struct Equations<'a> {
    m: &'a Matrix,
    pub(super) factorizer: &'a mut Factorizer,
    barrier: Vec<f64>,
    shifted: Vec<f64>,
    shift: f64,
    /// Just above the largest shift with which a factorization has failed.
    least_shift: f64,
    /// It multiplies the shift of the primal variables, and divides that of the dual ones.
    tilt: f64,
    needs_pivoting: bool,
    /// The caller's own shifts, which nothing adapts or makes up for.
    fixed_shifts: Option<&'a [f64]>,
    /// The weight of each row in a residual; 0 for a fixed variable.
    weights: Vec<f64>,
    /// The residual that is harmless; `None` once the factors have met it unaided.
    goal: Option<f64>,
    is_first_solve: bool,
    has_digits_to_spare: bool,
}

impl<'a> Equations<'a> {
    pub(super) fn new(m: &'a Matrix, factorizer: &'a mut Factorizer) -> Self {
        Self {
            m,
            shift: if factorizer.is_quasi_definite(m) { FIRST_SHIFTS.1 } else { FIRST_SHIFTS.0 },
            factorizer,
            barrier: Vec::new(),
            shifted: Vec::new(),
            least_shift: 1e-15,
            needs_pivoting: false,
            fixed_shifts: None,
            weights: Vec::new(),
            goal: None,
            is_first_solve: true,
            tilt: 1.0,
            has_digits_to_spare: false,
        }
    }

    pub(super) fn with_fixed_shifts(self, shifts: &'a [f64]) -> Self {
        Self { fixed_shifts: Some(shifts), ..self }
    }

    /// Linearizes at `point`, whose products average `mu`, and factors.
    pub(super) fn factor(&mut self, point: &mut Point<'_>, mu: f64, limits: &Limits<'_>) -> bool {
        point.linearize(&mut self.barrier);
        if let Some(shifts) = self.fixed_shifts {
            self.shifted = self.barrier.iter().zip(shifts).map(|(a, b)| a + b).collect();
            limits.count_factorizations(1);
            return self.factorizer.factor(self.m, &self.shifted).is_ok();
        }
        let balance = vectorized(
            point.work(),
            #[inline(always)]
            || self.weigh(point, mu),
        );
        loop {
            let shifts = point.by_kind(
                [balance[0] * self.tilt, balance[1] / self.tilt].map(|ratio| self.shift * ratio),
            );
            self.shifted.clear();
            self.shifted
                .extend(self.barrier.iter().zip(shifts).map(|(barrier, shift)| barrier + shift));
            limits.count_factorizations(1);
            if self.needs_pivoting {
                return self.factorizer.factor(self.m, &self.shifted).is_ok();
            }
            if self.factorizer.factor_fast(self.m, &self.shifted).is_ok() {
                return true;
            }
            (self.least_shift, self.shift) = (3.0 * self.shift, 30.0 * self.shift);
            if self.shift > LARGEST_SHIFT {
                (self.needs_pivoting, self.least_shift, self.shift) = (true, 1e-13, 1e-10);
            }
        }
    }

    /// Sets the weights and the goal, and returns the factors of the shift. They are those of the problem
    /// in which primal and dual have one size.
    #[inline(always)]
    fn weigh(&mut self, point: &Point<'_>, mu: f64) -> PrimalDual {
        let [own, other] = point.sizes();
        let balance = Some(other / own).filter(|ratio| ratio.is_normal()).unwrap_or(1.0);
        let balance = [balance, 1.0 / balance].map(|ratio| ratio.clamp(1e-6, 1e6));
        self.is_first_solve = true;
        self.goal = None;
        if std::mem::take(&mut self.has_digits_to_spare) {
            return balance;
        }
        let size = (own * own * balance[0] + other * other * balance[1]).sqrt();
        let weights = point.by_kind(balance.map(|ratio| 1.0 / ratio.sqrt()));
        self.weights.resize(self.barrier.len(), 0.0);
        for ((own, &barrier), weight) in self.weights.iter_mut().zip(&self.barrier).zip(weights) {
            *own = if barrier < f64::INFINITY { weight } else { 0.0 };
        }
        let by_gap = mu * point.sides.len() as f64 / size;
        let harmless = HARMLESS * self.norm(&point.infeasibility).max(by_gap);
        self.goal = Some(harmless.max(1e-14 * size));
        balance
    }

    #[inline(always)]
    fn norm(&self, rows: &[f64]) -> f64 {
        sum_of([rows, &self.weights], |[row, weight]| (row * weight) * (row * weight)).sqrt()
    }

    /// Overwrites `rhs` with dx.
    pub(super) fn solve(&mut self, rhs: &mut [f64]) {
        if self.fixed_shifts.is_some() {
            return self.solve_pivoted(rhs);
        }
        let Some(goal) = self.goal else { return self.factorizer.solve(rhs) };
        let mut residual = rhs.to_vec();
        self.factorizer.solve(rhs);
        let image = multiply_with(self.m, &self.barrier, rhs);
        residual.iter_mut().zip(image).for_each(|(r, image)| *r -= image);
        let size = self.norm(&residual);
        self.has_digits_to_spare = self.is_first_solve && size < SPARE * goal;
        if std::mem::take(&mut self.is_first_solve) && size > 0.1 * goal {
            self.adapt_shift(rhs, &residual);
        }
        if size <= goal {
            self.goal = None;
        } else {
            let multiply = |v: &[f64]| multiply_with(self.m, &self.barrier, v);
            refine(
                rhs,
                residual,
                &self.weights,
                (goal, MAX_REFINEMENTS),
                multiply,
                &mut self.factorizer.inverse(),
            );
        }
    }

    /// Pivots leave each entry of dx an error beside the largest, which is too much for a tiny gap. Where the
    /// barrier dominates a row, that row gives its entry again.
    fn solve_pivoted(&mut self, rhs: &mut [f64]) {
        let given = rhs.to_vec();
        self.factorizer.solve(rhs);
        let image = multiply_with(self.m, &self.shifted, rhs);
        for i in (0..rhs.len()).filter(|&i| self.shifted[i] > DOMINANT) {
            rhs[i] += (given[i] - image[i]) / self.shifted[i];
        }
    }

    /// The shift leaves a residual in proportion to itself, and rounding one in inverse proportion.
    /// Moves the next shift towards the one that makes the first a tenth of the second.
    fn adapt_shift(&mut self, step: &[f64], residual: &[f64]) {
        let (are_dual, mut by_kind, mut by_rounding) =
            (self.factorizer.dual_variables(self.m), [0.0; 2], 0.0);
        for i in (0..step.len()).filter(|&i| self.weights[i] > 0.0) {
            let expected = self.weights[i] * (self.shifted[i] - self.barrier[i]) * step[i];
            by_kind[usize::from(are_dual[i])] += expected * expected;
            by_rounding += (self.weights[i] * residual[i] - expected).powi(2);
        }
        // Rounding depends on the product of the two shifts, so the one that holds back the step can shrink.
        let (by_shift, tilt) = (by_kind[0] + by_kind[1], f64::powf(by_kind[1] / by_kind[0], 0.25));
        if by_shift > by_rounding && tilt.is_normal() {
            self.tilt = (self.tilt * tilt.clamp(1.0 / TILT.0, TILT.0)).clamp(1.0 / TILT.1, TILT.1);
        }
        let factor = (0.1 * (by_rounding / by_shift).sqrt()).sqrt();
        if !factor.is_nan() {
            let shift = self.shift * factor.clamp(0.1, 30.0);
            self.shift = shift.min(LARGEST_SHIFT).max(self.least_shift);
        }
    }
}

/// (M + `barrier`) v, with 0 in the row of a fixed variable.
fn multiply_with(m: &Matrix, barrier: &[f64], v: &[f64]) -> Vec<f64> {
    let mut product = multiply(m, v);
    for ((product, barrier), v) in product.iter_mut().zip(barrier).zip(v) {
        *product = if *barrier < f64::INFINITY { *product + barrier * v } else { 0.0 };
    }
    product
}
