//! The forward error of a face whose diagonal dominates its rows, by Varah's bound. It needs no inverse.

use super::instance::{DATA_ROUNDING, Instance};
use super::rows::Rows;
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::Uncertainty;

/// A bound on the error of each entry of x, as a share of it, if that is small and decides the signs
/// off the face.
pub(super) fn error_by_dominance(instance: Instance<'_>, rows: &Rows) -> Option<f64> {
    let (problem, Rows { x, y, terms, .. }) = (instance.problem, rows);
    let (m, bounds) = (Columns::of(problem.m()), problem.bounds());
    let mut free = Vec::with_capacity(x.len());
    for i in (0..x.len()).filter(|&i| bounds.is_inside(i, x[i])) {
        free.push((i, m.column(i).entry(i)));
    }
    // The terms that are known already rule out most matrices, without a pass over M.
    let room = |&(i, own): &(usize, f64)| 2.0 * own * x[i].abs() + problem.d()[i].abs() - terms[i];
    (free.iter().map(room).sum::<f64>() > 0.0).then_some(())?;
    let (mut ones, mut sums) = (vec![0.0; x.len()], vec![0.0; x.len()]);
    free.iter().for_each(|&(i, _)| ones[i] = 1.0);
    m.accumulate(0, &ones, &mut sums, |value, _| value.abs());
    let bound = max_abs(free.iter().map(|&(i, own)| {
        let margin = (2.0 * own - sums[i] * (1.0 + DATA_ROUNDING)).max(0.0);
        (y[i].abs() + DATA_ROUNDING * terms[i]) / margin
    }));
    // The bound holds for the face's own LCP, whichever of its variables its solution has on a bound.
    let is_decided = |i: usize| {
        ones[i] > 0.0
            || bounds.is_fixed(i)
            || (bounds.wrong_part(i, x[i], y[i]) == 0.0
                && y[i].abs() > bound * sums[i] + DATA_ROUNDING * terms[i])
    };
    (0..x.len()).all(is_decided).then_some(())?;
    let by_entry = max_abs(free.iter().map(|&(i, _)| bound / x[i]));
    if by_entry <= instance.accuracy() {
        return Some(by_entry);
    }
    // Exact data are held to each entry of their solution.
    (Uncertainty::of_problem(problem) != Uncertainty::Exact).then_some(())?;
    let by_block = instance
        .analysis
        .blocks(problem)
        .iter()
        .filter(|block| block.iter().any(|&i| ones[i] > 0.0));
    let error = max_abs(by_block.map(|block| bound / max_abs(block.iter().map(|&i| x[i]))));
    (error <= instance.accuracy()).then_some(error)
}
