//! The equations for the leading coefficients of the path, given its exponents.
//!
//! Put X = x − θb/2 = θˢξ and Y = y − θb/2 = θ^(q−s)η. Then (2.2) says that ξᵢηᵢ = aᵢ^q, and that
//! n linear equations hold, whose coefficients are sums of powers of θ. Exact row operations turn
//! those into L(ξ, η, 1) + o(1) = 0 with L of full rank. If the equations without the o(1) have a
//! regular solution ξ > 0, the implicit function theorem continues it to all small θ.

use std::collections::BTreeMap;

use rug::{Float, Rational};

use super::RationalPath;
use super::inverse::{inverse, times};
use crate::budget::{Budget, GaveUp};
use crate::exact::ball::{Ball, above};

/// The precision of ξ.
const BITS: u32 = 1024;
const MAX_NEWTON_STEPS: usize = 40;

/// A linear equation in (ξ, η, 1): its coefficients for each power of θ.
type Series = BTreeMap<Rational, Vec<Rational>>;

/// L, by rows of length 2n + 1.
pub(super) struct Leading(pub Vec<Vec<Rational>>);

impl Leading {
    /// L for X ~ θ^`exponents`, given aᵖ.
    pub fn new(
        path: &RationalPath,
        a_to_p: &[Rational],
        exponents: &[Rational],
        budget: &Budget,
    ) -> Result<Self, GaveUp> {
        let mut done: Vec<(usize, Series)> = Vec::new();
        let zero = Rational::new();
        for mut row in equations(path, a_to_p, exponents) {
            // The rows are independent, as each has its own η, so this ends with a term left.
            let pivot = loop {
                row.retain(|_, terms| terms.iter().any(|term| *term != 0));
                let lowest = row.keys().next().ok_or(GaveUp::Inconclusive)?.clone();
                row = row.into_iter().map(|(power, terms)| (power - &lowest, terms)).collect();
                for (pivot, other) in &done {
                    budget.spend(0)?;
                    let factor = row[&zero][*pivot].clone() / &other[&zero][*pivot];
                    subtract(&mut row, other, &factor);
                }
                if let Some(pivot) = row[&zero].iter().position(|term| *term != 0) {
                    break pivot;
                }
            };
            done.push((pivot, row));
        }
        Ok(Self(done.into_iter().map(|(_, row)| row[&zero].clone()).collect()))
    }

    /// Balls that hold a regular solution (ξ, η) > 0, by Newton's method from `guess` and then the
    /// interval Newton test.
    pub fn solve(&self, path: &RationalPath, guess: &[Float]) -> Option<Vec<Ball>> {
        let rows: Vec<Vec<Ball>> = self.0.iter().map(|row| Ball::all(BITS, row)).collect();
        let q = Ball::new(BITS, &path.q);
        let products: Vec<Ball> = Ball::all(BITS, &path.a).iter().map(|a| a.power(&q)).collect();
        let with_eta = |xi: &[Ball]| -> Vec<Ball> {
            let eta = xi.iter().zip(&products).map(|(xi, product)| product * &xi.recip());
            xi.iter().cloned().chain(eta).collect()
        };
        // The step in ln ξ from `centre`, for every Jacobian in `around`. Logarithms keep ξ positive.
        let step = |centre: &[Ball], around: &[Ball]| {
            let (n, z) = (centre.len(), with_eta(around));
            let derivative = |row: &Vec<Ball>| {
                (0..n).map(|j| &(&row[j] * &z[j]) - &(&row[n + j] * &z[n + j])).collect()
            };
            let inverse = inverse(&rows.iter().map(derivative).collect::<Vec<_>>())?;
            Some(times(&inverse, &times(&rows, &[with_eta(centre), vec![q.like(1)]].concat())))
        };
        let width = above(1) >> (BITS / 2);
        let mut xi: Vec<Ball> = guess.iter().map(|entry| Ball::new(BITS, entry).centre()).collect();
        for _ in 0..MAX_NEWTON_STEPS {
            let logs = step(&xi, &xi)?;
            if logs.iter().all(|log| log.size() << 1 < width) {
                let factor = q.like(0).widened(&width).exp();
                let around: Vec<Ball> = xi.iter().map(|xi| xi * &factor).collect();
                let is_inside = step(&xi, &around)?.iter().all(|log| log.size() < width);
                return (is_inside && around.iter().all(Ball::is_positive))
                    .then(|| with_eta(&around));
            }
            xi = xi
                .iter()
                .zip(logs)
                .map(|(xi, log)| (xi * &(-log.centre()).exp()).centre())
                .collect();
        }
        None
    }
}

/// (M + θᵖAᵖ)(X + θb/2) + d + θc − Y − θb/2 = 0.
fn equations(path: &RationalPath, a_to_p: &[Rational], exponents: &[Rational]) -> Vec<Series> {
    let RationalPath { problem, b, c, p, q, .. } = path;
    let (n, zero, one) = (b.len(), Rational::new(), Rational::from(1));
    let mut rows = vec![Series::new(); n];
    let mut add = |i: usize, column: usize, power: Rational, value: Rational| {
        rows[i].entry(power).or_insert_with(|| vec![Rational::new(); 2 * n + 1])[column] += value;
    };
    let of_m = problem.0.entries().map(|(i, j, value)| (i, j, &zero, value));
    for (i, j, power, value) in of_m.chain((0..n).map(|i| (i, i, p, &a_to_p[i]))) {
        add(i, j, power.clone() + &exponents[j], value.clone());
        add(i, 2 * n, power.clone() + 1, value.clone() * &b[j] / 2);
    }
    for i in 0..n {
        add(i, n + i, q.clone() - &exponents[i], -one.clone());
        add(i, 2 * n, zero.clone(), problem.0.d[i].clone());
        add(i, 2 * n, one.clone(), c[i].clone() - b[i].clone() / 2);
    }
    rows
}

fn subtract(row: &mut Series, other: &Series, factor: &Rational) {
    for (power, terms) in other.iter().filter(|_| *factor != 0) {
        let sums = row.entry(power.clone()).or_insert_with(|| vec![Rational::new(); terms.len()]);
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum -= term.clone() * factor);
    }
}
