//! Facts about M, in doubles: its blocks and its class. They guide the tests of answers and of classes.

mod blocks;
mod definite;
mod dominance;
mod minor;
mod repeats;
mod row_search;
mod rows;
mod semidefinite;

use nalgebra_sparse::{CooMatrix, CscMatrix};

pub(crate) use blocks::{breadth, connected_parts, irreducible_blocks};
pub(crate) use definite::Symmetric;
pub(crate) use dominance::dominance_weights;
pub(crate) use minor::negative_minor;
pub(crate) use repeats::repeated_rows;
#[cfg(feature = "exact")]
pub(crate) use rows::along_pairs;
pub(crate) use rows::row_scalings;
pub(crate) use semidefinite::is_semidefinite;

use crate::linalg::products::Columns;
use crate::problem::{Matrix, from_columns};

/// What cancels to this fraction of its terms counts as zero.
const ROUNDING: f64 = 1e-12;

/// The rows and columns `indices` of `m`, in that order.
pub(crate) fn principal(m: &Matrix, indices: &[usize]) -> Matrix {
    let (m_columns, k) = (Columns::of(m), indices.len());
    // A table of all places would cost a small block more than the search does.
    if !indices.is_sorted() || 8 * k < m.nrows() {
        return submatrix(m, indices, indices);
    }
    let mut places = vec![usize::MAX; m.nrows()];
    indices.iter().enumerate().for_each(|(place, &i)| places[i] = place);
    let (mut starts, mut end) = (Vec::with_capacity(k + 1), 0);
    // Every entry is written, and the next overwrites it unless it is kept.
    let room = 1 + match m_columns.contiguous() {
        0 => indices.iter().map(|&j| m_columns.column(j).stored()).sum(),
        _ => m.values().iter().filter(|&&value| value != 0.0).count().min(k * k),
    };
    let (mut rows, mut values) = (vec![0; room], vec![0.0; room]);
    starts.push(0);
    for &j in indices {
        m_columns.column(j).for_each(|i, value| {
            (rows[end], values[end]) = (places[i], value);
            end += usize::from((value != 0.0) & (places[i] < k));
        });
        starts.push(end);
    }
    rows.truncate(end);
    values.truncate(end);
    let mut block: Matrix =
        from_columns(k, starts, rows, values).expect("a block of a valid matrix is valid").into();
    if let Some(saddle) = m.saddle() {
        block.mark_as_saddle(indices.partition_point(|&i| i < saddle.variables));
    }
    block
}

pub(crate) fn submatrix(m: &Matrix, rows: &[usize], columns: &[usize]) -> Matrix {
    let mut places: Vec<(usize, usize)> = rows.iter().copied().zip(0..).collect();
    places.sort_unstable();
    let mut block = CooMatrix::new(rows.len(), columns.len());
    for (k, &j) in columns.iter().enumerate() {
        Columns::of(m).column(j).for_each(|i, value| {
            if value != 0.0
                && let Ok(found) = places.binary_search_by_key(&i, |place| place.0)
            {
                block.push(places[found].1, k, value);
            }
        });
    }
    block.into()
}

/// The matrix with `change(row, column, value)` in place of each nonzero of `m`.
pub(crate) fn map_entries(m: &Matrix, change: impl Fn(usize, usize, f64) -> f64) -> Matrix {
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for j in 0..m.ncols() {
        Columns::of(m).column(j).for_each(|i, value| {
            if value != 0.0 {
                rows.push(i);
                values.push(change(i, j, value));
            }
        });
        starts.push(rows.len());
    }
    let changed = CscMatrix::try_from_csc_data(m.nrows(), m.ncols(), starts, rows, values);
    changed.expect("the pattern is that of a valid matrix").into()
}

/// Whether each irreducible block is diagonally dominant for some weights, which makes M a P matrix.
pub(crate) fn is_dominant_by_blocks(m: &Matrix) -> bool {
    irreducible_blocks(m).iter().all(|block| match block[..] {
        [i] => Columns::of(m).column(i).entry(i) > 0.0,
        _ => dominance_weights(&principal(m, block)).is_some(),
    })
}

/// Whether an equilibrated M is positive semidefinite up to rounding, with its rows in some units.
pub(crate) fn is_monotone_in_some_units(m: &Matrix, may_go_on: &dyn Fn() -> bool) -> bool {
    is_monotone(m, &rows::by_pairs(m))
        || connected_parts(m).iter().all(|part| {
            let m = &principal(m, part);
            let holds = |rows: Vec<f64>| may_go_on() && is_monotone(m, &rows);
            holds(vec![1.0; part.len()])
                || (may_go_on() && holds(rows::by_pairs(m)))
                || match part.len() <= row_search::MAX_SIZE {
                    true => row_search::row_factors(m, may_go_on).is_some_and(holds),
                    false => may_go_on() && row_scalings(m).any(holds),
                }
        })
}

/// Whether diag(`rows`) M is positive semidefinite up to rounding.
pub(crate) fn is_monotone(m: &Matrix, rows: &[f64]) -> bool {
    if !rows.iter().all(|row| row.is_normal()) {
        return false;
    }
    let mut upper = Vec::new();
    m.for_each_nonzero(|i, j, value| {
        let (here, there) = (rows[i] * value, rows[j] * Columns::of(m).column(i).entry(j));
        if (i <= j || there == 0.0) && (here + there).abs() > ROUNDING * here.abs() {
            upper.push((i.min(j), i.max(j), here + there));
        }
    });
    Symmetric::new(m.nrows(), &upper).is_some_and(|sum| sum.is_nearly_semidefinite())
}
