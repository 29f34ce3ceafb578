//! A solver for linear complementarity problems: find x ≥ 0 with y = Mx + d ≥ 0 and xᵀy = 0.
//!
//! ```
//! use p0lcp::{Lcp, Status, nalgebra::{self, dmatrix}};
//!
//! let problem = Lcp::new(dmatrix![2.0, 1.0; 1.0, 2.0], &[-4.0, 1.0])?;
//! let solution = p0lcp::solve(&problem)?;
//! assert_eq!(solution.status, Status::Solved);
//! assert!((solution.x[0] - 2.0).abs() < 1e-8 && solution.x[1] < 1e-8);
//! # Ok::<(), p0lcp::Error>(())
//! ```
//!
//! The API is what this documentation shows. Hidden items serve the project's own command, checks
//! and fuzz targets, and may change in any release.

#![warn(missing_docs)]

#[cfg(feature = "exact")]
mod abandon;
mod accept;
mod alarm;
pub mod algebraic;
pub mod answer;
mod batch;
#[cfg_attr(not(feature = "exact"), expect(dead_code))]
mod budget;
pub mod conflict;
pub mod derivative;
mod error;
#[cfg(feature = "exact")]
pub mod exact;
mod face;
pub mod generate;
pub mod io;
#[doc(hidden)]
pub mod linalg;
mod memory;
#[doc(hidden)]
pub mod methods;
mod model;
pub mod nonlinear;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod path;
mod postsolve;
mod presolve;
#[doc(hidden)]
pub mod problem;
pub mod program;
mod run;
mod solver;
#[doc(hidden)]
pub mod strategy;
mod structure;
pub mod study;

#[cfg(feature = "exact")]
pub use rug;
pub use {nalgebra, nalgebra_sparse};

pub use batch::{solve_batch, solve_batch_from, solve_for_each_d, solve_for_each_d_from};
pub use error::{Error, Result};
pub use model::Model;
#[doc(inline)]
pub use number::Real;
#[doc(inline)]
pub use path::{Jacobian, Pair, Path, Point, tracer};
#[cfg(feature = "exact")]
#[doc(inline)]
pub use postsolve::certify;
#[doc(inline)]
pub use problem::{Lcp, Matrix};
pub use run::{
    Cancel, Cause, FinishedBy, Iterate, Method, Observer, Options, PaperParameters, Piece,
    Selected, Selection, Solution, SolutionSet, StageOutcome, StageReport, Status, Step, Warning,
    WarningKind,
};
pub use solver::{Solver, solve};
#[doc(hidden)]
pub use {batch::in_parts, memory::ask_for_huge_pages};

/// Runs the code in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/nonlinear.md")]
struct Manual;
