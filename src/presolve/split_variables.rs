//! Finds the pairs of variables that stand for one free variable.

use crate::linalg::products::Columns;
use crate::problem::Lcp;

/// Among variables with rows alike, an opposite one is sought in this many before it.
const NEIGHBOURS: usize = 32;

/// Whether d and the bounds let variables `i` and `j` be the two parts of a free one.
pub(crate) fn may_be_split(problem: &Lcp, i: usize, j: usize) -> bool {
    problem.d()[i] == -problem.d()[j] && is_nonnegative(problem, i) && is_nonnegative(problem, j)
}

fn is_nonnegative(problem: &Lcp, i: usize) -> bool {
    problem.lower()[i] == 0.0 && problem.upper()[i] == f64::INFINITY
}

/// Pairs of variables with opposite rows and columns: a free variable written as a difference, or an
/// equation as two inequalities. Such a pair leaves no strictly feasible point; joined, it does no harm.
///
/// They are found by products with one irregular vector. Rows that match to the last bit are opposite
/// to within a rounding, but for a chance of that size.
pub(crate) fn find_split_variables(problem: &Lcp) -> Vec<Option<usize>> {
    let m = Columns::of(problem.m());
    let probe: Vec<f64> = (0..m.n()).map(crate::number::irregular).collect();
    let (mut of_rows, mut of_columns) = (vec![0.0; m.n()], vec![0.0; m.n()]);
    if m.saddle().is_some() {
        // Opposite rows of a program have opposite columns.
        m.add_product(&probe, &mut of_rows);
        of_columns.clone_from(&of_rows);
    } else {
        m.for_each(|i, j, value| {
            of_rows[i] += value * probe[j];
            of_columns[j] += value * probe[i];
        });
    }
    let mut opposites = vec![None; m.n()];
    let keys = || {
        (0..m.n())
            .filter(|&i| of_rows[i] != 0.0 && of_columns[i] != 0.0 && is_nonnegative(problem, i))
            .map(|i| (of_rows[i].abs().to_bits(), i))
    };
    // Most rows share their slot with no row of the other sign, and need not be sorted.
    let mut signs = vec![0_u8; (8 * m.n()).next_power_of_two()];
    let (mask, sign) = (signs.len() - 1, |i: usize| 1 << u8::from(of_rows[i] < 0.0));
    let slot = |key: u64| (key >> 8) as usize & mask;
    keys().for_each(|(key, i)| signs[slot(key)] |= sign(i));
    let mut keys: Vec<_> = keys().filter(|&(key, _)| signs[slot(key)] == 0b11).collect();
    keys.sort_unstable();
    for alike in keys.chunk_by(|a, b| a.0 == b.0) {
        for (k, &(_, i)) in alike.iter().enumerate() {
            let is_opposite = |&j: &usize| {
                (of_rows[i], of_columns[i]) == (-of_rows[j], -of_columns[j])
                    && opposites[j].is_none()
                    && may_be_split(problem, i, j)
            };
            let earlier = alike[k.saturating_sub(NEIGHBOURS)..k].iter().map(|key| key.1);
            if let Some(j) = earlier.rev().find(is_opposite) {
                (opposites[i], opposites[j]) = (Some(j), Some(i));
            }
        }
    }
    opposites
}
