//! f(x) = Mx + d above the precision of its data, on sparse factors.

use std::cell::Cell;

use super::diagonal::as_diagonal;
use super::sparse::SparseLu;
use super::{Model, Singular, System};
use crate::number::{Real, lift};

pub(crate) struct RaisedModel<'a, T> {
    system: System<'a>,
    zero: T,
    lu: SparseLu<T>,
    divisors: Vec<T>,
    /// The multiplications of doubles that may still be spent. Without any, no factorization succeeds.
    allowance: &'a Cell<usize>,
}

impl<'a, T: Real> RaisedModel<'a, T> {
    /// At the precision of `zero`.
    pub(crate) fn new(system: System<'a>, zero: T, allowance: &'a Cell<usize>) -> Self {
        let lu = SparseLu::new(system.columns(), zero.clone(), 1);
        Self { system, zero, lu, divisors: Vec::new(), allowance }
    }

    fn spend(&self, operations: usize) {
        self.allowance.set(self.allowance.get().saturating_sub(operations * self.zero.cost()));
    }

    fn add_product(&self, mut sum: Vec<T>, v: &[T]) -> Vec<T> {
        // The smoothing of the point is charged here too.
        self.spend(self.system.columns().stored() + 40 * v.len());
        self.system
            .m
            .for_each_nonzero(|i, j, value| sum[i].sub_mul(&self.zero.like(-value), &v[j]));
        sum
    }
}

impl<T: Real> Model<T> for RaisedModel<'_, T> {
    fn evaluate(&mut self, x: &[T]) -> Option<Vec<T>> {
        let f = self.add_product(lift(self.zero.bits(), self.system.d), x);
        f.iter().all(T::is_finite).then_some(f)
    }

    fn factor(&mut self, _: &[T], by_x: &[T], by_y: &[T], shift: &[T]) -> Result<(), Singular> {
        let diagonal;
        (diagonal, self.divisors) = as_diagonal(by_x, by_y, shift)?;
        let outcome = self.lu.factor(&diagonal, self.allowance.get() / self.zero.cost());
        self.spend(self.lu.factors.work + 4 * self.lu.factors.size() + 1);
        outcome
    }

    fn solve(&mut self, rhs: &mut [T]) {
        rhs.iter_mut().zip(&self.divisors).for_each(|(entry, by)| *entry = entry.clone() / by);
        self.lu.solve(rhs);
    }

    fn multiply(&self, v: &[T]) -> Vec<T> {
        self.add_product(vec![self.zero.clone(); v.len()], v)
    }
}
