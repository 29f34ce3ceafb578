//! The regularized central path (2.2): the map G_θ, its Jacobian and its neighbourhood.

mod function;
mod homotopy;
mod smoothing;
pub mod tracer;

pub use function::{DenseModel, Function};
pub use homotopy::{Jacobian, Pair, Path, Point};
pub use smoothing::{Smoothed, smooth};
