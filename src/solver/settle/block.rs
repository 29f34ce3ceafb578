//! A principal block of M, equilibrated and factored in doubles.

use crate::linalg::Factorizer;
use crate::problem::{Lcp, Matrix};
use crate::screen;
use crate::solver::scaling::Scaling;

pub(super) struct Block {
    pub(super) m: Matrix,
    pub(super) scaling: Scaling,
    pub(super) factorizer: Factorizer,
}

impl Block {
    /// The rows and columns `indices`, of which there is at least one.
    pub(super) fn new(problem: &Lcp, indices: &[usize], threads: usize) -> Option<Self> {
        let block = screen::principal(problem.m(), indices);
        let block = Lcp::new(block, &vec![0.0; indices.len()]).ok()?;
        let scaling = Scaling::of(&block);
        let m = screen::map_entries(block.m(), |i, j, m| scaling.rows[i] * m * scaling.columns[j]);
        m.check("M").ok()?;
        Some(Self { m, scaling, factorizer: Factorizer::new(threads) })
    }

    /// The `shift` on the diagonal lets a singular block be factored. Repeated steps take it out again.
    pub(super) fn factored(mut self, shift: f64) -> Option<Self> {
        self.factorizer.factor(&self.m, &vec![shift; self.m.nrows()]).ok().map(|()| self)
    }

    /// The change in x that changes y by `y`, as far as doubles and the block's rank allow.
    pub(super) fn step(&mut self, y: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
        let mut step: Vec<f64> = y.zip(&self.scaling.rows).map(|(y, row)| y * row).collect();
        self.factorizer.solve(&mut step);
        step.iter_mut().zip(&self.scaling.columns).for_each(|(dx, column)| *dx *= column);
        step.iter().all(|dx| dx.is_finite()).then_some(step)
    }
}
