//! Certificates, precision, selection, classes and causes, as a user meets them.

#![cfg(feature = "exact")]

mod answers;
mod causes;
mod certificates;
mod classes;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod coq;
mod enclosures;
mod explanations;
mod pieces;
mod precision;
mod selection;

use std::time::Duration;

use p0lcp::nalgebra::DMatrix;
use p0lcp::rug::Rational;
use p0lcp::{Lcp, Options, Solution, Solver};

const TIME: Duration = Duration::from_secs(600);
const NONE: f64 = f64::INFINITY;

fn lcp<const N: usize>(rows: [[f64; N]; N], d: [f64; N]) -> Lcp {
    Lcp::new(DMatrix::from_fn(N, N, |i, j| rows[i][j]), &d).unwrap()
}

fn solve(problem: &Lcp, set: impl FnOnce(&mut Options)) -> Solution {
    let mut options = Options::default();
    set(&mut options);
    Solver::new(problem.clone(), options).unwrap().solve().unwrap()
}

fn rationals(words: &str) -> Vec<Rational> {
    words.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// Feasible, with no solution: y₂ > 0 forces x₂ = 0, and then y₁ < 0.
fn unsolvable() -> Lcp {
    lcp([[0.0, 1.0], [0.0, 1.0]], [-1.0, 1.0])
}

/// 1 on the diagonal and −1 below it. For d = −e the solution is 1, 2, 4, ….
fn csizmadia(n: usize) -> Lcp {
    let m = DMatrix::from_fn(n, n, |i, j| f64::from(i == j) - f64::from(i > j));
    Lcp::new(m, &vec![-1.0; n]).unwrap()
}

/// The Hilbert matrix, made whole by the least common multiple of 1 to 27. The solution is all ones.
fn hilbert() -> Lcp {
    let m = DMatrix::from_fn(14, 14, |i, j| 80_313_433_200.0 / (i + j + 1) as f64);
    Lcp::new(m.clone(), &-m.column_sum()).unwrap()
}
