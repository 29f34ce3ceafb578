//! Algorithm 2.1, the fast method, and the solver that runs either.

mod observer;
pub(crate) mod options;
pub mod paper;
mod parameters;
mod reusable;
mod settle;
pub(crate) mod solution;

pub use observer::{Iterate, Observer, Step};
pub use options::{Cancel, Method, Options};
pub use parameters::PaperParameters;
pub use reusable::{Solver, solve};
pub use solution::{Cause, FinishedBy, Solution, Status};
