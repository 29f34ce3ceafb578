//! Whether a symmetric matrix is positive semidefinite: exactly if its numbers are exact, and
//! otherwise to within their rounding.

use super::definite::Symmetric;
use crate::budget::Budget;
use crate::linalg::markowitz::{Candidate, Choice, Factors};
use crate::number::{DoubleDouble, Real, Residue, Tracked};
use crate::problem::Uncertainty;

/// So many roundings of each entry cover those of the data and of a Cholesky factor.
const ENTRY_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The work that exact elimination may take, and so much more for each entry.
const EXACT_WORK: (u64, u64) = (20_000_000, 200);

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
        true if is_exact => by_elimination(upper, &diagonal),
        is_nearly => Some(is_nearly),
    }
}

/// Pivots on the diagonal, knowing which entries are exactly 0. Where that costs too much, the shortest
/// columns have been tested, and the rest is semidefinite to within rounding.
fn by_elimination(upper: &[(usize, usize, f64)], diagonal: &[f64]) -> Option<bool> {
    let mut columns = vec![Vec::new(); diagonal.len()];
    for &(i, j, value) in upper {
        let entry = Tracked {
            value: DoubleDouble::with_bits(0, value),
            residue: Residue::of_double(value),
        };
        columns[j].push((i, entry.clone()));
        columns[i].extend((i != j).then_some((j, entry)));
    }
    let mut verdict = Some(true);
    let mut choose = |Candidate { column, entries, .. }: &Candidate<'_, Tracked<DoubleDouble>>| {
        let own = entries.iter().position(|(i, _)| i == column);
        if verdict == Some(true) {
            // A column with entries and no diagonal one has a negative minor of order 2.
            let share = own.map_or(-1.0, |k| entries[k].1.value.to_f64() / diagonal[*column]);
            verdict = (share.abs() >= SURE_PIVOT).then_some(share > 0.0);
        }
        own.filter(|_| verdict == Some(true)).map_or(Choice::Skip, Choice::Pivot)
    };
    let budget = Budget::new(EXACT_WORK.0 + EXACT_WORK.1 * upper.len() as u64, None, &|| false);
    let _ =
        Factors::by_rule(diagonal.len(), columns, vec![0; diagonal.len()], &mut choose, &budget);
    verdict
}
