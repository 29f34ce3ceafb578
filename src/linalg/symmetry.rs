//! Row factors that make a sparse matrix symmetric, so that LDLᵀ can take the place of LU.
//!
//! They are ±1 for the optimality conditions of an LP or QP. Other values undo rows in different
//! units, and constant convection.

use super::products::Columns;

/// Entries that differ by this fraction count as equal.
pub(super) const ASYMMETRY: f64 = 1e-12;

/// Factors beyond this size, or below its inverse, would risk overflow.
const LARGEST_FACTOR: f64 = 1e60;

/// Nonzero factors e with eᵢmᵢⱼ = eⱼmⱼᵢ up to rounding, if there are any.
pub(crate) fn symmetrizer(m: Columns<'_>) -> Option<Vec<f64>> {
    if let Some(saddle) = m.saddle() {
        return Some((0..m.n()).map(|i| saddle.sign(i)).collect());
    }
    let diagonal = m.diagonal();
    let is_symmetric = |factors: &Vec<f64>| {
        m.all_mirrored(|i, j, value, mirrored| {
            let (here, there) = (factors[i] * value, factors[j] * mirrored);
            let diagonals = || (factors[i] * diagonal[i] * factors[j] * diagonal[j]).abs().sqrt();
            let difference = (here - there).abs();
            difference <= ASYMMETRY * here.abs() || difference <= ASYMMETRY * diagonals()
        })
    };
    Some(vec![1.0; m.n()])
        .filter(is_symmetric)
        .or_else(|| along_spanning_trees(m).filter(is_symmetric))
}

/// The only candidate, up to a factor for each connected part.
fn along_spanning_trees(m: Columns<'_>) -> Option<Vec<f64>> {
    let mut factors = vec![0.0; m.n()];
    let mut queue = std::collections::VecDeque::new();
    for root in 0..m.n() {
        if factors[root] == 0.0 {
            factors[root] = 1.0;
            queue.push_back(root);
        }
        while let Some(j) = queue.pop_front() {
            let mut is_in_range = true;
            m.column(j).for_each(|i, value| {
                if value != 0.0 && factors[i] == 0.0 {
                    factors[i] = factors[j] * (m.column(i).entry(j) / value);
                    is_in_range &=
                        (1.0 / LARGEST_FACTOR..LARGEST_FACTOR).contains(&factors[i].abs());
                    queue.push_back(i);
                }
            });
            if !is_in_range {
                return None;
            }
        }
    }
    Some(factors)
}
