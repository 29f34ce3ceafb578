//! Lower bounds on the handicap of a matrix of any size, from pairs of variables.
//!
//! A principal pivot swaps some xᵢ with (Mx)ᵢ and keeps every product, so each 2 × 2 principal
//! submatrix of a pivoted matrix bounds the handicap from below. For [a b; c d] it is
//! max(b², c²) / (√(ad) + √(ad − bc))² − 1. Doubles search for the pivots; the witness is exact.

use nalgebra::DMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use super::Handicap;
use super::handicap::raise;
use super::semidefinite::conjugate;
use super::square::Square;
use crate::budget::{Budget, GaveUp};
use crate::exact::convert::decimal;

/// The largest matrix that is pivoted. The pairs of a larger one are taken as they are.
const MAX_PIVOTED: usize = 200;
/// The climbs are about this many divided by n², and at most `MAX_CLIMBS`.
const EFFORT: usize = 40_000;
const MAX_CLIMBS: usize = 30;
/// What cancels to this fraction of its terms counts as zero.
const ROUNDING: f64 = 1e-11;
/// How near a witness comes to a handicap that no witness attains.
const NEARLY: f64 = 1e-7;

/// Raises the lower bound by as much as a short search can.
pub(super) fn search(m: &Square, bounds: &mut Handicap, budget: &Budget) -> Result<(), GaveUp> {
    let n = m.n();
    let diagonal: Vec<f64> = (0..n).map(|i| m.entry(i, i).to_f64()).collect();
    let mut best = (1.0, [0, 0]);
    for j in 0..n {
        budget.spend(0)?;
        for (i, value) in m.columns[j].iter().filter(|(i, _)| *i != j) {
            let ratio = ratio([diagonal[*i], value.to_f64(), m.entry(j, *i).to_f64(), diagonal[j]]);
            best = if ratio > best.0 { (ratio, [*i, j]) } else { best };
        }
    }
    if best.0 > 1.0 {
        confirm(m, best.1, &[], bounds, budget)?;
    }
    if !(3..=MAX_PIVOTED).contains(&n) {
        return Ok(());
    }
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for climb in 0..(EFFORT / (n * n)).clamp(2, MAX_CLIMBS) {
        let mut tableau = Tableau { entries: m.rounded.to_dense(), is_pivoted: vec![false; n] };
        (0..n).filter(|_| climb > 0 && rng.random()).for_each(|k| tableau.pivot(k));
        let (ratio, pair) = tableau.climb(budget)?;
        if ratio > (1.0 + bounds.low.to_f64()) * (1.0 + 10.0 * NEARLY) {
            let pivots: Vec<usize> =
                (0..n).filter(|k| tableau.is_pivoted[*k] && !pair.contains(k)).collect();
            confirm(m, pair, &pivots, bounds, budget)?;
        }
    }
    Ok(())
}

/// One more than the handicap of [a b; c d], or 0 if that is not sufficient.
fn ratio([a, b, c, d]: [f64; 4]) -> f64 {
    let minor = cancelled(a * d, b * c);
    let ratio = (b.abs().max(c.abs()) / ((a * d).sqrt() + minor.sqrt())).powi(2);
    if ratio.is_finite() { ratio } else { 0.0 }
}

fn cancelled(from: f64, term: f64) -> f64 {
    if (from - term).abs() <= ROUNDING * from.abs() { 0.0 } else { from - term }
}

struct Tableau {
    entries: DMatrix<f64>,
    is_pivoted: Vec<bool>,
}

impl Tableau {
    /// Entry (i, j) after a pivot on k, which is neither.
    fn after(&self, k: usize, i: usize, j: usize) -> f64 {
        let t = &self.entries;
        cancelled(t[(i, j)], t[(i, k)] / t[(k, k)] * t[(k, j)])
    }

    fn pivot(&mut self, k: usize) {
        let (t, n) = (&self.entries, self.is_pivoted.len());
        if t[(k, k)] > 0.0 {
            self.entries = DMatrix::from_fn(n, n, |i, j| match (i == k, j == k) {
                (true, true) => t[(k, k)].recip(),
                (true, false) => -t[(k, j)] / t[(k, k)],
                (false, true) => t[(i, k)] / t[(k, k)],
                (false, false) => self.after(k, i, j),
            });
            self.is_pivoted[k] ^= true;
        }
    }

    /// Pivots for as long as that helps one of the best pairs. Returns the best pair and its ratio.
    fn climb(&mut self, budget: &Budget) -> Result<(f64, [usize; 2]), GaveUp> {
        let n = self.is_pivoted.len();
        let corners = |[i, j]: [usize; 2]| [(i, i), (i, j), (j, i), (j, j)];
        let larger_first = |a: &(f64, _), b: &(f64, _)| b.0.total_cmp(&a.0);
        let mut steps_left = 2 * n;
        loop {
            budget.spend(0)?;
            let all = (0..n).flat_map(|i| (i + 1..n).map(move |j| [i, j]));
            let mut pairs: Vec<_> =
                all.map(|pair| (ratio(corners(pair).map(|at| self.entries[at])), pair)).collect();
            pairs.sort_by(larger_first);
            let mut best = (pairs[0].0 * (1.0 + NEARLY), None);
            for (_, pair) in pairs.iter().take(4 * n) {
                for k in (0..n).filter(|&k| !pair.contains(&k) && self.entries[(k, k)] > 0.0) {
                    let ratio = ratio(corners(*pair).map(|(i, j)| self.after(k, i, j)));
                    best = if ratio > best.0 { (ratio, Some(k)) } else { best };
                }
            }
            let Some(k) = best.1.filter(|_| steps_left > 0) else { return Ok(pairs[0]) };
            self.pivot(k);
            steps_left -= 1;
        }
    }
}

/// Raises the bound with the best x that is free on `pair`, has Mx = 0 on `pivots`, and is 0 elsewhere.
fn confirm(
    m: &Square,
    pair: [usize; 2],
    pivots: &[usize],
    bounds: &mut Handicap,
    budget: &Budget,
) -> Result<(), GaveUp> {
    let lines = [conjugate(m, pivots, pair[0], budget)?, conjugate(m, pivots, pair[1], budget)?];
    let images = lines.each_ref().map(|line| m.times(line));
    for [u, v] in [[0, 1], [1, 0]] {
        // At lines[u] + t lines[v] the two products are a + bt and ct + dt².
        let entry =
            |row: usize, column: usize| lines[row][pair[row]].clone() * &images[column][pair[row]];
        for t in mixes([entry(u, u), entry(u, v), entry(v, u), entry(v, v)]) {
            raise(
                m,
                lines[u].iter().zip(&lines[v]).map(|(u, v)| t.clone() * v + u).collect(),
                bounds,
            );
        }
    }
    Ok(())
}

/// The t that minimise w(a + bt) + ct + dt², for w at and just below one more than the handicap.
fn mixes([a, b, c, d]: [Rational; 4]) -> Vec<Rational> {
    let (along, across) = (a.clone() * &d, b.clone() * &c);
    let minor = along.clone() - &across;
    if c.clone().abs() <= b.clone().abs() || along < 0 || minor < 0 || (along == 0 && minor == 0) {
        return Vec::new();
    }
    if d == 0 {
        return vec![(a + 1) / b / decimal(&format!("{NEARLY:e}"))];
    }
    let (root, is_exact) = square_root(&(along.clone() * &minor));
    let w: Rational = c.clone().square() / (root * 2 + along + minor);
    let below = (w.to_f64() * (1.0 - NEARLY)).min(1e300);
    let candidates = is_exact.then_some(w).into_iter().chain([decimal(&format!("{below:.8e}"))]);
    candidates.map(|w| -(w * &b + &c) / &d / 2).collect()
}

/// √`value` to 64 bits or more, and whether that is exact.
fn square_root(value: &Rational) -> (Rational, bool) {
    let scaled: Integer = (value.numer().clone() * value.denom()) << 128_u32;
    let (root, rest) = scaled.sqrt_rem(Integer::new());
    (Rational::from((root, value.denom())) >> 64_u32, rest == 0)
}
