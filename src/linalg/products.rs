//! Products with a dense or sparse matrix, column by column.

use nalgebra_sparse::CscMatrix;

use crate::problem::{Matrix, Storage};

/// Below this many entries, asking the processor for its vector instructions costs more than it gains.
const WIDE_FROM: usize = 2048;

/// Runs `kernel` with the widest vector instructions at hand. Mark it `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<R>(entries: usize, kernel: impl FnOnce() -> R) -> R {
    if entries < WIDE_FROM { kernel() } else { pulp::Arch::new().dispatch(kernel) }
}

/// One column of a matrix.
#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    Dense(&'a [f64]),
    Sparse(&'a [usize], &'a [f64]),
}

impl Column<'_> {
    /// Calls `visit(row, value)` on each stored entry, zero or not.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Dense(values) => {
                values.iter().enumerate().for_each(|(i, &value)| visit(i, value))
            }
            Self::Sparse(rows, values) => {
                rows.iter().zip(values).for_each(|(&i, &value)| visit(i, value))
            }
        }
    }

    /// Calls `update(&mut target[row], value)` on each stored entry.
    #[inline(always)]
    pub(crate) fn update(self, target: &mut [f64], update: impl Fn(&mut f64, f64)) {
        match self {
            Self::Dense(values) => {
                for (target, &value) in target.iter_mut().zip(values) {
                    update(target, value);
                }
            }
            Self::Sparse(rows, values) => {
                for (&i, &value) in rows.iter().zip(values) {
                    update(&mut target[i], value);
                }
            }
        }
    }

    /// Adds `factor` times the column to `target`.
    #[inline(always)]
    pub(crate) fn add_to(self, target: &mut [f64], factor: f64) {
        self.update(target, |target, value| *target += factor * value);
    }

    #[inline(always)]
    pub(crate) fn entry(self, row: usize) -> f64 {
        match self {
            Self::Dense(values) => values[row],
            Self::Sparse(rows, values) => rows.binary_search(&row).map_or(0.0, |k| values[k]),
        }
    }
}

/// A square matrix as plain slices.
#[derive(Clone, Copy)]
pub(crate) struct Columns<'a> {
    n: usize,
    values: &'a [f64],
    /// Where each column starts, and each entry's row. `None` for a dense matrix.
    pattern: Option<(&'a [usize], &'a [usize])>,
}

impl<'a> Columns<'a> {
    pub(crate) fn of(m: &'a Matrix) -> Self {
        match m.storage() {
            Storage::Dense(m) => Self { n: m.ncols(), values: m.as_slice(), pattern: None },
            Storage::Sparse(m) => Self::of_sparse(m),
        }
    }

    pub(crate) fn of_sparse(m: &'a CscMatrix<f64>) -> Self {
        Self { n: m.ncols(), values: m.values(), pattern: Some((m.col_offsets(), m.row_indices())) }
    }

    pub(crate) fn n(self) -> usize {
        self.n
    }

    /// The number of stored entries.
    pub(crate) fn stored(self) -> usize {
        self.values.len()
    }

    /// Whether a stored `value` belongs to the pattern. A sparse matrix keeps its stored zeros, so
    /// that the pattern stays the same when the values change.
    pub(crate) fn is_structural(self, value: f64) -> bool {
        value != 0.0 || self.stored() < self.n * self.n
    }

    #[inline(always)]
    pub(crate) fn column(self, j: usize) -> Column<'a> {
        match self.pattern {
            None => Column::Dense(&self.values[j * self.n..][..self.n]),
            Some((starts, rows)) => {
                let range = starts[j]..starts[j + 1];
                Column::Sparse(&rows[range.clone()], &self.values[range])
            }
        }
    }

    /// Calls `visit(row, column, value)` on each stored entry.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize, usize, f64)) {
        for j in 0..self.n {
            self.column(j).for_each(|i, value| visit(i, j, value));
        }
    }

    pub(crate) fn diagonal(self) -> Vec<f64> {
        (0..self.n).map(|j| self.column(j).entry(j)).collect()
    }

    /// Adds Mx to `y`.
    pub(crate) fn add_product(self, x: &[f64], y: &mut [f64]) {
        vectorized(
            self.stored(),
            #[inline(always)]
            || {
                for (j, &x) in x.iter().enumerate() {
                    if x != 0.0 {
                        self.column(j).add_to(y, x);
                    }
                }
            },
        );
    }

    /// Mx + d.
    pub(crate) fn affine(self, x: &[f64], d: &[f64]) -> Vec<f64> {
        let mut y = d.to_vec();
        self.add_product(x, &mut y);
        y
    }

    /// Mx + d, and |M||x| + |d|: the size of each row's terms.
    pub(crate) fn affine_with_sizes(self, x: &[f64], d: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut y = d.to_vec();
        let mut sizes: Vec<f64> = d.iter().map(|d| d.abs()).collect();
        vectorized(
            self.stored(),
            #[inline(always)]
            || {
                for (j, &x) in x.iter().enumerate() {
                    if x != 0.0 {
                        self.column(j).add_to(&mut y, x);
                        self.column(j).update(&mut sizes, |size, value| *size += (value * x).abs());
                    }
                }
            },
        );
        (y, sizes)
    }
}

/// Mv, for a square M.
pub fn multiply(m: &Matrix, v: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; m.nrows()];
    Columns::of(m).add_product(v, &mut product);
    product
}
