//! The kept factors of an equilibrated block: its inverse, or else its pseudoinverse.

use crate::face::{LeastSquares, random_factor};
use crate::linalg::multiply;
use crate::number::max_abs;
use crate::problem::{Matrix, Sum};

/// What can be told from zero in an equilibrated matrix, given the errors of its entries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    /// An inverse with a smaller singular value is made of those errors.
    singular: f64,
    /// In a singular block, singular values below this count as 0.
    damping: f64,
    /// An entry below this share of its vector counts as 0.
    pub(super) zero: f64,
}

impl Resolution {
    /// For entries that are right to rounding.
    pub(crate) const ROUNDED: Self = Self { singular: 1e-12, damping: 1e-11, zero: 1e-9 };
    /// For a Jacobian from finite differences, which has half the digits.
    pub(crate) const DIFFERENCED: Self = Self { singular: 1e-7, damping: 1e-6, zero: 1e-6 };
}

/// The solves for one right-hand side. The later ones take out rounding, or the bias of damping.
const REGULAR_SOLVES: usize = 2;
const DAMPED_SOLVES: usize = 8;

#[derive(Debug)]
pub(super) struct Inverse {
    block: Matrix,
    factors: LeastSquares,
    resolution: Resolution,
}

impl Inverse {
    pub(super) fn of(block: Matrix, resolution: Resolution) -> Option<Self> {
        match LeastSquares::regular(&block, resolution.singular, 1) {
            Some(factors) => Some(Self { block, factors, resolution }),
            None => Self::damped(block, resolution),
        }
    }

    /// The inverse of the transposed block. `Some(None)` if the block is symmetric.
    pub(super) fn of_transpose(&self) -> Option<Option<Self>> {
        let transpose = Matrix::from(self.block.to_sparse().transpose());
        if transpose == self.block {
            return Some(None);
        }
        let factor = if self.is_singular() { Self::damped } else { Self::of };
        factor(transpose, self.resolution).map(Some)
    }

    fn damped(block: Matrix, resolution: Resolution) -> Option<Self> {
        let ones = &vec![1.0; block.nrows()];
        let factors =
            LeastSquares::damped(&block.to_sparse(), [ones, ones], resolution.damping, 1)?;
        Some(Self { block, factors, resolution })
    }

    pub(super) fn is_singular(&self) -> bool {
        !self.factors.is_regular()
    }

    /// An x with Ax = `b`, if there is one. `b` is a sum of terms up to `size`.
    pub(super) fn solve(&mut self, b: &[f64], size: f64) -> Option<Vec<f64>> {
        let x = self.refine(vec![0.0; b.len()], b);
        let allowed = self.resolution.zero * size + 4.0 * f64::EPSILON * max_abs(x.iter().copied());
        (!self.is_singular() || max_abs(self.residual(&x, b)) <= allowed).then_some(x)
    }

    /// A vector of the kernel that is nonzero wherever any is.
    pub(super) fn kernel(&mut self) -> Vec<f64> {
        let n = self.block.nrows();
        if !self.is_singular() {
            return vec![0.0; n];
        }
        let mut u = self.refine((0..n).map(|k| random_factor(1, k, n)).collect(), &vec![0.0; n]);
        u.iter_mut().filter(|u| u.abs() <= self.resolution.zero).for_each(|u| *u = 0.0);
        u
    }

    fn refine(&mut self, mut x: Vec<f64>, b: &[f64]) -> Vec<f64> {
        for _ in 0..if self.is_singular() { DAMPED_SOLVES } else { REGULAR_SOLVES } {
            let step = self.factors.solve(self.residual(&x, b).into_iter());
            x.iter_mut().zip(step).for_each(|(x, step)| *x += step);
        }
        x
    }

    /// b − Ax. Along a kernel the terms cancel, and their rounding would pass for a part of it.
    fn residual(&self, x: &[f64], b: &[f64]) -> Vec<f64> {
        if !self.is_singular() {
            return b.iter().zip(multiply(&self.block, x)).map(|(b, image)| b - image).collect();
        }
        let mut sums: Vec<Sum> = b.iter().copied().map(Sum::of).collect();
        self.block.for_each_nonzero(|i, j, value| sums[i].add_product(-value, x[j]));
        sums.into_iter().map(Sum::value).collect()
    }
}
