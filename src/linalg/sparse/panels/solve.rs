//! Substitution with the factors.

use super::{Panels, thin};
use crate::linalg::kernels::vectorized;

/// The columns that one pass over a panel's rows serves, and the rows of one vector.
const AT_ONCE: usize = 4;

impl Panels {
    /// Overwrites `x` with the solution.
    pub(in crate::linalg::sparse) fn solve(&mut self, x: &mut [f64]) {
        let first_wide = self.first_wide();
        let Self { panels, runs, rows, values, mirror, inverses, gathered, .. } = self;
        let (rows, lower, inverses) = (&rows[..], &values[..], &inverses[..]);
        let upper = if mirror.is_empty() { lower } else { mirror };
        let wide = &panels[first_wide..];
        thin::forward(runs, rows, lower, x);
        vectorized(
            lower.len(),
            #[inline(always)]
            || {
                for &panel in wide {
                    let (_, width, height) = panel.shape();
                    let (rows, gathered) = (panel.rows(rows), &mut gathered[..height]);
                    for (entry, &i) in gathered.iter_mut().zip(rows) {
                        *entry = x[i as usize];
                    }
                    for j in (0..width).step_by(AT_ONCE) {
                        let (values, x) =
                            (&lower[panel.values_at + j * height + j..], &mut gathered[j..]);
                        match width - j {
                            1 => forward::<1>(values, height, x),
                            2 => forward::<2>(values, height, x),
                            3 => forward::<3>(values, height, x),
                            _ => forward::<AT_ONCE>(values, height, x),
                        }
                    }
                    for (&entry, &i) in gathered.iter().zip(rows) {
                        x[i as usize] = entry;
                    }
                }
                for &panel in wide.iter().rev() {
                    let (first, width, height) = panel.shape();
                    let (rows, gathered) = (panel.rows(rows), &mut gathered[..height]);
                    for (entry, &i) in gathered.iter_mut().zip(rows) {
                        *entry = x[i as usize];
                    }
                    for j in (0..width.div_ceil(AT_ONCE)).rev().map(|group| group * AT_ONCE) {
                        let (values, x) =
                            (&upper[panel.values_at + j * height + j..], &mut gathered[j..]);
                        let inverses = &inverses[first + j..];
                        match width - j {
                            1 => backward::<1>(values, height, inverses, x),
                            2 => backward::<2>(values, height, inverses, x),
                            3 => backward::<3>(values, height, inverses, x),
                            _ => backward::<AT_ONCE>(values, height, inverses, x),
                        }
                    }
                    x[first..first + width].copy_from_slice(&gathered[..width]);
                }
            },
        );
        thin::backward(runs, rows, upper, inverses, x);
    }
}

/// `N` columns that lie `stride` apart, from the row of the first pivot down.
#[inline(always)]
fn columns<const N: usize>(values: &[f64], stride: usize, length: usize) -> [&[f64]; N] {
    let mut columns = [&values[..0]; N];
    for k in 0..N {
        columns[k] = &values[k * stride..][..length];
    }
    columns
}

#[inline(always)]
fn forward<const N: usize>(values: &[f64], stride: usize, x: &mut [f64]) {
    let (columns, mut known) = (columns::<N>(values, stride, x.len()), [0.0; N]);
    for j in 0..N {
        let mut sum = x[j];
        for k in 0..j {
            sum -= columns[k][j] * known[k];
        }
        known[j] = sum;
    }
    x[..N].copy_from_slice(&known);
    let mut top = N;
    while top + AT_ONCE <= x.len() {
        let mut sums = [0.0; AT_ONCE];
        sums.copy_from_slice(&x[top..top + AT_ONCE]);
        for k in 0..N {
            let column = &columns[k][top..top + AT_ONCE];
            for i in 0..AT_ONCE {
                sums[i] -= column[i] * known[k];
            }
        }
        x[top..top + AT_ONCE].copy_from_slice(&sums);
        top += AT_ONCE;
    }
    for i in top..x.len() {
        let mut sum = x[i];
        for k in 0..N {
            sum -= columns[k][i] * known[k];
        }
        x[i] = sum;
    }
}

#[inline(always)]
fn backward<const N: usize>(values: &[f64], stride: usize, inverses: &[f64], x: &mut [f64]) {
    let (columns, mut end) = (columns::<N>(values, stride, x.len()), x.len());
    let (mut lanes, mut sums) = ([[0.0; AT_ONCE]; N], [0.0; N]);
    // The rows that were found last come last.
    while !(end - N).is_multiple_of(AT_ONCE) {
        end -= 1;
        for k in 0..N {
            sums[k] += columns[k][end] * x[end];
        }
    }
    while end >= N + AT_ONCE {
        end -= AT_ONCE;
        let known = &x[end..end + AT_ONCE];
        for k in 0..N {
            let column = &columns[k][end..end + AT_ONCE];
            for i in 0..AT_ONCE {
                lanes[k][i] += column[i] * known[i];
            }
        }
    }
    let mut found = [0.0; N];
    for j in (0..N).rev() {
        let [a, b, c, d] = lanes[j];
        found[j] = x[j] * inverses[j] - sums[j] - ((a + c) + (b + d));
        for i in (j + 1..N).rev() {
            found[j] -= columns[j][i] * found[i];
        }
    }
    x[..N].copy_from_slice(&found);
}
