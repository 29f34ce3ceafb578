//! The Newton equations (M + barrier) dx = rhs, solved through the factors of a shifted matrix.
//!
//! The shift is a proximal term: it moves no solution, but it shortens long steps. Where that or
//! rounding matters, a few steps of the generalized conjugate residual method make up for it.

use super::point::Point;
use crate::linalg::kernels::dot;
use crate::linalg::products::Column;
use crate::linalg::{Factorizer, multiply};
use crate::problem::Matrix;
use crate::solver::run::Tally;

/// A matrix that needs a larger shift than this is not monotone, and gets LU.
const LARGEST_SHIFT: f64 = 1e-6;

/// A residual is harmless below this share of the infeasibility, or if it adds this share to xᵀy.
const HARMLESS: f64 = 0.1;

const MAX_REFINEMENTS: usize = 6;

pub(super) struct Equations<'a> {
    m: &'a Matrix,
    pub(super) factorizer: &'a mut Factorizer,
    barrier: Vec<f64>,
    shifted: Vec<f64>,
    shift: f64,
    /// Just above the largest shift with which a factorization has failed.
    least_shift: f64,
    needs_pivoting: bool,
    /// The weight of each row in a residual; 0 for a fixed variable.
    weights: Vec<f64>,
    /// The residual that is harmless; `None` once the factors have met it unaided.
    goal: Option<f64>,
    is_first_solve: bool,
}

impl<'a> Equations<'a> {
    pub(super) fn new(m: &'a Matrix, factorizer: &'a mut Factorizer) -> Self {
        Self {
            m,
            shift: factorizer.shifts(m)[0],
            factorizer,
            barrier: Vec::new(),
            shifted: Vec::new(),
            least_shift: 1e-15,
            needs_pivoting: false,
            weights: Vec::new(),
            goal: None,
            is_first_solve: true,
        }
    }

    /// Linearizes at `point`, whose products average `mu`, and factors.
    pub(super) fn factor(&mut self, point: &mut Point<'_>, mu: f64, tally: &mut Tally) -> bool {
        point.linearize(&mut self.barrier);
        // Shifts and residuals are those of the problem in which both parties have one size.
        let [own, other] = point.sizes();
        let balance = Some(other / own).filter(|ratio| ratio.is_normal()).unwrap_or(1.0);
        let balance = [balance, 1.0 / balance].map(|ratio| ratio.clamp(1e-6, 1e6));
        let size = (own * own * balance[0] + other * other * balance[1]).sqrt();
        let weights = balance.map(|ratio| 1.0 / ratio.sqrt());
        self.weights.clear();
        self.weights.extend(self.barrier.iter().zip(&point.colours).map(|(barrier, &colour)| {
            if barrier.is_finite() { weights[usize::from(colour)] } else { 0.0 }
        }));
        let weighted = point.infeasibility.iter().zip(&self.weights).map(|(r, weight)| r * weight);
        let infeasibility = weighted.map(|r| r * r).sum::<f64>().sqrt();
        let by_gap = mu * point.sides.len() as f64 / size;
        self.goal = Some((HARMLESS * infeasibility.max(by_gap)).max(1e-14 * size));
        self.is_first_solve = true;
        loop {
            let shifts = balance.map(|ratio| self.shift * ratio);
            let shift = |(barrier, &colour): (&f64, &bool)| barrier + shifts[usize::from(colour)];
            self.shifted.clear();
            self.shifted.extend(self.barrier.iter().zip(&point.colours).map(shift));
            tally.factorizations += 1;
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

    /// Overwrites `rhs` with dx.
    pub(super) fn solve(&mut self, rhs: &mut [f64]) {
        let Some(goal) = self.goal else { return self.factorizer.solve(rhs) };
        let mut residual: Vec<f64> = rhs.iter().zip(&self.weights).map(|(r, w)| r * w).collect();
        self.factorizer.solve(rhs);
        Column::Dense(&self.multiply(rhs)).add_to(&mut residual, -1.0);
        let size = dot(&residual, &residual).sqrt();
        if std::mem::take(&mut self.is_first_solve) && size > 0.1 * goal {
            self.adapt_shift(rhs, &residual);
        }
        if size <= goal {
            self.goal = None;
        } else {
            self.refine(rhs, residual, goal);
        }
    }

    /// The shift leaves a residual in proportion to itself, and rounding one in inverse proportion.
    /// Moves the next shift towards the one that makes the first a tenth of the second.
    fn adapt_shift(&mut self, step: &[f64], residual: &[f64]) {
        let (mut by_shift, mut by_rounding) = (0.0, 0.0);
        for i in (0..step.len()).filter(|&i| self.weights[i] > 0.0) {
            let expected = self.weights[i] * (self.shifted[i] - self.barrier[i]) * step[i];
            by_shift += expected * expected;
            by_rounding += (residual[i] - expected).powi(2);
        }
        let factor = (0.1 * (by_rounding / by_shift).sqrt()).sqrt();
        if !factor.is_nan() {
            let shift = self.shift * factor.clamp(0.1, 30.0);
            self.shift = shift.min(LARGEST_SHIFT).max(self.least_shift);
        }
    }

    fn refine(&mut self, dx: &mut [f64], mut residual: Vec<f64>, goal: f64) {
        let mut basis: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        let mut size = dot(&residual, &residual).sqrt();
        while size > goal && basis.len() < MAX_REFINEMENTS {
            let unweighted =
                |(r, &weight): (&f64, &f64)| if weight > 0.0 { r / weight } else { 0.0 };
            let mut step: Vec<f64> = residual.iter().zip(&self.weights).map(unweighted).collect();
            self.factorizer.solve(&mut step);
            let mut image = self.multiply(&step);
            for (earlier_step, earlier_image) in &basis {
                let overlap = dot(&image, earlier_image) / dot(earlier_image, earlier_image);
                Column::Dense(earlier_step).add_to(&mut step, -overlap);
                Column::Dense(earlier_image).add_to(&mut image, -overlap);
            }
            let length = dot(&residual, &image) / dot(&image, &image);
            Column::Dense(&image).add_to(&mut residual, -length);
            let previous = std::mem::replace(&mut size, dot(&residual, &residual).sqrt());
            if size.is_nan() || size > 0.95 * previous {
                break;
            }
            Column::Dense(&step).add_to(dx, length);
            basis.push((step, image));
        }
    }

    /// The weighted rows of (M + barrier) v.
    fn multiply(&self, v: &[f64]) -> Vec<f64> {
        let mut product = multiply(self.m, v);
        let rows = product.iter_mut().zip(&self.weights).zip(self.barrier.iter().zip(v));
        for ((product, &weight), (barrier, v)) in rows {
            *product = if weight > 0.0 { weight * (*product + barrier * v) } else { 0.0 };
        }
        product
    }
}
