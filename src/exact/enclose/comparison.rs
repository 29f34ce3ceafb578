//! A box for the H-matrix bound, from one factorization of the comparison matrix ⟨M⟩, which has the
//! diagonal of M and −|mᵢⱼ| off it. The radii solve ⟨M⟩r = |y| + a margin for rounding.

use super::around;
use crate::exact::approximate::Approximate;
use crate::exact::convert::shortest_decimal;
use crate::exact::enclosure::{Enclosure, Limits};
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::Lcp;

/// A variable on a bound is pinned if its y is above this share of the terms of its row.
const STRICT: f64 = 1e-7;
/// The widest box that is worth having, and the narrowest side, as shares of the largest entry of x.
const WIDEST: f64 = 1e-6;
const NARROWEST: f64 = 1e-24;
/// The roundings of a row's terms that the margin covers, besides one for each of them.
const ROUNDINGS: f64 = 8.0;

pub(super) fn candidate(problem: &Lcp, [lower, upper]: Limits<'_>, x: &[f64]) -> Option<Enclosure> {
    let (m, bounds) = (Columns::of(problem.m()), problem.bounds());
    let (y, sizes) = m.affine_with_sizes(x, problem.d());
    let pull = |i: usize| bounds.wrong_part(i, x[i], y[i]).abs();
    let is_pinned =
        |i: usize| bounds.is_fixed(i) || (pull(i) == 0.0 && y[i].abs() > STRICT * sizes[i]);
    let moves: Vec<usize> = (0..x.len()).filter(|&i| !is_pinned(i)).collect();
    let mut places = vec![None; x.len()];
    moves.iter().enumerate().for_each(|(k, &i)| places[i] = Some(k));
    let (mut entries, mut roundings) = (Vec::new(), vec![ROUNDINGS; x.len()]);
    problem.m().for_each_nonzero(|i, j, value| {
        roundings[i] += 1.0;
        if let (Some(row), Some(column)) = (places[i], places[j]) {
            entries.push((row, column, if i == j { value } else { -value.abs() }));
        }
    });
    let diagonal = m.diagonal();
    moves.iter().all(|&i| diagonal[i] > 0.0).then_some(())?;

    let mut factors = Approximate::new(moves.len(), &entries)?;
    let scale = Some(max_abs(x.iter().copied())).filter(|it| *it > 0.0).unwrap_or(1.0);
    let mut radii = vec![NARROWEST * scale; moves.len()];
    // The second pass covers the rounding of ⟨M⟩r itself.
    for _ in 0..2 {
        let mut terms: Vec<f64> = moves.iter().map(|&i| sizes[i]).collect();
        entries.iter().for_each(|&(i, j, value)| terms[i] += value.abs() * radii[j] * ROUNDINGS);
        for (k, &i) in moves.iter().enumerate() {
            let floor = NARROWEST * scale * diagonal[i];
            radii[k] = 1.01 * pull(i) + roundings[i] * f64::EPSILON * terms[k] + floor;
        }
        factors.solve(&mut radii);
        radii.iter().all(|&radius| radius > 0.0 && radius <= WIDEST * scale).then_some(())?;
    }
    Some(around((0..x.len()).map(|i| {
        let bound = [(bounds.lower[i], &lower[i]), (bounds.upper[i], &upper[i])].into_iter();
        let bound = bound.filter(|it| it.0 == x[i]).find_map(|it| it.1.clone());
        let radius = places[i].map(|k| shortest_decimal(radii[k]));
        (bound.unwrap_or_else(|| shortest_decimal(x[i])), radius.unwrap_or_default())
    })))
}
