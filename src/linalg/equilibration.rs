//! Ruiz's equilibration.

use super::kernels::vectorized;
use super::products::{Column, Columns};
use crate::number::larger;

const MAX_PASSES: usize = 10;

/// It stops when the largest entry of every row and column is within this factor of 1.
const SPREAD: f64 = 2.0;

/// Improves the factors of the `rows` and `columns` of the matrix that has each `column`.
pub(crate) fn equilibrate<'a>(
    rows: &mut [f64],
    columns: &mut [f64],
    column: impl Fn(usize) -> Column<'a>,
) {
    for _ in 0..MAX_PASSES {
        let [in_rows, in_columns] = largest_entries(rows, columns, &column);
        if !(divide_by_roots(rows, &in_rows) | divide_by_roots(columns, &in_columns)) {
            break;
        }
    }
}

/// One factor for a row and its column, which keeps `m` monotone. Also returns the largest scaled
/// entries of the rows and of the columns, as the last pass found them, unless they must be equal.
pub(crate) fn equilibrate_tied(m: Columns<'_>) -> (Vec<f64>, [Vec<f64>; 2]) {
    let (mut factors, mut largest) = (vec![1.0; m.n()], Default::default());
    let mut sizes = vec![0.0; m.n()];
    for _ in 0..MAX_PASSES {
        if m.saddle().is_some() {
            // Each row has the sizes of its column.
            sizes.fill(0.0);
            m.for_each(|i, j, value| sizes[i] = larger(sizes[i], value.abs() * factors[j]));
            sizes.iter_mut().zip(&factors).for_each(|(size, factor)| *size *= factor);
        } else {
            largest = largest_entries(&factors, &factors, |j| m.column(j));
            let both = largest[0].iter().zip(&largest[1]);
            sizes.iter_mut().zip(both).for_each(|(size, (&a, &b))| *size = larger(a, b));
        }
        if !divide_by_roots(&mut factors, &sizes) {
            break;
        }
    }
    (factors, largest)
}

fn largest_entries<'a>(
    rows: &[f64],
    columns: &[f64],
    column: impl Fn(usize) -> Column<'a>,
) -> [Vec<f64>; 2] {
    let (mut in_rows, mut in_columns) = (vec![0.0; rows.len()], vec![0.0; columns.len()]);
    for (j, largest) in in_columns.iter_mut().enumerate() {
        column(j).for_each(|i, value| {
            let size = rows[i] * value.abs() * columns[j];
            (in_rows[i], *largest) = (larger(in_rows[i], size), larger(*largest, size));
        });
    }
    [in_rows, in_columns]
}

/// Returns whether any size was far from 1.
fn divide_by_roots(factors: &mut [f64], sizes: &[f64]) -> bool {
    vectorized(
        sizes.len(),
        #[inline(always)]
        || {
            let mut far = 0_u64;
            for (factor, &size) in factors.iter_mut().zip(sizes) {
                let is_normal = (f64::MIN_POSITIVE..=f64::MAX).contains(&size);
                let size = if is_normal { size } else { 1.0 };
                *factor /= size.sqrt();
                far += u64::from(size < 1.0 / SPREAD) + u64::from(size > SPREAD);
            }
            far > 0
        },
    )
}
