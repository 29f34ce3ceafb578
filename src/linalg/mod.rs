//! The one seam to linear algebra: evaluate f, factor its Jacobian plus a diagonal, solve, multiply.

pub(crate) mod coarsening;
mod dense;
mod diagonal;
pub(crate) mod equilibration;
mod factorizer;
pub(crate) mod kernels;
mod linear;
pub(crate) mod markowitz;
mod nonlinear;
pub(crate) mod pool;
mod precise;
pub(crate) mod products;
mod raised;
mod refinement;
mod sparse;
mod symmetry;

pub(crate) use diagonal::PINNED;
pub use factorizer::Factorizer;
pub(crate) use factorizer::is_dense;
pub use linear::LinearModel;
pub(crate) use linear::System;
pub(crate) use nonlinear::{Map, MapModel, Source};
pub use precise::{Lu, PreciseModel};
pub use products::multiply;
pub(crate) use raised::RaisedModel;
pub(crate) use refinement::refine;
pub(crate) use sparse::{BasisLu, Ldu};
pub(crate) use symmetry::symmetrizer;

/// A matrix has no usable factorization, or the end of the solve has cut it short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Singular;

/// The map f of a complementarity problem, with the linear algebra of its Jacobian ∇f.
///
/// For an LCP, f(x) = Mx + d and ∇f = M.
pub trait Model<T> {
    /// f(x), or `None` where f is undefined or not finite.
    fn evaluate(&mut self, x: &[T]) -> Option<Vec<T>>;

    /// Factors diag(`by_x`) + diag(`by_y`) (∇f(x) + diag(`shift`)). All three vectors are ≥ 0.
    fn factor(&mut self, x: &[T], by_x: &[T], by_y: &[T], shift: &[T]) -> Result<(), Singular>;

    /// Overwrites `rhs` with the solution of the system that was factored last.
    fn solve(&mut self, rhs: &mut [T]);

    /// ∇f(x) v, at the x of the last factorization.
    fn multiply(&self, v: &[T]) -> Vec<T>;
}
