//! Inner loops on plain slices, and the way to run them on vector units.

use std::sync::atomic::{AtomicUsize, Ordering};

use pulp::Arch;

use crate::number::larger;

/// Below this many entries, asking the processor for its vector instructions costs more than it gains.
const WIDE_FROM: usize = 16_384;

/// It is asked only once, so this many entries in small kernels repay the question too.
const WIDE_AFTER: usize = 2 * WIDE_FROM;

/// Runs `kernel` with the widest vector instructions at hand. Mark it `#[inline(always)]`, and
/// prefer plain loops in it: what is not inlined runs without them.
#[inline(always)]
pub(crate) fn vectorized<R>(entries: usize, kernel: impl FnOnce() -> R) -> R {
    instructions(entries).dispatch(kernel)
}

/// The vector instructions for a kernel with so many `entries`.
#[inline(always)]
pub(crate) fn instructions(entries: usize) -> Arch {
    // The width changes no result, so a count that threads lose does no harm.
    static DONE: AtomicUsize = AtomicUsize::new(0);
    let done = DONE.load(Ordering::Relaxed);
    if entries < WIDE_FROM && done < WIDE_AFTER {
        DONE.store(done + entries, Ordering::Relaxed);
        return Arch::Scalar;
    }
    Arch::new()
}

/// The sum of the `term` of each row of `columns`. Separate partial sums let the compiler use vector
/// instructions.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "it indexes every column")]
pub(crate) fn sum_of<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    const LANES: usize = 8;
    let (length, mut sums, mut row) = (columns[0].len(), [0.0; LANES], [0.0; N]);
    let mut chunks: [&[[f64; LANES]]; N] = [&[]; N];
    for k in 0..N {
        chunks[k] = &columns[k].as_chunks().0[..length / LANES];
    }
    for at in 0..length / LANES {
        for lane in 0..LANES {
            for k in 0..N {
                row[k] = chunks[k][at][lane];
            }
            sums[lane] += term(row);
        }
    }
    let mut rest = 0.0;
    for i in length - length % LANES..length {
        for k in 0..N {
            row[k] = columns[k][i];
        }
        rest += term(row);
    }
    // In the order in which the halves of a vector are added.
    let [a, b, c, d]: [f64; 4] = std::array::from_fn(|k| sums[k] + sums[k + 4]);
    (a + c) + (b + d) + rest
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    sum_of([&a[..length], b], |[a, b]| a * b)
}

/// The largest |aᵢ| bᵢ that is a number, and at least 0.
pub(crate) fn largest_product(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut most = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        most = std::array::from_fn(|lane| larger(most[lane], a[lane].abs() * b[lane]));
    }
    let most = most.into_iter().fold(0.0, f64::max);
    a_rest.iter().zip(b_rest).fold(most, |most, (&a, &b)| larger(most, a.abs() * b))
}

/// The rows of a [`tile`].
pub(super) const TILE_ROWS: usize = 8;

/// The first rows of `left`, whose columns lie `stride` apart, times `right`, which is given by
/// rows. The product stays in registers until it is complete.
#[inline(always)]
pub(super) fn tile<const WIDTH: usize>(
    left: &[f64],
    stride: usize,
    right: &[[f64; WIDTH]],
) -> [[f64; TILE_ROWS]; WIDTH] {
    let mut sums = [[0.0; TILE_ROWS]; WIDTH];
    for (k, factors) in right.iter().enumerate() {
        let column = &left[k * stride..k * stride + TILE_ROWS];
        for j in 0..WIDTH {
            for i in 0..TILE_ROWS {
                sums[j][i] += column[i] * factors[j];
            }
        }
    }
    sums
}
