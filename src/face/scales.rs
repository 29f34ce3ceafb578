//! What an error is measured against: the terms of a row, and the block of a variable.

use super::instance::Instance;
use crate::linalg::kernels::largest_product;
use crate::linalg::products::{Column, Columns};
use crate::number::max_abs;

/// Gives each row that `is_void`, having no terms but noise, the largest terms among the rows that
/// `count` in its block, in its own units (after Arioli, Demmel and Duff).
pub(super) fn fill_void_rows(
    Instance { problem, analysis, .. }: Instance<'_>,
    terms: &mut [f64],
    is_void: impl Fn(usize) -> bool,
    counts: impl Fn(usize) -> bool,
) {
    let units = &analysis.scaling(problem).rows;
    let sizes = (0..terms.len()).filter(|&i| !is_void(i)).map(|i| terms[i] * units[i]);
    let least = sizes.filter(|size| size.is_normal()).reduce(f64::min).unwrap_or(1.0);
    for block in analysis.blocks(problem) {
        let others = block.iter().filter(|&&i| counts(i) && !is_void(i));
        let size = max_abs(others.map(|&i| terms[i] * units[i])).max(least);
        block
            .iter()
            .filter(|&&i| is_void(i))
            .for_each(|&i| terms[i] = terms[i].max(size / units[i]));
    }
}

/// Two sizes of each variable. Neither is below its absolute value.
pub(super) struct Sizes {
    /// The largest entry of x in its irreducible block, or the other size if they all vanish.
    pub(super) of_block: Vec<f64>,
    /// The largest change in it that stays within the terms of every row. It has the variable's units.
    pub(super) in_rows: Vec<f64>,
}

impl Sizes {
    /// `terms` are those of `x`, with no void rows.
    pub(super) fn of(
        Instance { problem, analysis, .. }: Instance<'_>,
        x: &[f64],
        terms: &[f64],
    ) -> Self {
        let weights: Vec<f64> =
            terms.iter().map(|&terms| terms.max(f64::MIN_POSITIVE).recip()).collect();
        let in_rows: Vec<f64> = (0..x.len())
            .map(|j| {
                if let Column::Dense(column) = Columns::of(problem.m()).column(j) {
                    return largest_product(column, &weights).recip();
                }
                let mut most = 0.0_f64;
                problem.m().for_each_in_column(j, |i, m| most = most.max(m.abs() * weights[i]));
                most.recip()
            })
            .collect();
        let mut of_block = in_rows.clone();
        for block in analysis.blocks(problem) {
            let size = max_abs(block.iter().map(|&j| x[j]));
            block.iter().filter(|_| size > 0.0).for_each(|&j| of_block[j] = size);
        }
        Self { of_block, in_rows }
    }
}

/// Whether `other` is as near to the `solution` as a solved x is promised to be.
pub(crate) fn is_near(instance: Instance<'_>, solution: &[f64], other: &[f64]) -> bool {
    first_far(instance, solution, other).is_none()
}

/// The terms of the rows at `x`, with no void ones.
fn filled_terms(instance: Instance<'_>, x: &[f64]) -> Vec<f64> {
    let (_, mut terms) = super::rows::sums(instance.problem, instance.threads, x);
    let is_void: Vec<bool> = terms.iter().map(|&terms| terms == 0.0).collect();
    let is_inside = |i: usize| instance.problem.bounds().is_inside(i, x[i]);
    fill_void_rows(instance, &mut terms, |i| is_void[i], is_inside);
    terms
}

/// How far `other` is from the `solution`, as a share of each block.
pub(super) fn distance(instance: Instance<'_>, solution: &[f64], other: &[f64]) -> f64 {
    let Sizes { of_block, .. } = Sizes::of(instance, solution, &filled_terms(instance, solution));
    max_abs((0..other.len()).map(|j| (other[j] - solution[j]) / of_block[j]))
}

/// The first entry of `other` that is further from the `solution` than that of a solved x may be.
pub(crate) fn first_far(instance: Instance<'_>, solution: &[f64], other: &[f64]) -> Option<usize> {
    let mut terms = filled_terms(instance, solution);
    let Sizes { of_block, .. } = Sizes::of(instance, solution, &terms);
    // However large its block, no entry may be off by what a row's constant would show.
    let constants = instance.problem.d();
    terms
        .iter_mut()
        .zip(constants)
        .filter(|(_, d)| **d == 0.0)
        .for_each(|it| *it.0 = f64::INFINITY);
    let Sizes { in_rows, .. } = Sizes::of(instance, solution, &terms);
    // A variable that no row contains has only the scale of the residual.
    let largest = max_abs(solution.iter().copied()).max(instance.problem.residual_scale());
    let allowed = |j: usize| instance.accuracy() * of_block[j].min(in_rows[j]).min(largest);
    (0..other.len()).find(|&j| (other[j] - solution[j]).abs() > allowed(j))
}
