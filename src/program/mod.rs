//! Linear and convex quadratic programs, solved through their optimality conditions.
//!
//! ```
//! use p0lcp::{Status, nalgebra::{self, dmatrix}, program::Program};
//!
//! // Maximize 3v + 5w, with v + 2w ≤ 8 and 3v + 2w ≤ 12. By default v, w ≥ 0.
//! let none = f64::NEG_INFINITY;
//! let program = Program::maximize(&[3.0, 5.0])?
//!     .with_constraints(dmatrix![1.0, 2.0; 3.0, 2.0], &[none, none], &[8.0, 12.0])?;
//! let answer = program.solve()?;
//! assert_eq!(answer.status, Status::Solved);
//! assert!((answer.objective - 21.0).abs() < 1e-7);
//! assert!((answer.duals[0] - 2.25).abs() < 1e-7);
//! # Ok::<(), p0lcp::Error>(())
//! ```

mod answer;
mod arrays;
mod conditions;
mod convexity;
mod derivative;
mod model;
mod scalar;
mod solve;
mod solver;

pub use answer::ProgramSolution;
pub use arrays::Arrays;
#[doc(hidden)]
pub use conditions::{Interval, ProgramData};
pub use derivative::{ProgramDerivative, ProgramGradient, ProgramRates};
pub use model::Program;
#[doc(hidden)]
pub use scalar::Scalar;
pub(crate) use solve::Part;
pub use solver::ProgramSolver;
