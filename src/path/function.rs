//! The map f of a problem at any precision, linear or not.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::linalg::{Model, PreciseModel, Singular};
use crate::number::Real;

/// A nonlinear f at the precision of `T`. Each part is `None` where it is undefined.
pub trait Function<T>: Debug + Send + Sync + RefUnwindSafe {
    fn value(&self, x: &[T]) -> Option<Vec<T>>;
    /// The (row, column, slope) entries of ∇f(x).
    fn jacobian(&self, x: &[T]) -> Option<Vec<(usize, usize, T)>>;
    /// For each row, the sum of the sizes of what is rounded in it, as |M||x| + |d| is for an LCP.
    fn magnitudes(&self, x: &[T]) -> Option<Vec<T>>;
}

/// f with dense factors of its Jacobian.
#[derive(Clone, Debug)]
pub struct DenseModel<T> {
    /// M and d, or the Jacobian at the last factorization.
    linear: PreciseModel<T>,
    kind: Kind<T>,
}

#[derive(Clone, Debug)]
enum Kind<T> {
    /// With |M| and |d|.
    Linear(PreciseModel<T>),
    Nonlinear(Arc<dyn Function<T>>),
}

impl<T: Real> DenseModel<T> {
    /// f(x) = Mx + d, for M's (row, column, value) entries.
    pub fn linear(entries: Vec<(usize, usize, T)>, d: Vec<T>) -> Self {
        let sizes = entries.iter().map(|(i, j, m)| (*i, *j, m.clone().abs())).collect();
        let magnitudes = PreciseModel::new(sizes, d.iter().cloned().map(T::abs).collect());
        Self { linear: PreciseModel::new(entries, d), kind: Kind::Linear(magnitudes) }
    }

    pub fn nonlinear(f: Arc<dyn Function<T>>) -> Self {
        Self { linear: PreciseModel::new(Vec::new(), Vec::new()), kind: Kind::Nonlinear(f) }
    }

    /// See [`Function::magnitudes`].
    pub(super) fn magnitudes(&mut self, x: &[T]) -> Option<Vec<T>> {
        match &mut self.kind {
            Kind::Linear(sizes) => {
                sizes.evaluate(&x.iter().cloned().map(T::abs).collect::<Vec<T>>())
            }
            Kind::Nonlinear(f) => f.magnitudes(x),
        }
    }
}

impl<T: Real> Model<T> for DenseModel<T> {
    fn evaluate(&mut self, x: &[T]) -> Option<Vec<T>> {
        match &self.kind {
            Kind::Linear(_) => self.linear.evaluate(x),
            Kind::Nonlinear(f) => f.value(x),
        }
    }

    fn factor(&mut self, x: &[T], by_x: &[T], by_y: &[T], shift: &[T]) -> Result<(), Singular> {
        if let Kind::Nonlinear(f) = &self.kind {
            let zeros = shift.iter().map(|entry| entry.like(0.0)).collect();
            self.linear = PreciseModel::new(f.jacobian(x).ok_or(Singular)?, zeros);
        }
        self.linear.factor(x, by_x, by_y, shift)
    }

    fn solve(&mut self, rhs: &mut [T]) {
        self.linear.solve(rhs);
    }

    fn multiply(&self, v: &[T]) -> Vec<T> {
        self.linear.multiply(v)
    }
}
