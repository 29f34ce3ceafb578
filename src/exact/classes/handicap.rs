//! The least τ with Σ xᵢ(Mx)ᵢ + τ Σ₊ xᵢ(Mx)ᵢ ≥ 0 for every x.
//!
//! Where no entry of x or Mx changes sign the left side is a quadratic form, and x is a positive
//! mix of edges, on each of which n − 1 of those entries vanish. If the form is negative anywhere,
//! it is so on a smallest set of edges; those are linked by negative entries of the form Q, and
//! the mix Q⁻¹(−1, …, −1) is positive (Cottle, Habetler and Lemke).

use std::collections::BTreeSet;

use rug::Rational;
use rug::ops::Pow;

use super::Handicap;
use super::square::Square;
use crate::exact::budget::{Budget, GaveUp};
use crate::exact::elimination::{Factors, Sparse};
use crate::exact::search::in_lowest_terms;

/// The largest matrix whose edges are listed.
const MAX_SIZE: usize = 7;

/// The decimal digits of the upper bound.
const DIGITS: i32 = 7;

/// Raises the lower bound to what `negative` needs, and closes the gap if M is small and sufficient.
pub(super) fn narrow(
    m: &Square,
    negative: &[Rational],
    is_sufficient: bool,
    bounds: &mut Handicap,
    budget: &Budget,
) {
    raise(m, negative.to_vec(), bounds);
    if is_sufficient
        && m.n() <= MAX_SIZE
        && let Ok(high) = search(m, bounds, budget)
    {
        bounds.high = bounds.high.take().into_iter().chain([high]).min();
    }
}

/// Takes x as the witness if it needs a larger τ.
fn raise(m: &Square, x: Vec<Rational>, bounds: &mut Handicap) {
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

/// A direction x followed by Mx, with a bit for each positive entry and for each negative one.
struct Edge {
    values: Vec<Rational>,
    positive: u32,
    negative: u32,
}

impl Edge {
    fn agrees_with(&self, other: &Self) -> bool {
        self.positive & other.negative == 0 && self.negative & other.positive == 0
    }

    /// Twice the entry of Q. For edges that agree, each term has the sign of its product.
    fn form(&self, other: &Self, tau: &Rational) -> Rational {
        let (a, b, n) = (&self.values, &other.values, self.values.len() / 2);
        let term = |i: usize| a[i].clone() * &b[n + i] + b[i].clone() * &a[n + i];
        (0..n).map(term).map(|term| if term > 0 { term.clone() * tau + term } else { term }).sum()
    }
}

/// A τ for which no set of edges has a negative mix. Whatever passes one τ passes every larger one.
fn search(m: &Square, bounds: &mut Handicap, budget: &Budget) -> Result<Rational, GaveUp> {
    let edges = edges(m, budget)?;
    edges.iter().for_each(|edge| raise(m, edge.values[..m.n()].to_vec(), bounds));
    let mut tau = rounded_up(&bounds.low);
    let mut links: Vec<Vec<usize>> = Vec::new();
    for edge in &edges {
        budget.spend(0)?;
        let is_linked = |&k: &usize| edge.agrees_with(&edges[k]) && edge.form(&edges[k], &tau) < 0;
        links.push((0..edges.len()).filter(is_linked).collect());
    }
    let mut sets: BTreeSet<Vec<usize>> = (0..edges.len()).map(|k| vec![k]).collect();
    for _ in 1..m.n() {
        let mut larger = BTreeSet::new();
        for set in &sets {
            budget.spend(0)?;
            let fits = |k: usize| set.iter().all(|&l| l != k && edges[l].agrees_with(&edges[k]));
            for &k in set.iter().flat_map(|&l| &links[l]).filter(|&&k| fits(k)) {
                let mut grown = [set, &[k][..]].concat();
                grown.sort_unstable();
                larger.insert(grown);
            }
        }
        sets = larger;
        for set in &sets {
            let members: Vec<&Edge> = set.iter().map(|&k| &edges[k]).collect();
            while let Some(x) = negative_mix(&members, &tau, budget)? {
                raise(m, x, bounds);
                tau = rounded_up(&bounds.low);
            }
        }
        for (edge, linked) in edges.iter().zip(&mut links) {
            linked.retain(|&k| edge.form(&edges[k], &tau) < 0);
        }
    }
    Ok(tau)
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

fn edges(m: &Square, budget: &Budget) -> Result<Vec<Edge>, GaveUp> {
    let n = m.n();
    let mut directions = BTreeSet::new();
    for vanishing in (0_u32..1 << (2 * n)).filter(|set| set.count_ones() as usize + 1 == n) {
        let column = |j: usize| -> Sparse<Rational> {
            let of_y = m.columns[j].iter().map(|(i, value)| (n + i, value.clone()));
            of_y.chain([(j, 1.into())]).filter(|(k, _)| vanishing >> k & 1 == 1).collect()
        };
        let factors = Factors::new(2 * n, (0..n).map(column).collect(), budget)?;
        let free: Vec<usize> = (0..n).filter(|&j| factors.pivots().all(|(_, k)| k != j)).collect();
        if let [j] = free[..] {
            let mut rhs = vec![Rational::new(); 2 * n];
            column(j).into_iter().for_each(|(k, value)| rhs[k] = -value);
            let mut x = factors.solve(rhs, &Rational::new());
            x[j] += 1;
            let x = in_lowest_terms(&x);
            directions.extend([x.iter().map(|x| -x.clone()).collect(), x]);
        }
    }
    let edge = |x: Vec<Rational>| {
        let values = [x.clone(), m.times(&x)].concat();
        let mask = |sign| (0..2 * n).filter(|&k| values[k].cmp0() == sign).map(|k| 1 << k).sum();
        let (positive, negative) =
            (mask(std::cmp::Ordering::Greater), mask(std::cmp::Ordering::Less));
        Edge { values, positive, negative }
    };
    Ok(directions.into_iter().map(edge).collect())
}

fn nonzeros(values: impl Iterator<Item = Rational>) -> Sparse<Rational> {
    values.enumerate().filter(|(_, value)| *value != 0).collect()
}
