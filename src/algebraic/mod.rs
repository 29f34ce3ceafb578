//! Models from Pyomo, AMPL and JuMP, which [`read_nl`](crate::io::read_nl) reads.
//!
//! ```
//! use p0lcp::{Options, Status, io};
//!
//! let model = io::read_nl("examples/problems/duopoly.nl")?;
//! let answer = model.solve(&Options::default())?;
//! assert_eq!(answer.status, Status::Solved);
//! for (name, value) in model.variable_names().iter().zip(&answer.values) {
//!     println!("{name} = {value}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/modelling.md` tells what a model may hold.

mod elementary;
#[cfg(feature = "exact")]
mod enclosure;
mod explanation;
pub(crate) mod expression;
mod function;
mod lifting;
mod model;
pub(crate) mod operator;
mod optimality;
mod pairing;
mod polynomial;
mod sharing;
mod solve;
mod spelling;
pub(crate) mod statement;
mod system;
mod tracing;

pub use model::AlgebraicModel;
pub use solve::{AlgebraicSolution, Violation};
#[doc(hidden)]
pub use {
    elementary::Elementary,
    function::{Rows, Term},
    operator::Operator,
};
