//! Cholesky and LU of a block that fits in cache, a few columns at a time.
//!
//! faer's kernels are faster per operation, but their first use in a process surveys the caches,
//! which takes as long as several such factorizations.

use std::ops::Range;

use crate::linalg::Singular;
use crate::linalg::kernels::{TILE_ROWS, tile, vectorized};
use crate::linalg::products::Column;

const WIDTH: usize = 4;

/// So many panels take their turns with the same rows of L, while those are in the nearest cache.
const PANELS: usize = 4;
const BAND: usize = PANELS * WIDTH;

/// For each panel, its entries in the rows of U or of Lᵀ that are known.
type Rights = [Vec<[f64; WIDTH]>; PANELS];

/// The diagonal entry is the pivot unless another is this many times larger.
const PREFERENCE: f64 = 2.0;

/// Overwrites the lower triangle of the `k` columns of `block`, each `stride` long, with L.
/// `stride` is a multiple of `TILE_ROWS`.
pub(super) fn cholesky(block: &mut [f64], stride: usize, k: usize) -> Result<(), Singular> {
    let mut rights: Rights = std::array::from_fn(|_| Vec::with_capacity(k));
    vectorized(
        k * k * k / 8,
        #[inline(always)]
        || {
            for first in (0..k).step_by(WIDTH) {
                let (done, panels) = unapplied(block, stride, first, k);
                let parts = panels.len().div_ceil(WIDTH * stride);
                for (part, right) in rights[..parts].iter_mut().enumerate() {
                    let row =
                        |column: &[f64]| std::array::from_fn(|j| column[first + part * WIDTH + j]);
                    right.clear();
                    right.extend(done.chunks_exact(stride).map(row));
                }
                for top in (first - first % TILE_ROWS..k).step_by(TILE_ROWS) {
                    for (panel, right) in panels.chunks_mut(WIDTH * stride).zip(&rights) {
                        subtract_tile(done, panel, stride, top, right);
                    }
                }
                let panel = columns(block, stride, first, k);
                for j in first..first + panel.len() / stride {
                    let (column, rest) = panel[(j - first) * stride..].split_at_mut(stride);
                    if !(column[j] > 0.0 && column[j].is_finite()) {
                        return Err(Singular);
                    }
                    let inverse = 1.0 / column[j].sqrt();
                    column[j..].iter_mut().for_each(|entry| *entry *= inverse);
                    for (i, other) in (j + 1..).zip(rest.chunks_exact_mut(stride)) {
                        Column::Dense(&column[i..]).add_to(&mut other[i..], -column[i]);
                    }
                }
            }
            Ok(())
        },
    )
}

/// Overwrites `block` with L and U, and permutes `order` as its rows. A zero pivot stays on the
/// diagonal.
pub(super) fn lu(block: &mut [f64], stride: usize, order: &mut [usize]) {
    let k = order.len();
    let mut rights: Rights = std::array::from_fn(|_| Vec::with_capacity(k));
    vectorized(
        k * k * k / 8,
        #[inline(always)]
        || {
            for first in (0..k).step_by(WIDTH) {
                let (done, panels) = unapplied(block, stride, first, k);
                let from = first - done.len() / stride;
                rights.iter_mut().for_each(Vec::clear);
                for top in (from..k).step_by(TILE_ROWS) {
                    for (panel, right) in panels.chunks_mut(WIDTH * stride).zip(&mut rights) {
                        subtract_tile(done, panel, stride, top, right);
                        if top < first {
                            let corner = &done[(top - from) * stride..];
                            substitute(
                                corner,
                                panel,
                                stride,
                                top..first.min(top + TILE_ROWS),
                                right,
                            );
                        }
                    }
                }
                for j in first..k.min(first + WIDTH) {
                    choose_pivot(block, stride, j, order);
                    let panel = columns(block, stride, first, k);
                    let (column, rest) = panel[(j - first) * stride..].split_at_mut(stride);
                    let (pivot, below) = (column[j], &mut column[j + 1..k]);
                    below.iter_mut().for_each(|entry| *entry /= pivot);
                    for other in rest.chunks_exact_mut(stride) {
                        let factor = -other[j];
                        Column::Dense(below).add_to(&mut other[j + 1..], factor);
                    }
                }
            }
        },
    );
}

/// The columns of the panel that starts at `first`.
#[inline(always)]
fn columns(block: &mut [f64], stride: usize, first: usize, k: usize) -> &mut [f64] {
    &mut block[first * stride..k.min(first + WIDTH) * stride]
}

/// The columns of L that the panel at `first` has yet to see, and the panels to show them to. Those
/// of earlier bands go to a whole band at once.
#[inline(always)]
fn unapplied(block: &mut [f64], stride: usize, first: usize, k: usize) -> (&[f64], &mut [f64]) {
    let (from, width) =
        if first.is_multiple_of(BAND) { (0, BAND) } else { (first - first % BAND, WIDTH) };
    let (done, rest) = block.split_at_mut(first * stride);
    (&done[from * stride..], &mut rest[..width.min(k - first) * stride])
}

/// Turns some `rows` at the top of a tile of `panel` into those of U, and adds them to `right`. `corner`
/// starts with the column of L of the first.
#[inline(always)]
fn substitute(
    corner: &[f64],
    panel: &mut [f64],
    stride: usize,
    rows: Range<usize>,
    right: &mut Vec<[f64; WIDTH]>,
) {
    let (top, mut by_rows) = (rows.start, [[0.0; WIDTH]; TILE_ROWS]);
    for (j, column) in panel.chunks_exact(stride).take(WIDTH).enumerate() {
        by_rows
            .iter_mut()
            .zip(&column[top..][..TILE_ROWS])
            .for_each(|(row, &entry)| row[j] = entry);
    }
    for pivot in 0..rows.len().min(TILE_ROWS) {
        let (known, column) = (by_rows[pivot], &corner[pivot * stride + top..][..TILE_ROWS]);
        for i in pivot + 1..TILE_ROWS {
            by_rows[i] = std::array::from_fn(|j| by_rows[i][j] - column[i] * known[j]);
        }
        right.push(known);
    }
    for (j, column) in panel.chunks_exact_mut(stride).take(WIDTH).enumerate() {
        column[top..][..TILE_ROWS]
            .iter_mut()
            .zip(&by_rows)
            .for_each(|(entry, row)| *entry = row[j]);
    }
}

#[inline(always)]
fn subtract_tile(
    done: &[f64],
    panel: &mut [f64],
    stride: usize,
    top: usize,
    right: &[[f64; WIDTH]],
) {
    if !right.is_empty() {
        let sums = tile(&done[top..], stride, right);
        for (column, sums) in panel.chunks_exact_mut(stride).zip(sums) {
            let rows = &mut column[top..top + TILE_ROWS];
            (0..TILE_ROWS).for_each(|i| rows[i] -= sums[i]);
        }
    }
}

#[inline(always)]
fn choose_pivot(block: &mut [f64], stride: usize, j: usize, order: &mut [usize]) {
    let column = &block[j * stride..][..order.len()];
    let limit = PREFERENCE * column[j].abs();
    if column[j..].iter().fold(false, |any, entry| any | (entry.abs() > limit)) {
        let larger =
            |best: usize, i: usize| if column[i].abs() > column[best].abs() { i } else { best };
        let pivot = (j..order.len()).fold(j, larger);
        order.swap(j, pivot);
        block.chunks_exact_mut(stride).for_each(|column| column.swap(j, pivot));
    }
}
