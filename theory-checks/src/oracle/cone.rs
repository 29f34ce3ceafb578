//! The cones into which some linear forms cut space, and their edges.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rug::Rational;

use super::algebra::{Vector, dot, solve, subsets};

/// A half-line on which all but one dimension's worth of the forms vanish.
pub struct Edge {
    pub direction: Vector,
    /// Bit k is set where form k is positive.
    pub positive: u64,
    /// Bit k is set where form k is negative.
    pub negative: u64,
}

impl Edge {
    /// Whether it lies in the cone where the forms in `flipped` are ≤ 0 and the others ≥ 0.
    pub fn lies_in(&self, flipped: u64) -> bool {
        self.positive & flipped == 0 && self.negative & !flipped == 0
    }
}

/// Every extreme ray of every cone that fixes the signs of `forms`, which span Rⁿ.
pub fn edges(n: usize, forms: &[Vector]) -> Vec<Edge> {
    let Some(codimension) = n.checked_sub(1) else { return Vec::new() };
    let mut directions = BTreeSet::new();
    for chosen in subsets(forms.len(), codimension) {
        let kernel = solve(n, chosen.iter().map(|&k| (forms[k].clone(), Rational::new())));
        // The reduced row echelon form gives each line one representative.
        if let [line] = &kernel.expect("zero solves it").directions[..] {
            directions.insert(line.iter().map(|entry| -entry.clone()).collect::<Vector>());
            directions.insert(line.clone());
        }
    }
    let with_signs = |direction: Vector| {
        let signs: Vec<Ordering> = forms.iter().map(|form| dot(form, &direction).cmp0()).collect();
        let mask = |sign| (0..forms.len()).filter(|&k| signs[k] == sign).map(|k| 1 << k).sum();
        Edge { positive: mask(Ordering::Greater), negative: mask(Ordering::Less), direction }
    };
    directions.into_iter().map(with_signs).collect()
}
