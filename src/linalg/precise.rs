//! Dense Gaussian elimination at any precision.

use super::{Model, Singular};
use crate::alarm::Meter;
use crate::memory::has_room;
use crate::number::{Real, lift};
use crate::problem::Lcp;

/// An LU factorization with partial pivoting. It skips zeros, so banded matrices are cheap.
#[derive(Clone, Debug)]
pub struct Lu<T> {
    rows: Vec<Vec<T>>,
    pivots: Vec<usize>,
}

impl<T: Real> Lu<T> {
    /// Factors the square matrix with these rows.
    pub fn new(mut rows: Vec<Vec<T>>) -> Result<Self, Singular> {
        let n = rows.len();
        let (mut pivots, mut meter) = (Vec::with_capacity(n), Meter::default());
        for k in 0..n {
            let size = |i: usize| rows[i][k].clone().abs();
            let pivot = (k..n).fold(k, |best, i| if size(i) > size(best) { i } else { best });
            if rows[pivot][k] == 0.0 || !rows[pivot][k].is_finite() {
                return Err(Singular);
            }
            rows.swap(k, pivot);
            pivots.push(pivot);
            let (done, below) = rows.split_at_mut(k + 1);
            let top = &done[k];
            for row in below.iter_mut().filter(|row| row[k] != 0.0) {
                if meter.is_due_after((n - k) * top[k].cost()) {
                    return Err(Singular);
                }
                row[k] = row[k].clone() / &top[k];
                for j in (k + 1..n).filter(|&j| top[j] != 0.0) {
                    row[j] = -(row[k].clone() * &top[j]) + &row[j];
                }
            }
        }
        Ok(Self { rows, pivots })
    }

    /// Overwrites `rhs` with the solution.
    pub fn solve(&self, rhs: &mut [T]) {
        let subtract = |start: &T, row: &[T], known: &[T]| {
            row.iter()
                .zip(known)
                .fold(start.clone(), |rest, (entry, x)| rest - &(entry.clone() * x))
        };
        for (k, &pivot) in self.pivots.iter().enumerate() {
            rhs.swap(k, pivot);
        }
        for (i, row) in self.rows.iter().enumerate() {
            rhs[i] = subtract(&rhs[i], &row[..i], &rhs[..i]);
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            rhs[i] = subtract(&rhs[i], &row[i + 1..], &rhs[i + 1..]) / &row[i];
        }
    }
}

/// f(x) = Mx + d at any precision. Its factors are dense, so it is for small n.
#[derive(Clone, Debug)]
pub struct PreciseModel<T> {
    entries: Vec<(usize, usize, T)>,
    d: Vec<T>,
    factors: Option<Lu<T>>,
}

impl<T: Real> PreciseModel<T> {
    /// The model of M's (row, column, value) entries, counted from 0, and d.
    pub fn new(entries: Vec<(usize, usize, T)>, d: Vec<T>) -> Self {
        Self { entries, d, factors: None }
    }

    /// The model of `problem` at a precision of `bits`.
    pub fn of(problem: &Lcp, bits: u32) -> Self {
        let mut entries = Vec::new();
        problem.m().for_each_nonzero(|i, j, value| entries.push((i, j, T::with_bits(bits, value))));
        Self::new(entries, lift(bits, problem.d()))
    }

    /// `None` if the solve must end first.
    fn add_product(&self, mut sum: Vec<T>, v: &[T]) -> Option<Vec<T>> {
        let mut meter = Meter::default();
        for (i, j, value) in &self.entries {
            (!meter.is_due_after(value.cost())).then_some(())?;
            sum[*i] = value.clone() * &v[*j] + &sum[*i];
        }
        Some(sum)
    }

    fn zeros(&self) -> Vec<T> {
        self.d.iter().map(|entry| entry.like(0.0)).collect()
    }
}

impl<T: Real> Model<T> for PreciseModel<T> {
    fn evaluate(&mut self, x: &[T]) -> Option<Vec<T>> {
        self.add_product(self.d.clone(), x).filter(|f| f.iter().all(T::is_finite))
    }

    fn factor(&mut self, _: &[T], by_x: &[T], by_y: &[T], shift: &[T]) -> Result<(), Singular> {
        self.factors = None;
        let entry_bytes = shift.first().map_or(0, T::bytes);
        if !has_room(shift.len().pow(2).saturating_mul(entry_bytes)) {
            return Err(Singular);
        }
        let mut rows = vec![self.zeros(); self.d.len()];
        let mut meter = Meter::default();
        for (i, j, value) in &self.entries {
            if meter.is_due_after(value.cost()) {
                return Err(Singular);
            }
            rows[*i][*j] = by_y[*i].clone() * value + &rows[*i][*j];
        }
        for (i, row) in rows.iter_mut().enumerate() {
            row[i] = by_y[i].clone() * &shift[i] + &by_x[i] + &row[i];
        }
        self.factors = Some(Lu::new(rows)?);
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [T]) {
        self.factors.as_ref().expect("a solve follows a factorization").solve(rhs);
    }

    fn multiply(&self, v: &[T]) -> Vec<T> {
        self.add_product(self.zeros(), v).unwrap_or_else(|| self.zeros())
    }
}
