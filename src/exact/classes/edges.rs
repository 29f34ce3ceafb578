//! The half-lines on which n − 1 entries of x and Mx vanish, and the form of P*(τ) on their mixes.

use std::collections::BTreeSet;

use rug::Rational;

use super::square::Square;
use crate::budget::{Budget, GaveUp};
use crate::exact::search::in_lowest_terms;
use crate::linalg::markowitz::{Factors, Sparse};

/// Below this, the products of rounded entries could underflow.
const LEAST_SIZE: f64 = 1e-60;

/// A direction x followed by Mx, with a bit for each positive entry and for each negative one.
pub(super) struct Edge {
    pub values: Vec<Rational>,
    /// The same in doubles, with each half divided by its largest entry.
    rounded: Vec<f64>,
    /// The root of how much larger Mx is than x.
    lean: f64,
    positive: u32,
    negative: u32,
}

impl Edge {
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.positive & other.negative == 0 && self.negative & other.positive == 0
    }

    /// Twice the entry of Q. For edges that agree, each term has the sign of its product.
    pub fn form(&self, other: &Self, tau: &Rational) -> Rational {
        let (a, b, n) = (&self.values, &other.values, self.values.len() / 2);
        let term = |i: usize| a[i].clone() * &b[n + i] + b[i].clone() * &a[n + i];
        (0..n).map(term).map(|term| if term > 0 { term.clone() * tau + term } else { term }).sum()
    }

    /// That entry for edges of other lengths, in doubles, and the sum of the sizes of its terms.
    pub fn rounded_form(&self, other: &Self, tau: f64) -> (f64, f64) {
        let (a, b, n) = (&self.rounded, &other.rounded, self.values.len() / 2);
        let ratio = other.lean / self.lean;
        let terms = (0..n).map(|i| a[i] * b[n + i] * ratio + b[i] * a[n + i] / ratio);
        let weighted = terms.map(|term| if term > 0.0 { term * (1.0 + tau) } else { term });
        weighted.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
    }

    /// Whether the errors of [`rounded_form`](Self::rounded_form) are all relative.
    pub fn is_well_rounded(&self) -> bool {
        let mut entries = self.rounded.iter().zip(&self.values);
        (LEAST_SIZE..1.0 / LEAST_SIZE).contains(&self.lean)
            && entries.all(|(rounded, value)| *value == 0 || rounded.abs() >= LEAST_SIZE)
    }
}

pub(super) fn edges(m: &Square, budget: &Budget) -> Result<Vec<Edge>, GaveUp> {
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
    let largest = m.entries().map(|(.., v)| v.clone().abs()).max().unwrap_or(1.into());
    let edge = |x: Vec<Rational>| {
        let values = [x.clone(), m.times(&x)].concat();
        let mask = |sign| (0..2 * n).filter(|&k| values[k].cmp0() == sign).map(|k| 1 << k).sum();
        let (positive, negative) =
            (mask(std::cmp::Ordering::Greater), mask(std::cmp::Ordering::Less));
        let size = |part: &[Rational]| {
            part.iter().map(|v| v.clone().abs()).max().filter(|v| *v > 0).unwrap_or(1.into())
        };
        let (of_x, of_y) = (size(&values[..n]), size(&values[n..]));
        let rounded = (0..2 * n)
            .map(|k| (values[k].clone() / if k < n { &of_x } else { &of_y }).to_f64())
            .collect();
        Edge { lean: (of_y / of_x / &largest).to_f64().sqrt(), values, rounded, positive, negative }
    };
    Ok(directions.into_iter().map(edge).collect())
}
