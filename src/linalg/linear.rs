//! f(x) = Mx + d in doubles.

use super::products::Columns;
use super::{Factorizer, Model, Singular, multiply};
use crate::problem::Matrix;

/// The model of an LCP, on the factorization that suits M.
#[derive(Debug)]
pub struct LinearModel<'a> {
    pub m: &'a Matrix,
    pub d: &'a [f64],
    pub factorizer: &'a mut Factorizer,
}

impl Model<f64> for LinearModel<'_> {
    fn evaluate(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        Some(Columns::of(self.m).affine(x, self.d))
            .filter(|f| f.iter().all(|entry| entry.is_finite()))
    }

    fn factor(
        &mut self,
        _: &[f64],
        by_x: &[f64],
        by_y: &[f64],
        shift: &[f64],
    ) -> Result<(), Singular> {
        self.factorizer.factor_rows(self.m, by_x, by_y, shift)
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        self.factorizer.solve(rhs);
    }

    fn multiply(&self, v: &[f64]) -> Vec<f64> {
        multiply(self.m, v)
    }
}
