//! Linear and convex quadratic programs, solved through their optimality conditions.

mod scalar;

#[doc(hidden)]
pub use scalar::Scalar;
