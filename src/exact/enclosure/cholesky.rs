//! A lower bound on the eigenvalues of a sparse symmetric matrix, by Rump's shifted factorization.
//!
//! If Cholesky's method in doubles runs through on A − sI, then LLᵀ = A − sI + E with |E| ≤ γ|L||Lᵀ|,
//! where γ is about the unit roundoff times the longest row of L. So no eigenvalue is below s − ‖E‖.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::interval::{Interval, Row, sum_above};
use crate::budget::{Budget, GaveUp};
use crate::memory;

/// The first shift, for each row. It is above the rounding of most factors.
const SHIFT_FOR_A_ROW: f64 = f64::EPSILON;
/// More than all underflows can add to E, for a diagonal of about 1.
const UNDERFLOW: f64 = 1e-280;

/// The entries of a column from the diagonal down.
type Column = Vec<(usize, f64)>;

/// A positive bound for every symmetric matrix in `rows`, whose diagonal is about 1. It aims at `wanted`.
pub(super) fn least_eigenvalue(
    rows: &[Row],
    wanted: f64,
    budget: &Budget,
) -> Result<Option<f64>, GaveUp> {
    let places = places(rows)?;
    let mut allowed = SHIFT_FOR_A_ROW * (rows.len() + 100) as f64;
    for _ in 0..2 {
        let shift = 2.0 * wanted + allowed;
        let (columns, uncertainty) = shifted(rows, &places, shift);
        let Some(factor) = factor(columns, budget)? else { break };
        let error = sum_above(uncertainty, rounding(&factor));
        let bound = -sum_above(-shift, error);
        if bound > wanted.max(0.0) {
            return Ok(Some(bound));
        }
        allowed = 2.0 * error;
    }
    Ok(None)
}

/// The place of each variable in an order that keeps L sparse. Any other would prove the same.
fn places(rows: &[Row]) -> Result<Vec<usize>, GaveUp> {
    let (n, mut starts, mut indices) = (rows.len(), vec![0], Vec::new());
    for row in rows {
        let start = indices.len();
        indices.extend(row.iter().map(|entry| entry.0));
        indices[start..].sort_unstable();
        starts.push(indices.len());
    }
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, &indices);
    let request = amd::order_scratch::<usize>(n, indices.len());
    let mut scratch = MemBuffer::try_new(request).map_err(|_| GaveUp::Memory)?;
    let (mut order, mut places) = (vec![0; n], vec![0; n]);
    amd::order(&mut order, &mut places, pattern, Default::default(), MemStack::new(&mut scratch))
        .map_err(|_| GaveUp::Memory)?;
    order.iter().enumerate().for_each(|(place, &i)| places[i] = place);
    Ok(places)
}

/// The lower triangle of the midpoints less `shift`, and a bound on the norm of what they leave out.
fn shifted(rows: &[Row], places: &[usize], shift: f64) -> (Vec<Column>, f64) {
    let (mut columns, mut radii) = (vec![Column::new(); rows.len()], vec![0.0; rows.len()]);
    for (row, &j) in rows.iter().zip(places) {
        for (i, entry) in row.iter().map(|&(i, entry)| (places[i], entry)).filter(|it| it.0 >= j) {
            let entry = if i == j { entry + Interval::point(-shift) } else { entry };
            columns[j].push((i, entry.mid));
            radii[j] = sum_above(radii[j], entry.radius);
            if i != j {
                radii[i] = sum_above(radii[i], entry.radius);
            }
        }
    }
    (columns, largest(radii))
}

/// L, column by column, unless a pivot is not positive.
fn factor(mut columns: Vec<Column>, budget: &Budget) -> Result<Option<Vec<Column>>, GaveUp> {
    let n = columns.len();
    let (mut work, mut last_seen) = (vec![0.0; n], vec![usize::MAX; n]);
    // For each row, the columns whose next entry is in it, and the place of that entry.
    let mut waiting = vec![Vec::<(usize, usize)>::new(); n];
    let (mut bytes, mut granted) = (0, 0);
    for j in 0..n {
        budget.check_limits()?;
        let mut pattern = Vec::new();
        let mut add = |entries: &[(usize, f64)], factor: f64| {
            for &(i, entry) in entries {
                if last_seen[i] != j {
                    (last_seen[i], work[i]) = (j, 0.0);
                    pattern.push(i);
                }
                work[i] += factor * entry;
            }
        };
        add(&columns[j], 1.0);
        for (k, at) in std::mem::take(&mut waiting[j]) {
            add(&columns[k][at..], -columns[k][at].1);
            columns[k].get(at + 1).inspect(|next| waiting[next.0].push((k, at + 1)));
        }
        let pivot = work[j].sqrt();
        if !(last_seen[j] == j && pivot > 0.0 && pivot.is_finite()) {
            return Ok(None);
        }
        bytes += pattern.len() * size_of::<(usize, f64)>();
        if bytes > granted {
            memory::fits(bytes / 2).then_some(()).ok_or(GaveUp::Memory)?;
            granted = bytes + bytes / 2;
        }
        pattern.sort_unstable();
        let entry = |&i: &usize| (i, if i == j { pivot } else { work[i] / pivot });
        columns[j] = pattern.iter().map(entry).collect();
        pattern.get(1).inspect(|&&next| waiting[next].push((j, 1)));
    }
    Ok(Some(columns))
}

/// A bound on ‖E‖. ε is twice the unit roundoff, which covers the rounding of these sums too.
fn rounding(factor: &[Column]) -> f64 {
    let (mut sums, mut lengths) = (vec![0.0; factor.len()], vec![0.0; factor.len()]);
    for column in factor {
        let total: f64 = column.iter().map(|entry| entry.1.abs()).sum();
        for &(i, entry) in column {
            sums[i] += entry.abs() * total;
            lengths[i] += 1.0;
        }
    }
    (largest(lengths) + 2.0) * f64::EPSILON * largest(sums) + UNDERFLOW
}

/// NaN if any entry is.
fn largest(values: Vec<f64>) -> f64 {
    values.into_iter().fold(0.0, |most, it| if it > most || it.is_nan() { it } else { most })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// The Laplacian of a ring has the least eigenvalue 0, so this has `least`, up to `radius`.
    fn bound(n: usize, least: f64, radius: f64, wanted: f64) -> Option<f64> {
        let row = |i: usize| {
            let beside = [(i + 1) % n, (i + n - 1) % n].map(|j| (j, Interval::point(-0.5)));
            beside.into_iter().chain([(i, Interval { mid: 1.0 + least, radius })]).collect()
        };
        let rows: Vec<Row> = (0..n).map(row).collect();
        least_eigenvalue(&rows, wanted, &Budget::of_time(Duration::MAX)).unwrap()
    }

    #[test]
    fn a_bound_is_below_the_least_eigenvalue_and_none_is_found_for_a_singular_member() {
        for n in [3, 10, 1000] {
            for least in [1.0, 2_f64.powi(-20), 2_f64.powi(-36)] {
                let found = bound(n, least, 0.0, least / 4.0).unwrap();
                assert!(least / 4.0 < found && found < least, "{n} {least} {found}");
                assert_eq!(bound(n, least, least, 0.0), None, "{n} {least}");
            }
            for least in [0.0, -f64::EPSILON, -0.1, f64::NAN] {
                assert_eq!(bound(n, least, 0.0, 0.0), None, "{n} {least}");
            }
        }
    }
}
