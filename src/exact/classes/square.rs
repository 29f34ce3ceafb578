//! A sparse square matrix of rationals.

use std::collections::HashMap;

use nalgebra_sparse::CooMatrix;
use rug::{Integer, Rational};

use crate::budget::{Budget, GaveUp};
use crate::exact::check::whole;
use crate::exact::convert::nearest;
use crate::linalg::markowitz::Sparse;
use crate::problem::{LcpData, Matrix};

pub(super) struct Square {
    /// Each in ascending order of rows, and with no zeros.
    pub columns: Vec<Sparse<Rational>>,
    /// The nearest doubles that have the same pattern.
    pub rounded: Matrix,
}

impl Square {
    pub fn of(data: &LcpData<Rational>) -> Self {
        Self::new(data.n(), data.entries().map(|(i, j, value)| (i, j, value.clone())))
    }

    /// Repeated entries add up.
    pub fn new(n: usize, entries: impl Iterator<Item = (usize, usize, Rational)>) -> Self {
        let mut columns: Vec<Sparse<Rational>> = vec![Vec::new(); n];
        entries.for_each(|(i, j, value)| columns[j].push((i, value)));
        let mut rounded = CooMatrix::new(n, n);
        for (j, column) in columns.iter_mut().enumerate() {
            column.sort_by_key(|(i, _)| *i);
            column
                .dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += &later.1).is_some());
            column.retain(|(_, value)| *value != 0);
            for (i, value) in column {
                let near = nearest(value);
                rounded.push(*i, j, near.abs().clamp(f64::from_bits(1), f64::MAX).copysign(near));
            }
        }
        Self { columns, rounded: rounded.into() }
    }

    pub fn n(&self) -> usize {
        self.columns.len()
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &Rational)> {
        let columns = self.columns.iter().enumerate();
        columns.flat_map(|(j, column)| column.iter().map(move |(i, value)| (*i, j, value)))
    }

    pub fn entry(&self, i: usize, j: usize) -> Rational {
        let column = &self.columns[j];
        column.binary_search_by_key(&i, |(row, _)| *row).map_or(0.into(), |k| column[k].1.clone())
    }

    /// Whether the doubles are all within a relative rounding error, as proofs by margins assume.
    pub fn is_well_rounded(&self) -> bool {
        let mut all = true;
        self.rounded.for_each_nonzero(|_, _, value| all &= (1e-150..1e150).contains(&value.abs()));
        all
    }

    pub fn is_symmetric(&self) -> bool {
        self.entries().all(|(i, j, value)| self.entry(j, i) == *value)
    }

    pub fn transposed(&self) -> Self {
        Self::new(self.n(), self.entries().map(|(i, j, value)| (j, i, value.clone())))
    }

    pub fn with_rows_times(&self, rows: &[Rational]) -> Self {
        Self::new(self.n(), self.entries().map(|(i, j, value)| (i, j, value.clone() * &rows[i])))
    }

    pub fn principal(&self, indices: &[usize]) -> Self {
        let places: &HashMap<usize, usize> = &indices.iter().copied().zip(0..).collect();
        let entries = indices.iter().enumerate().flat_map(|(k, &j)| {
            self.columns[j].iter().filter_map(move |(i, v)| Some((*places.get(i)?, k, v.clone())))
        });
        Self::new(indices.len(), entries)
    }

    /// The vector that has `values` at `indices`, and 0 elsewhere.
    pub fn spread(&self, indices: &[usize], values: Vec<Rational>) -> Vec<Rational> {
        let mut x = vec![Rational::new(); self.n()];
        indices.iter().zip(values).for_each(|(&i, value)| x[i] = value);
        x
    }

    pub fn times(&self, x: &[Rational]) -> Vec<Rational> {
        let mut y = vec![Rational::new(); self.n()];
        for (i, j, value) in self.entries().filter(|(_, j, _)| x[*j] != 0) {
            y[i] += Rational::from(value * &x[j]);
        }
        y
    }

    /// The products xᵢ(Mx)ᵢ.
    pub fn products(&self, x: &[Rational]) -> Vec<Rational> {
        self.times(x).into_iter().zip(x).map(|(y, x)| y * x).collect()
    }

    /// A common denominator, and the dense rows of the numerators over it.
    pub fn whole(&self) -> (Integer, Vec<Vec<Integer>>) {
        let values: Vec<Rational> = self.entries().map(|(.., value)| value.clone()).collect();
        let (common, numerators) = whole(&values);
        let mut rows = vec![vec![Integer::new(); self.n()]; self.n()];
        self.entries().zip(numerators).for_each(|((i, j, _), value)| rows[i][j] = value);
        (common, rows)
    }
}

/// Bareiss's step on part of a row: each entry becomes a minor with one more row and column.
pub(super) fn eliminate(
    row: &mut [Integer],
    top: &[Integer],
    [factor, pivot, previous]: [&Integer; 3],
    budget: &Budget,
) -> Result<(), GaveUp> {
    budget.spend(row.len() as u64 * (100 + u64::from(pivot.significant_bits())))?;
    for (entry, above) in row.iter_mut().zip(top) {
        *entry *= pivot;
        *entry -= factor * above;
        entry.div_exact_mut(previous);
    }
    Ok(())
}
