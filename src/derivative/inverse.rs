//! The kept factors of an equilibrated block: its inverse, or else its pseudoinverse.

use crate::face::LeastSquares;
use crate::linalg::multiply;
use crate::problem::Matrix;

/// An inverse with a smaller singular value is made of rounding errors.
const SINGULAR: f64 = 1e-12;

/// In a singular block, singular values below this count as 0. Its square must dwarf rounding.
const DAMPING: f64 = 1e-6;

/// The solves for one right-hand side. The later ones take out rounding, or the bias of damping.
const REGULAR_SOLVES: usize = 2;
const DAMPED_SOLVES: usize = 4;

#[derive(Debug)]
pub(super) struct Inverse {
    pub(super) block: Matrix,
    factors: LeastSquares,
}

impl Inverse {
    pub(super) fn of(block: Matrix) -> Option<Self> {
        match LeastSquares::regular(&block, SINGULAR, 1) {
            Some(factors) => Some(Self { block, factors }),
            None => Self::damped(block),
        }
    }

    /// The inverse of the transposed block, which is singular if this one is.
    pub(super) fn of_transpose(&self, transpose: Matrix) -> Option<Self> {
        if self.is_singular() { Self::damped(transpose) } else { Self::of(transpose) }
    }

    fn damped(block: Matrix) -> Option<Self> {
        let ones = &vec![1.0; block.nrows()];
        let factors = LeastSquares::damped(&block.to_sparse(), [ones, ones], DAMPING, 1)?;
        Some(Self { block, factors })
    }

    pub(super) fn is_singular(&self) -> bool {
        !self.factors.is_regular()
    }

    pub(super) fn apply(&mut self, b: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; b.len()];
        for _ in 0..if self.is_singular() { DAMPED_SOLVES } else { REGULAR_SOLVES } {
            let image = multiply(&self.block, &x);
            let step = self.factors.solve(b.iter().zip(image).map(|(b, image)| b - image));
            x.iter_mut().zip(step).for_each(|(x, step)| *x += step);
        }
        x
    }
}
