//! Cholesky and LU of a block that fits in cache, a few columns at a time.
//!
//! faer's kernels are faster per operation, but their first use in a process surveys the caches,
//! which takes as long as several such factorizations.

use crate::linalg::Singular;
use crate::linalg::kernels::{TILE_ROWS, tile, vectorized};
use crate::linalg::products::Column;

const WIDTH: usize = 4;

/// The diagonal entry is the pivot unless another is this many times larger.
const PREFERENCE: f64 = 2.0;

/// Overwrites the lower triangle of the `k` columns of `block`, each `stride` long, with L.
/// `stride` is a multiple of `TILE_ROWS`.
pub(super) fn cholesky(block: &mut [f64], stride: usize, k: usize) -> Result<(), Singular> {
    let mut right: Vec<[f64; WIDTH]> = Vec::with_capacity(k);
    vectorized(
        k * k * k / 8,
        #[inline(always)]
        || {
            for first in (0..k).step_by(WIDTH) {
                let (done, panel) = split(block, stride, first, k);
                right.clear();
                for column in done.chunks_exact(stride) {
                    right.push(std::array::from_fn(|j| column[first + j]));
                }
                for top in (first - first % TILE_ROWS..k).step_by(TILE_ROWS) {
                    subtract_tile(done, panel, stride, top, &right);
                }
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
    let mut right: Vec<[f64; WIDTH]> = Vec::with_capacity(k);
    vectorized(
        k * k * k / 8,
        #[inline(always)]
        || {
            for first in (0..k).step_by(WIDTH) {
                let (done, panel) = split(block, stride, first, k);
                right.clear();
                for top in (0..k).step_by(TILE_ROWS) {
                    subtract_tile(done, panel, stride, top, &right);
                    for row in top..first.min(top + TILE_ROWS) {
                        let below = &done[row * stride..][row + 1..top + TILE_ROWS];
                        let mut known = [0.0; WIDTH];
                        for (known, column) in known.iter_mut().zip(panel.chunks_exact_mut(stride))
                        {
                            *known = column[row];
                            Column::Dense(below).add_to(&mut column[row + 1..], -*known);
                        }
                        right.push(known);
                    }
                }
                for j in first..k.min(first + WIDTH) {
                    choose_pivot(block, stride, j, order);
                    let (_, panel) = split(block, stride, first, k);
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

/// The columns before `first`, and the next few.
#[inline(always)]
fn split(block: &mut [f64], stride: usize, first: usize, k: usize) -> (&[f64], &mut [f64]) {
    let (done, rest) = block.split_at_mut(first * stride);
    (done, &mut rest[..WIDTH.min(k - first) * stride])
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
