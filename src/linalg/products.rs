//! Products with a dense or sparse matrix, column by column.

use std::ops::Range;

use nalgebra_sparse::CscMatrix;

use super::kernels::vectorized;
use super::pool::in_parallel;
use crate::number::zero_unless;
use crate::problem::{Matrix, Saddle, Storage};

/// Below this many entries, a product is over before another thread has woken.
const THREADED_FROM: usize = 1_000_000;

/// Up to this size, a dense column is added in less time than it takes to guess whether it is needed.
const TINY: usize = 16;

/// One column of a matrix.
#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    Dense(&'a [f64]),
    Sparse(&'a [usize], &'a [f64]),
}

impl Column<'_> {
    pub(crate) fn stored(self) -> usize {
        let (Self::Dense(values) | Self::Sparse(_, values)) = self;
        values.len()
    }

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

    /// The row and the value of the `k`th stored entry.
    #[inline(always)]
    pub(crate) fn stored_entry(self, k: usize) -> Option<(usize, f64)> {
        match self {
            Self::Dense(values) => values.get(k).map(|&value| (k, value)),
            Self::Sparse(rows, values) => rows.get(k).map(|&i| (i, values[k])),
        }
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
    saddle: Option<&'a Saddle>,
    threads: usize,
}

impl<'a> Columns<'a> {
    pub(crate) fn of(m: &'a Matrix) -> Self {
        match m.storage() {
            Storage::Dense(m) => {
                Self { n: m.ncols(), values: m.as_slice(), pattern: None, saddle: None, threads: 1 }
            }
            Storage::Sparse(sparse) => Self { saddle: m.saddle(), ..Self::of_sparse(sparse) },
        }
    }

    pub(crate) fn of_sparse(m: &'a CscMatrix<f64>) -> Self {
        let (n, values) = (m.ncols(), m.values());
        let pattern = (values.len() < n * n).then(|| (m.col_offsets(), m.row_indices()));
        Self { n, values, pattern, saddle: None, threads: 1 }
    }

    /// Lets products use `threads`, if the matrix is dense and large enough to gain.
    pub(crate) fn on(self, threads: usize) -> Self {
        Self { threads: if self.contiguous() < THREADED_FROM { 1 } else { threads }, ..self }
    }

    pub(crate) fn threads(self) -> usize {
        self.threads
    }

    pub(crate) fn saddle(self) -> Option<&'a Saddle> {
        self.saddle
    }

    /// The entries of a program's matrix, as (row, column, value).
    #[inline(always)]
    fn listed(self) -> Option<impl Iterator<Item = (usize, usize, f64)>> {
        let ((_, rows), saddle) = self.pattern.zip(self.saddle)?;
        let entries = rows.iter().zip(&*saddle.columns).zip(self.values);
        Some(entries.map(|((&i, &j), &value)| (i, j as usize, value)))
    }

    pub(crate) fn n(self) -> usize {
        self.n
    }

    /// The number of stored entries.
    pub(crate) fn stored(self) -> usize {
        self.values.len()
    }

    /// The entries that vector instructions can help with: none unless the columns are full.
    pub(crate) fn contiguous(self) -> usize {
        if self.stored() < self.n * self.n { 0 } else { self.stored() }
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

    /// Some rows of column `j` of a matrix whose entries are all [`contiguous`](Self::contiguous).
    pub(crate) fn dense_part(self, j: usize, rows: Range<usize>) -> Column<'a> {
        Column::Dense(&self.values[j * self.n..][rows])
    }

    /// The columns of a matrix with at most `N` rows, filled up with zeros in `room` if they need it.
    #[inline(always)]
    pub(crate) fn padded<const N: usize>(
        self,
        room: &'a mut Option<[[f64; N]; N]>,
    ) -> &'a [[f64; N]] {
        if self.contiguous() == N * N {
            return self.values.as_chunks().0;
        }
        let columns = &mut room.insert([[0.0; N]; N])[..self.n];
        for (j, target) in columns.iter_mut().enumerate() {
            self.column(j).update(target, |target, value| *target = value);
        }
        columns
    }

    /// Calls `visit(row, column, value)` on each stored entry.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize, usize, f64)) {
        if let Some(entries) = self.listed() {
            return entries.for_each(|(i, j, value)| visit(i, j, value));
        }
        for j in 0..self.n {
            self.column(j).for_each(|i, value| visit(i, j, value));
        }
    }

    /// Whether `holds(i, j, mᵢⱼ, mⱼᵢ)` for each stored entry.
    pub(crate) fn all_mirrored(self, holds: impl Fn(usize, usize, f64, f64) -> bool) -> bool {
        let Self { n, values, pattern, .. } = self;
        let Some((starts, rows)) = pattern else {
            // Eight columns at a time use the whole cache line of each mirror image.
            return (0..n).step_by(8).all(|left| {
                (left..n).all(|i| {
                    (left..(left + 8).min(i + 1)).all(|j| {
                        let (below, above) = (values[j * n + i], values[i * n + j]);
                        holds(i, j, below, above) && holds(j, i, above, below)
                    })
                })
            });
        };
        // Columns are visited in order, so the mirror images in any one column are too.
        let mut cursors = starts[..n].to_vec();
        (0..n).all(|j| {
            (starts[j]..starts[j + 1]).all(|k| {
                let i = rows[k];
                let (cursor, end) = (&mut cursors[i], starts[i + 1]);
                while *cursor < end && rows[*cursor] < j {
                    *cursor += 1;
                }
                let is_stored = *cursor < end && rows[*cursor] == j;
                let mirrored = if is_stored { values[*cursor] } else { 0.0 };
                *cursor += usize::from(is_stored);
                holds(i, j, values[k], mirrored)
            })
        })
    }

    pub(crate) fn diagonal(self) -> Vec<f64> {
        // A program's multipliers have none.
        let nonzeros = self.saddle.map_or(self.n, |saddle| saddle.variables);
        (0..self.n).map(|j| if j < nonzeros { self.column(j).entry(j) } else { 0.0 }).collect()
    }

    /// Adds Mx to `y`.
    pub(crate) fn add_product(self, x: &[f64], y: &mut [f64]) {
        match self.listed() {
            Some(entries) => entries.for_each(|(i, j, value)| y[i] += value * x[j]),
            None => self.accumulate(0, x, y, |value, x| value * x),
        }
    }

    /// Adds to each entry of `y` the `term(entry, x)` of its row's entries in the columns from
    /// `first` on. The sums do not depend on the number of threads.
    pub(crate) fn accumulate(
        self,
        first: usize,
        x: &[f64],
        y: &mut [f64],
        term: impl Fn(f64, f64) -> f64 + Sync,
    ) {
        let active = || (first..).zip(x.iter().copied()).filter(|&(_, x)| x != 0.0);
        if self.pattern.is_some() {
            for (j, x) in active() {
                self.column(j).update(y, |y, value| *y += term(value, x));
            }
            return;
        }
        if (1..=TINY).contains(&self.n) {
            let term = |value: f64, x: f64| zero_unless(x != 0.0, term(value, x));
            let columns = self.values[first * self.n..].chunks_exact(self.n);
            return vectorized(
                self.stored(),
                #[inline(always)]
                || {
                    let (groups, rest) = y.as_chunks_mut::<4>();
                    for (k, y) in groups.iter_mut().enumerate() {
                        let mut sums = *y;
                        for (column, &x) in columns.clone().zip(x) {
                            let rows = column.as_chunks::<4>().0[k];
                            sums = std::array::from_fn(|i| sums[i] + term(rows[i], x));
                        }
                        *y = sums;
                    }
                    for (y, i) in rest.iter_mut().zip(4 * groups.len()..) {
                        columns.clone().zip(x).for_each(|(column, &x)| *y += term(column[i], x));
                    }
                },
            );
        }
        let height = self.n.div_ceil(self.threads).max(1);
        in_parallel(self.threads, y, height, |part, y| {
            let (top, length) = (part * height, y.len());
            let column = |j: usize| &self.values[j * self.n + top..][..length];
            vectorized(
                self.stored(),
                #[inline(always)]
                || {
                    // Four columns at a time keep the memory busy, and y in registers.
                    let (mut group, mut count) = ([(&[][..], 0.0); 4], 0);
                    for (j, x) in active() {
                        (group[count], count) = ((column(j), x), (count + 1) % 4);
                        if count > 0 {
                            continue;
                        }
                        let [a, b, c, d] = group;
                        let entries = a.0.iter().zip(b.0).zip(c.0.iter().zip(d.0));
                        for (y, ((&p, &q), (&r, &s))) in y.iter_mut().zip(entries) {
                            *y = *y + term(p, a.1) + term(q, b.1) + term(r, c.1) + term(s, d.1);
                        }
                    }
                    for &(column, x) in &group[..count] {
                        Column::Dense(column).update(y, |y, value| *y += term(value, x));
                    }
                },
            );
        });
    }

    /// Mx + d.
    pub(crate) fn affine(self, x: &[f64], d: &[f64]) -> Vec<f64> {
        let mut y = d.to_vec();
        self.add_product(x, &mut y);
        y
    }

    /// Mx + d, and |M||x| + |d|: the size of each row's terms.
    pub(crate) fn affine_with_sizes(self, x: &[f64], d: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut sizes: Vec<f64> = d.iter().map(|d| d.abs()).collect();
        if self.pattern.is_none() && (self.n <= TINY || self.threads > 1) {
            self.accumulate(0, x, &mut sizes, |value, x| (value * x).abs());
            return (self.affine(x, d), sizes);
        }
        let mut y = d.to_vec();
        if self.pattern.is_none() {
            self.add_product_with_sizes(x, &mut y, &mut sizes);
            return (y, sizes);
        }
        if let Some(entries) = self.listed() {
            for (i, term) in entries.map(|(i, j, value)| (i, value * x[j])) {
                (y[i], sizes[i]) = (y[i] + term, sizes[i] + term.abs());
            }
            return (y, sizes);
        }
        for (j, &x) in x.iter().enumerate().filter(|(_, x)| **x != 0.0) {
            self.column(j).for_each(|i, value| {
                y[i] += value * x;
                sizes[i] += (value * x).abs();
            });
        }
        (y, sizes)
    }

    /// For a dense matrix, in one pass, and with the sums of [`accumulate`](Self::accumulate).
    fn add_product_with_sizes(self, x: &[f64], y: &mut [f64], sizes: &mut [f64]) {
        #[inline(always)]
        fn add<const K: usize>(group: [(&[f64], f64); K], y: &mut [f64], sizes: &mut [f64]) {
            let n = y.len().min(sizes.len());
            let group: [_; K] = std::array::from_fn(|k| (&group[k].0[..n], group[k].1));
            for i in 0..n {
                let (mut sum, mut size) = (y[i], sizes[i]);
                for (column, x) in group {
                    (sum, size) = (sum + column[i] * x, size + (column[i] * x).abs());
                }
                (y[i], sizes[i]) = (sum, size);
            }
        }
        let columns = self.values.chunks_exact(self.n).zip(x.iter().copied());
        let active: Vec<_> = columns.filter(|&(_, x)| x != 0.0).collect();
        vectorized(
            self.n * active.len(),
            #[inline(always)]
            || {
                let (groups, rest) = active.as_chunks::<4>();
                for &group in groups {
                    add(group, y, sizes);
                }
                for &column in rest {
                    add([column], y, sizes);
                }
            },
        );
    }
}

/// Mv, for a square M.
pub fn multiply(m: &Matrix, v: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; m.nrows()];
    Columns::of(m).add_product(v, &mut product);
    product
}
