//! The linear complementarity problem.

use nalgebra::DVector;

use super::{Bounds, Matrix};
use crate::error::{Result, check_size, check_vector};
use crate::number::max_abs;

/// Find x ≥ 0 with y = Mx + d ≥ 0 and xᵀy = 0.
///
/// [With bounds](Self::with_bounds): find l ≤ x ≤ u such that yᵢ ≥ 0 where xᵢ = lᵢ, yᵢ ≤ 0 where
/// xᵢ = uᵢ, and yᵢ = 0 where xᵢ lies between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Lcp {
    m: Matrix,
    d: Vec<f64>,
    bounds: Bounds,
}

impl Lcp {
    /// The problem of a square, finite `m` and a finite `d` of the same size.
    ///
    /// A vector is anything that iterates over `&f64`: `&DVector`, `&Vec`, a slice, `&[1.0, 2.0]`.
    pub fn new<'a>(m: impl Into<Matrix>, d: impl IntoIterator<Item = &'a f64>) -> Result<Self> {
        let (m, d): (Matrix, Vec<f64>) = (m.into(), d.into_iter().copied().collect());
        m.check("M")?;
        check_vector("d", &d, m.nrows())?;
        Ok(Self { bounds: Bounds::nonnegative(d.len()), m: m.compacted(), d })
    }

    /// Replaces x ≥ 0 by `lower` ≤ x ≤ `upper`. A bound of size 1e20 or more stands for none.
    pub fn with_bounds<'a>(
        mut self,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<Self> {
        self.bounds = Bounds::new(self.n(), lower, upper)?;
        Ok(self)
    }

    /// The number of variables.
    pub fn n(&self) -> usize {
        self.d.len()
    }

    /// The matrix M.
    pub fn m(&self) -> &Matrix {
        &self.m
    }

    /// The vector d.
    pub fn d(&self) -> &[f64] {
        &self.d
    }

    /// The lower bounds, with −∞ for none.
    pub fn lower(&self) -> &[f64] {
        &self.bounds.lower
    }

    /// The upper bounds, with ∞ for none.
    pub fn upper(&self) -> &[f64] {
        &self.bounds.upper
    }

    #[doc(hidden)]
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// y = Mx + d.
    pub fn y<'a>(&self, x: impl IntoIterator<Item = &'a f64>) -> Result<DVector<f64>> {
        let x: Vec<f64> = x.into_iter().copied().collect();
        check_vector("x", &x, self.n())?;
        Ok(self.slack(&x).into())
    }

    /// ‖min(x, Mx + d)‖∞ / (1 + ‖d‖∞), which the tolerance bounds in every solved answer.
    ///
    /// With bounds, x − clamp(x − y, lower, upper) takes the place of the minimum.
    pub fn residual<'a>(&self, x: impl IntoIterator<Item = &'a f64>) -> Result<f64> {
        let x: Vec<f64> = x.into_iter().copied().collect();
        Ok(self.residual_of(&x, self.y(&x)?.as_slice()))
    }

    /// Mx + d, summed so well that a large x cannot fake or hide a residual.
    pub(crate) fn slack(&self, x: &[f64]) -> Vec<f64> {
        self.slack_with(x, &self.d)
    }

    /// Mx plus other constants, in compensated sums.
    pub(crate) fn slack_with(&self, x: &[f64], d: &[f64]) -> Vec<f64> {
        super::slack::slack(&self.m, x, d, self.residual_scale())
    }

    pub(crate) fn residual_of(&self, x: &[f64], y: &[f64]) -> f64 {
        self.bounds.largest_violation(x, y) / self.residual_scale()
    }

    pub(crate) fn residual_scale(&self) -> f64 {
        1.0 + max_abs(self.d.iter().copied())
    }

    pub(crate) fn into_m(self) -> Matrix {
        self.m
    }

    pub(crate) fn set_d(&mut self, d: Vec<f64>) -> Result<()> {
        check_vector("d", &d, self.n())?;
        self.d = d;
        Ok(())
    }

    pub(crate) fn set_m(&mut self, m: Matrix) -> Result<()> {
        check_size("the number of rows of M", m.nrows(), self.n())?;
        m.check("M")?;
        self.m = m.compacted();
        Ok(())
    }

    /// Notes that these are the conditions of a program with so many `variables`.
    pub(crate) fn of_program(mut self, variables: usize) -> Self {
        self.m.mark_as_saddle(variables);
        self
    }

    pub(crate) fn set_bounds(&mut self, bounds: Bounds) {
        self.bounds = bounds;
    }
}
