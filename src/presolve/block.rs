//! A principal block of M, equilibrated and factored in doubles.

use super::Scaling;
use crate::linalg::Factorizer;
use crate::problem::{Lcp, Matrix};
use crate::structure;

pub(crate) struct Block {
    pub(crate) m: Matrix,
    pub(crate) scaling: Scaling,
    pub(crate) factorizer: Factorizer,
}

impl Block {
    /// The rows and columns `indices`, of which there is at least one.
    pub(crate) fn new(problem: &Lcp, indices: &[usize], threads: usize) -> Option<Self> {
        let block = structure::principal(problem.m(), indices);
        let block = Lcp::new(block, &vec![0.0; indices.len()]).ok()?;
        let scaling = Scaling::of(&block);
        let m = block.into_m().scaled(&scaling.rows, &scaling.columns);
        m.check("M").ok()?;
        Some(Self { m, scaling, factorizer: Factorizer::new(threads) })
    }

    /// The change in x that changes y by `y`, as far as doubles and the block's rank allow.
    pub(crate) fn step(&mut self, y: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
        let mut step: Vec<f64> = y.zip(&self.scaling.rows).map(|(y, row)| y * row).collect();
        self.factorizer.solve(&mut step);
        step.iter_mut().zip(&self.scaling.columns).for_each(|(dx, column)| *dx *= column);
        step.iter().all(|dx| dx.is_finite()).then_some(step)
    }
}

/// The problem of the variables `indices` alone, with its constants taken from `d`.
pub(crate) fn subproblem(problem: &Lcp, indices: &[usize], d: &[f64]) -> Option<Lcp> {
    let part = |values: &[f64]| indices.iter().map(|&i| values[i]).collect::<Vec<f64>>();
    let own = Lcp::new(structure::principal(problem.m(), indices), &part(d)).ok()?;
    own.with_bounds(&part(problem.lower()), &part(problem.upper())).ok()
}
