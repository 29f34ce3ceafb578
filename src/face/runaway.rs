//! Whether x has run along a direction that M all but annuls, so far that rounding hides the constants.
//! Such an x has a tiny backward error whether or not the problem has a solution.

use std::hint::select_unpredictable;

use super::instance::Instance;
use super::rows::sums;
use crate::linalg::products::Columns;

/// Whether, in some group of the equations of `x`, the `noise` of the largest terms is not small beside
/// the largest constant. A variable on a bound, or of an earlier block, counts as a constant.
///
/// A group is a set of rows of one irreducible block that share variables. So a linear program's costs
/// are not measured against its limits.
pub(crate) fn has_run_away(instance: Instance<'_>, x: &[f64], noise: f64) -> bool {
    let (Instance { problem, analysis, .. }, n) = (instance, x.len());
    let is_free: Vec<bool> = (0..n).map(|i| problem.bounds().is_inside(i, x[i])).collect();
    let (all_terms, d) = (sums(problem, instance.threads, x).1, problem.d());
    if (0..n).all(|i| !is_free[i] || noise * all_terms[i] <= instance.accuracy() * d[i].abs()) {
        return false;
    }
    let mut block_of = vec![0; n];
    for (k, block) in analysis.blocks(problem).iter().enumerate() {
        block.iter().for_each(|&i| block_of[i] = k);
    }
    let (m, units) = (Columns::of(problem.m()), &analysis.scaling(problem).rows);
    // For each row, its constants and the terms of its own block.
    let mut parts: Vec<[f64; 2]> = d.iter().map(|d| [d.abs(), 0.0]).collect();
    m.for_each(|i, j, m| {
        parts[i][usize::from((block_of[i] == block_of[j]) & is_free[j])] += (m * x[j]).abs();
    });
    let hides = |&[terms, constant]: &[f64; 2]| {
        constant > 0.0 && noise * terms > instance.accuracy() * constant
    };
    // Mostly no row's terms hide any row's constant, whatever the groups.
    let mut extremes = [0.0_f64, f64::INFINITY];
    for (([constants, terms], unit), &is_free) in parts.iter().zip(units).zip(&is_free) {
        let least =
            select_unpredictable(is_free & (constants * unit > 0.0), constants * unit, f64::MAX);
        extremes = [
            extremes[0].max(select_unpredictable(is_free, terms * unit, 0.0)),
            extremes[1].min(least),
        ];
    }
    if !hides(&extremes) {
        return false;
    }
    let mut parents: Vec<usize> = (0..n).collect();
    for j in 0..n {
        let mut group = None;
        problem.m().for_each_in_column(j, |i, _| {
            if block_of[i] == block_of[j] {
                let own = root(&mut parents, i);
                parents[own] = *group.get_or_insert(own);
            }
        });
    }
    let mut largest = vec![[0.0_f64; 2]; n];
    for i in (0..n).filter(|&i| is_free[i]) {
        let [of_terms, of_constants] = &mut largest[root(&mut parents, i)];
        let [constants, terms] = parts[i].map(|part| part * units[i]);
        (*of_terms, *of_constants) = (of_terms.max(terms), of_constants.max(constants));
    }
    largest.iter().any(hides)
}

/// The row that stands for the group of row `i`. The path to it is halved on the way.
fn root(parents: &mut [usize], mut i: usize) -> usize {
    while parents[i] != i {
        parents[i] = parents[parents[i]];
        i = parents[i];
    }
    i
}
