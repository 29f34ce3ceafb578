//! The least τ with Σ xᵢ(Mx)ᵢ + τ Σ₊ xᵢ(Mx)ᵢ ≥ 0 for every x.
//!
//! Where no entry of x or Mx changes sign the left side is a quadratic form, and x is a positive
//! mix of edges, on each of which n − 1 of those entries vanish. If the form is negative anywhere,
//! it is so on a smallest set of edges; those are linked by negative entries of the form Q, which is
//! PSD on each smaller set, and the mix Q⁻¹(−1, …, −1) is positive (Cottle, Habetler and Lemke).

use std::collections::HashSet;

use rug::Rational;
use rug::ops::Pow;

use super::Handicap;
use super::edges::{Edge, edges};
use super::square::Square;
use crate::budget::{Budget, GaveUp};
use crate::exact::search::in_lowest_terms;
use crate::linalg::markowitz::{Factors, Sparse};
use crate::number::max_abs;

/// The largest matrix whose edges are listed.
const MAX_SIZE: usize = 7;

/// The most sets of one size that are kept.
const MAX_SETS: usize = 3_000_000;

/// Far above the rounding errors of a Cholesky factorization of this size.
const MARGIN: f64 = 1e-12;

/// A solve with a block that is definite by this much is far more accurate than this.
const SOLVE_MARGIN: f64 = 1e-6;

/// The decimal digits of the upper bound.
const DIGITS: i32 = 7;

/// Closes the gap between the bounds of a sufficient matrix, if it is small.
pub(super) fn narrow(m: &Square, bounds: &mut Handicap, budget: &Budget) {
    if m.n() <= MAX_SIZE
        && let Ok(high) = search(m, bounds, budget)
    {
        bounds.high = bounds.high.take().into_iter().chain([high]).min();
    }
}

/// Takes x as the witness if it needs a larger τ.
pub(super) fn raise(m: &Square, x: Vec<Rational>, bounds: &mut Handicap) {
    let products = m.products(&x);
    let positive: Rational = products.iter().filter(|product| **product > 0).sum();
    let needed = (positive > 0).then(|| -products.iter().sum::<Rational>() / positive);
    if let Some(needed) = needed.filter(|needed| *needed > bounds.low) {
        (bounds.low, bounds.witness) = (needed, Some(in_lowest_terms(&x)));
    }
}

fn rounded_up(value: &Rational) -> Rational {
    let bits =
        f64::from(value.numer().significant_bits()) - f64::from(value.denom().significant_bits());
    let unit = Rational::from(10).pow((bits * std::f64::consts::LOG10_2).floor() as i32 - DIGITS);
    (value.clone() / &unit).ceil() * unit
}

/// A τ for which no set of edges has a negative mix.
fn search(m: &Square, bounds: &mut Handicap, budget: &Budget) -> Result<Rational, GaveUp> {
    let edges = edges(m, budget)?;
    edges.iter().for_each(|edge| raise(m, edge.values[..m.n()].to_vec(), bounds));
    let is_well_rounded = edges.iter().all(Edge::is_well_rounded);
    loop {
        let tau = rounded_up(&bounds.low);
        let rounded_tau = Some(tau.to_f64()).filter(|&tau| is_well_rounded && tau < 1e60);
        Form { edges: &edges, tau: &tau, rounded_tau }.refute(m, bounds, budget)?;
        if bounds.low <= tau {
            return Ok(tau);
        }
    }
}

/// Q for one τ. Doubles settle what is clear by a margin, where they can be trusted at all.
struct Form<'a> {
    edges: &'a [Edge],
    tau: &'a Rational,
    rounded_tau: Option<f64>,
}

impl Form<'_> {
    /// Raises the lower bound above τ if some set has a negative mix. Smaller sets go first.
    fn refute(&self, m: &Square, bounds: &mut Handicap, budget: &Budget) -> Result<(), GaveUp> {
        let (edges, mut links) = (self.edges, Vec::new());
        for edge in edges {
            budget.spend(0)?;
            links.push(
                (0..edges.len())
                    .filter(|&k| self.may_be_linked(edge, &edges[k]))
                    .collect::<Vec<_>>(),
            );
        }
        let mut sets: Vec<Vec<usize>> = (0..edges.len()).map(|k| vec![k]).collect();
        for _ in 1..m.n() {
            let mut larger = HashSet::new();
            for set in &sets {
                budget.spend(0)?;
                let fits =
                    |k: usize| set.iter().all(|&l| l != k && edges[l].agrees_with(&edges[k]));
                for &k in set.iter().flat_map(|&l| &links[l]).filter(|&&k| fits(k)) {
                    let mut grown = [set, &[k][..]].concat();
                    grown.sort_unstable();
                    let without = |l: usize| [&grown[..l], &grown[l + 1..]].concat();
                    if !larger.contains(&grown)
                        && (0..grown.len()).all(|l| self.may_be_semidefinite(&without(l)))
                    {
                        larger.insert(grown);
                    }
                }
                if larger.len() > MAX_SETS {
                    return Err(GaveUp::WorkLimit);
                }
            }
            sets = larger.into_iter().collect();
            sets.sort_unstable();
            self.test(&sets, m, bounds, budget)?;
            if bounds.low > *self.tau {
                break;
            }
            sets.retain(|set| self.may_be_semidefinite(set));
        }
        Ok(())
    }

    /// Raises the lower bound until none of `sets` has a negative mix.
    fn test(
        &self,
        sets: &[Vec<usize>],
        m: &Square,
        bounds: &mut Handicap,
        budget: &Budget,
    ) -> Result<(), GaveUp> {
        let mut tau = self.tau.clone();
        for set in sets.iter().filter(|set| !self.is_clearly_harmless(set)) {
            let members: Vec<&Edge> = set.iter().map(|&k| &self.edges[k]).collect();
            while let Some(x) = negative_mix(&members, &tau, budget)? {
                raise(m, x, bounds);
                tau = rounded_up(&bounds.low);
            }
        }
        Ok(())
    }

    fn may_be_linked(&self, a: &Edge, b: &Edge) -> bool {
        a.agrees_with(b)
            && match self.rounded_tau.map(|tau| a.rounded_form(b, tau)) {
                Some((entry, size)) if entry.abs() >= MARGIN * size => entry < 0.0,
                _ => a.form(b, self.tau) < 0,
            }
    }

    fn may_be_semidefinite(&self, set: &[usize]) -> bool {
        self.eliminate(set, MARGIN).is_none_or(|(_, pivots)| pivots == set.len())
    }

    /// Whether Q on `set` is definite, or the last column of its inverse has both signs.
    fn is_clearly_harmless(&self, set: &[usize]) -> bool {
        let last = set.len() - 1;
        let has_pivots = |shift: f64, count: usize| {
            self.eliminate(set, shift).is_some_and(|(_, pivots)| pivots >= count)
        };
        if has_pivots(-MARGIN, set.len()) {
            return true;
        }
        let Some((q, _)) = self.eliminate(set, 0.0).filter(|_| has_pivots(-SOLVE_MARGIN, last))
        else {
            return false;
        };
        let mut column = [1.0; MAX_SIZE];
        for k in (0..last).rev() {
            column[k] = -(k + 1..=last).map(|i| q[i][k] * column[i]).sum::<f64>() / q[k][k];
        }
        column.iter().any(|&entry| entry < -SOLVE_MARGIN * max_abs(column))
    }

    /// The lower triangle of Q on `set`, with `shift` times its largest terms added to the diagonal,
    /// eliminated for as long as the pivots are positive; and the number of those pivots.
    fn eliminate(&self, set: &[usize], shift: f64) -> Option<([[f64; MAX_SIZE]; MAX_SIZE], usize)> {
        let (tau, mut q) = (self.rounded_tau?, [[0.0; MAX_SIZE]; MAX_SIZE]);
        let mut largest = f64::MIN_POSITIVE.sqrt();
        for (i, &k) in set.iter().enumerate() {
            for (j, &l) in set[..=i].iter().enumerate() {
                let (entry, size) = self.edges[k].rounded_form(&self.edges[l], tau);
                (q[i][j], largest) = (entry, largest.max(size));
            }
        }
        for k in 0..set.len() {
            q[k][k] += shift * largest;
            if q[k][k] <= 0.0 {
                return Some((q, k));
            }
            for i in k + 1..set.len() {
                (k + 1..=i).for_each(|j| q[i][j] -= q[i][k] / q[k][k] * q[j][k]);
            }
        }
        Some((q, set.len()))
    }
}

fn negative_mix(
    edges: &[&Edge],
    tau: &Rational,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, GaveUp> {
    budget.spend(0)?;
    let column = |edge: &&Edge| nonzeros(edges.iter().map(|other| edge.form(other, tau)));
    let factors = Factors::new(edges.len(), edges.iter().map(column).collect(), budget)?;
    // The shares of a singular Q have a zero among them.
    let shares = factors.solve(vec![Rational::from(-1); edges.len()], &Rational::new());
    let entry = |i: usize| edges.iter().zip(&shares).map(|(e, s)| s.clone() * &e.values[i]).sum();
    let n = edges[0].values.len() / 2;
    Ok(shares.iter().all(|share| *share > 0).then(|| (0..n).map(entry).collect()))
}

fn nonzeros(values: impl Iterator<Item = Rational>) -> Sparse<Rational> {
    values.enumerate().filter(|(_, value)| *value != 0).collect()
}
