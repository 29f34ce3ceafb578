//! Row and column factors that take the units out of a problem.
//!
//! Positive factors keep the solutions, and the classes P0, P and sufficient.

use crate::linalg::equilibration::{equilibrate, equilibrate_tied};
use crate::linalg::products::Columns;
use crate::linalg::symmetrizer;
use crate::number::max_abs;
use crate::problem::{Lcp, Matrix};
use crate::structure::irreducible_blocks;

/// A row and its column are in different units if their largest entries differ by this factor.
const IMBALANCE: f64 = 100.0;

const LEAST_SQUARES_STEPS: usize = 60;

/// The scaled matrix is diag(`rows`) M diag(`columns`).
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    pub(crate) rows: Vec<f64>,
    pub(crate) columns: Vec<f64>,
    pub(crate) depends_on_d: bool,
}

impl Scaling {
    /// One factor for a row and its column, which keeps M monotone, where that is enough.
    pub(crate) fn of(problem: &Lcp) -> Self {
        let (rows, [in_rows, in_columns]) = equilibrate_tied(Columns::of(problem.m()));
        let is_balanced =
            |(&row, &column): (&f64, &f64)| row.max(column) <= IMBALANCE * row.min(column);
        if in_rows.iter().zip(&in_columns).all(is_balanced) {
            Self { columns: rows.clone(), rows, depends_on_d: false }
        } else {
            Self::two_sided(problem)
        }
    }

    /// Curtis and Reid's least squares on the logarithms of [M d], which no change of units alters.
    pub(crate) fn two_sided(problem: &Lcp) -> Self {
        let (m, n) = (Columns::of(problem.m()), problem.n());
        // The unknowns are the logarithms of n row factors, then of n column factors.
        let mut counts = vec![0.0; 2 * n];
        let mut residual = vec![0.0; 2 * n];
        let mut add = |k: usize, logarithm: f64| {
            counts[k] += 1.0;
            residual[k] -= logarithm;
        };
        problem.m().for_each_nonzero(|i, j, value| {
            let logarithm = value.abs().ln();
            add(i, logarithm);
            add(n + j, logarithm);
        });
        problem
            .d()
            .iter()
            .enumerate()
            .filter(|(_, d)| **d != 0.0)
            .for_each(|(i, d)| add(i, d.abs().ln()));
        let logarithms = conjugate_gradients(&counts, residual, |v, product| {
            m.for_each(|i, j, value| {
                if value != 0.0 {
                    product[i] += v[n + j];
                    product[n + j] += v[i];
                }
            });
        });
        let factors = |logarithms: &[f64]| {
            logarithms.iter().map(|logarithm| logarithm.clamp(-690.0, 690.0).exp()).collect()
        };
        let (rows, columns) = (factors(&logarithms[..n]), factors(&logarithms[n..]));
        let mut this = Self { rows, columns, depends_on_d: true };
        // Least squares lets many tiny entries inflate the few that matter.
        equilibrate(&mut this.rows, &mut this.columns, |j| m.column(j));
        if let Some(factors) = symmetrizer(m) {
            this.restore_symmetry(problem.m(), &factors);
        }
        this
    }

    /// Row `factors` make M a program's matrix, up to signs. Giving rows that much more than columns
    /// makes it monotone again.
    fn restore_symmetry(&mut self, m: &Matrix, factors: &[f64]) {
        let excess = |i: usize| (factors[i].abs() * self.columns[i] / self.rows[i]).sqrt();
        let mut excess: Vec<f64> = (0..m.nrows()).map(excess).collect();
        // The factors of each independent part are known only up to a common one.
        for block in irreducible_blocks(m) {
            let mean = block.iter().map(|&i| excess[i].ln()).sum::<f64>() / block.len() as f64;
            block.iter().for_each(|&i| excess[i] /= mean.exp());
        }
        for (i, excess) in excess.into_iter().enumerate().filter(|(_, excess)| excess.is_normal()) {
            (self.rows[i], self.columns[i]) = (self.rows[i] * excess, self.columns[i] / excess);
        }
    }

    /// The size of the scaled problem: the most that a row is wrong at the point nearest to 0.
    /// A huge dᵢ in a row that holds anyway does not count.
    pub(crate) fn unit(&self, problem: &Lcp) -> f64 {
        let (origin, mut y) = (problem.bounds().origin(), problem.d().to_vec());
        Columns::of(problem.m()).accumulate(0, &origin, &mut y, |value, x| value * x);
        let unit = max_abs(
            (0..y.len()).map(|i| self.rows[i] * problem.bounds().wrong_part(i, origin[i], y[i])),
        );
        if unit.is_normal() { unit } else { 1.0 }
    }
}

/// Solves (diag(`diagonal`) + B) v = `residual` roughly, where `add_rest` adds Bv to its second argument.
fn conjugate_gradients(
    diagonal: &[f64],
    mut residual: Vec<f64>,
    add_rest: impl Fn(&[f64], &mut [f64]),
) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).map(|(a, b)| a * b).sum() };
    let (mut solution, mut direction) = (vec![0.0; diagonal.len()], vec![0.0; diagonal.len()]);
    let mut previous = f64::INFINITY;
    for _ in 0..LEAST_SQUARES_STEPS {
        let correction: Vec<f64> =
            residual.iter().zip(diagonal).map(|(r, weight)| r / weight.max(1.0)).collect();
        if max_abs(correction.iter().copied()) < 1e-2 {
            break;
        }
        let size = dot(&residual, &correction);
        direction.iter_mut().zip(&correction).for_each(|(p, z)| *p = z + size / previous * *p);
        let mut product: Vec<f64> =
            direction.iter().zip(diagonal).map(|(p, weight)| p * weight).collect();
        add_rest(&direction, &mut product);
        let length = size / dot(&direction, &product);
        if !length.is_finite() {
            break;
        }
        solution.iter_mut().zip(&direction).for_each(|(v, p)| *v += length * p);
        residual.iter_mut().zip(&product).for_each(|(r, q)| *r -= length * q);
        previous = size;
    }
    solution
}
