//! Mx + d without cancellation.

use std::collections::BTreeMap;

use super::Matrix;
use crate::number::exact_sum;

/// Mx + d in twice the precision, and exactly in the rows where that could still be wrong by a
/// rounding of `scale`.
pub(crate) fn slack(m: &Matrix, x: &[f64], d: &[f64], scale: f64) -> Vec<f64> {
    let (mut y, mut lost, mut doubt) = (d.to_vec(), vec![0.0; d.len()], vec![0.0; d.len()]);
    let is_used = |j: usize| x[j] != 0.0;
    m.for_each_nonzero_in(is_used, |i, j, value| {
        let [product, product_error] = exact_product(value, x[j]);
        let [sum, sum_error] = exact_sum(y[i], product);
        y[i] = sum;
        lost[i] += product_error + sum_error;
        doubt[i] += product_error.abs() + sum_error.abs() + lost[i].abs();
    });
    y.iter_mut().zip(lost).for_each(|(y, lost)| *y += lost);

    let doubtful = (0..d.len()).filter(|&i| doubt[i] > scale && y[i].is_finite());
    let mut rows: BTreeMap<usize, Vec<f64>> = doubtful.map(|i| (i, vec![d[i]])).collect();
    if !rows.is_empty() {
        m.for_each_nonzero(|i, j, value| {
            if let Some(parts) = rows.get_mut(&i) {
                exact_product(value, x[j]).into_iter().for_each(|term| add(parts, term));
            }
        });
    }
    rows.into_iter().for_each(|(i, parts)| y[i] = parts.iter().sum());
    y
}

/// Adds `term` to a sum that is held in parts of rising size that do not overlap (Shewchuk).
fn add(parts: &mut Vec<f64>, mut term: f64) {
    parts.retain_mut(|part| {
        [term, *part] = exact_sum(term, *part);
        *part != 0.0
    });
    parts.push(term);
}

/// The rounded product and its error.
pub(super) fn exact_product(a: f64, b: f64) -> [f64; 2] {
    let product = a * b;
    [product, a.mul_add(b, -product)]
}
