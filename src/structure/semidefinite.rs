//! Whether a symmetric matrix is positive semidefinite: exactly if its numbers are exact, and
//! otherwise to within their rounding.

use super::definite::Symmetric;
use crate::number::{DoubleDouble, Field, Real, Residue, Tracked};
use crate::problem::{Uncertainty, compress};

/// So many roundings of each entry cover those of the data and of a Cholesky factor.
const ENTRY_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The multiplications that exact elimination may take, and so many more for each entry.
const EXACT_WORK: (usize, usize) = (1_000_000, 10);

/// A column that takes no more than this is never left out.
const CHEAP_COLUMN: usize = 400;

/// In double-double, the sign of a pivot is sure from this share of its diagonal entry.
const SURE_PIVOT: f64 = 1e-20;

/// For the matrix with these nonzeros in its upper triangle. `None` if its factor has more than
/// `max_factor` entries, if there is no memory for that, or if a pivot is too small to tell.
pub(crate) fn is_semidefinite(
    n: usize,
    upper: &[(usize, usize, f64)],
    max_factor: usize,
) -> Option<bool> {
    let (mut diagonal, mut beside) = (vec![0.0; n], vec![0.0; n]);
    for &(i, j, value) in upper {
        match i == j {
            true => diagonal[i] += value,
            false => [i, j].into_iter().for_each(|k| beside[k] += value.abs()),
        }
    }
    // Most matrices need no factor: a dominant diagonal is a yes, and a bad minor of order 2 a no.
    if diagonal.iter().zip(&beside).all(|(diagonal, beside)| diagonal >= beside) {
        return Some(true);
    }
    let fits = |&(i, j, value): &(usize, usize, f64)| {
        value.abs() <= (1.0 + ENTRY_ROUNDING) * diagonal[i].sqrt() * diagonal[j].sqrt()
    };
    if !upper.iter().all(fits) {
        return Some(false);
    }
    let scaled = Symmetric::within(n, upper, max_factor)?;
    let is_exact = Uncertainty::of(upper.iter().map(|entry| entry.2)) == Uncertainty::Exact;
    if is_exact && scaled.is_surely_definite() {
        return Some(true);
    }
    match scaled.is_semidefinite_to(ENTRY_ROUNDING) {
        true if is_exact => by_elimination(upper, &diagonal, &scaled.places()),
        is_nearly => Some(is_nearly),
    }
}

/// Pivots on the diagonal in the order of `places`, knowing which entries are exactly 0. Variables that cost
/// too much are left out: the rest is tested exactly, and the whole is semidefinite to within rounding.
fn by_elimination(
    upper: &[(usize, usize, f64)],
    diagonal: &[f64],
    places: &[usize],
) -> Option<bool> {
    let tracked = |value: f64| Tracked {
        value: DoubleDouble::with_bits(0, value),
        residue: Residue::of_double(value),
    };
    let lower = upper
        .iter()
        .map(|&(i, j, value)| (places[i].max(places[j]), places[i].min(places[j]), value));
    let (n, mut sizes) = (places.len(), vec![0.0; places.len()]);
    let lower = compress(n, n, &lower.collect::<Vec<_>>());
    places.iter().zip(diagonal).for_each(|(&place, &size)| sizes[place] = size);
    // The columns of LD one after another, and for each row: its entries, where their columns end, and
    // the inverses of their pivots.
    let (mut entries, mut in_row) =
        (Vec::<(usize, Tracked<_>)>::new(), vec![Vec::<(usize, usize, usize)>::new(); n]);
    let (mut column, mut inverses, mut rows) = (vec![tracked(0.0); n], Vec::new(), Vec::new());
    let (mut met_by, mut work_left) =
        (vec![usize::MAX; n], EXACT_WORK.0 + EXACT_WORK.1 * upper.len());
    for j in 0..n {
        let work: usize = in_row[j].iter().map(|(at, end, _)| end - at).sum();
        if work > work_left.max(CHEAP_COLUMN) {
            continue;
        }
        work_left = work_left.saturating_sub(work);
        let mut meet =
            |i: usize| rows.extend((std::mem::replace(&mut met_by[i], j) != j).then_some(i));
        for (&i, &value) in lower.col(j).row_indices().iter().zip(lower.col(j).values()) {
            meet(i);
            column[i] = tracked(value);
        }
        for (at, end, pivot) in std::mem::take(&mut in_row[j]) {
            let (below, mut factor): (&[_], Tracked<_>) =
                (&entries[at..end], Clone::clone(&inverses[pivot]));
            factor.multiply(&below[0].1);
            for (i, entry) in below {
                meet(*i);
                column[*i].subtract_product(entry, &factor);
            }
        }
        rows.sort_unstable();
        let (pivot, from) = (std::mem::replace(&mut column[j], tracked(0.0)), entries.len());
        let left = rows.drain(..).map(|i| (i, std::mem::replace(&mut column[i], tracked(0.0))));
        entries.extend(left.filter(|(_, entry)| !entry.is_zero()));
        if pivot.is_zero() {
            // A column with entries and no diagonal one has a negative minor of order 2.
            if entries.len() > from {
                return Some(false);
            }
            continue;
        }
        let share = pivot.value.to_f64() / sizes[j];
        if share < SURE_PIVOT || share.is_nan() {
            return (share.abs() >= SURE_PIVOT).then_some(share > 0.0);
        }
        (from..entries.len())
            .for_each(|at| in_row[entries[at].0].push((at, entries.len(), inverses.len())));
        inverses.push(pivot.inverse());
    }
    Some(true)
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;
    use crate::number::irregular;

    /// The upper triangle of 2⁴⁴BᵀB for a sparse B of integers whose rows add up to 0, from `first` on.
    fn singular(seed: usize, n: usize, first: usize) -> Vec<(usize, usize, f64)> {
        let draw = |k: usize| (irregular(100_000 * seed + k) * 1e9) as usize;
        let mut b = DMatrix::<f64>::zeros(2 * n, n);
        for i in 0..2 * n {
            b[(i, i % n)] += 2.0;
            (0..2).for_each(|k| b[(i, draw(2 * i + k) % n)] -= 1.0);
        }
        let q = b.tr_mul(&b) * 2_f64.powi(44);
        let all = (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
        all.filter(|&at| q[at] != 0.0).map(|(i, j)| (first + i, first + j, q[(i, j)])).collect()
    }

    #[test]
    fn a_singular_matrix_of_integers_is_told_from_one_that_lacks_one() {
        // The last has a neighbour that uses up the work allowed.
        let sizes = (3..60).map(|n| (n, 0)).chain([(150, 0), (24, 500)]);
        for (seed, (n, beside)) in sizes.enumerate() {
            let mut upper = [singular(seed, beside, 0), singular(seed, n, beside)].concat();
            assert_eq!(is_semidefinite(beside + n, &upper, usize::MAX), Some(true), "seed {seed}");
            upper.last_mut().unwrap().2 -= 1.0;
            assert_eq!(is_semidefinite(beside + n, &upper, usize::MAX), Some(false), "seed {seed}");
        }
    }
}
