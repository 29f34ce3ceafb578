//! Row and column factors that take the units out of a problem.
//!
//! Positive factors keep the solutions, and the classes P0, P and sufficient.

use crate::linalg::products::Columns;
use crate::linalg::symmetrizer;
use crate::number::max_abs;
use crate::problem::{Lcp, Matrix};
use crate::screen::irreducible_blocks;

const RUIZ_PASSES: usize = 10;

/// Equilibration stops when every row's largest entry is within this factor of 1.
const RUIZ_SPREAD: f64 = 2.0;

/// A row and its column are in different units if their largest entries differ by this factor.
const IMBALANCE: f64 = 100.0;

const LEAST_SQUARES_STEPS: usize = 60;

/// The scaled matrix is diag(`rows`) M diag(`columns`).
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    pub(crate) rows: Vec<f64>,
    pub(crate) columns: Vec<f64>,
}

impl Scaling {
    /// One factor for a row and its column, which keeps M monotone, where that is enough.
    pub(crate) fn of(problem: &Lcp) -> Self {
        let (scaling, is_balanced) = Self::symmetric(Columns::of(problem.m()));
        if is_balanced { scaling } else { Self::two_sided(problem) }
    }

    /// Ruiz's equilibration, and whether it left every row in balance with its column.
    pub(crate) fn symmetric(m: Columns<'_>) -> (Self, bool) {
        let mut this = Self { rows: vec![1.0; m.n()], columns: vec![1.0; m.n()] };
        let mut is_balanced = true;
        for _ in 0..RUIZ_PASSES {
            let (in_rows, in_columns) = this.largest_entries(m);
            let pairs = || in_rows.iter().zip(&in_columns);
            is_balanced =
                pairs().all(|(&row, &column)| row.max(column) <= IMBALANCE * row.min(column));
            let sizes: Vec<f64> = pairs().map(|(row, &column)| row.max(column)).collect();
            if !(equilibrate(&mut this.rows, &sizes) | equilibrate(&mut this.columns, &sizes)) {
                break;
            }
        }
        (this, is_balanced)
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
        let mut this = Self { rows: factors(&logarithms[..n]), columns: factors(&logarithms[n..]) };
        // Least squares lets many tiny entries inflate the few that matter.
        for _ in 0..RUIZ_PASSES {
            let (in_rows, in_columns) = this.largest_entries(m);
            if !(equilibrate(&mut this.rows, &in_rows)
                | equilibrate(&mut this.columns, &in_columns))
            {
                break;
            }
        }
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
        let origin = problem.bounds().project(&vec![0.0; problem.n()]);
        let y = Columns::of(problem.m()).affine(&origin, problem.d());
        let unit = max_abs(
            (0..y.len()).map(|i| self.rows[i] * problem.bounds().wrong_part(i, origin[i], y[i])),
        );
        if unit.is_normal() { unit } else { 1.0 }
    }

    /// The largest scaled entry of each row, and of each column.
    fn largest_entries(&self, m: Columns<'_>) -> (Vec<f64>, Vec<f64>) {
        let mut in_rows = vec![0.0; m.n()];
        let in_columns = (0..m.n())
            .map(|j| {
                let mut largest = 0.0;
                m.column(j).for_each(|i, value| {
                    let size = self.rows[i] * value.abs() * self.columns[j];
                    in_rows[i] = if size > in_rows[i] { size } else { in_rows[i] };
                    largest = if size > largest { size } else { largest };
                });
                largest
            })
            .collect();
        (in_rows, in_columns)
    }
}

/// Divides each factor by the root of its size. Returns whether any size was far from 1.
fn equilibrate(factors: &mut [f64], sizes: &[f64]) -> bool {
    let mut is_far = false;
    for (factor, size) in factors.iter_mut().zip(sizes).filter(|(_, size)| size.is_normal()) {
        *factor /= size.sqrt();
        is_far |= !(1.0 / RUIZ_SPREAD..=RUIZ_SPREAD).contains(size);
    }
    is_far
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
