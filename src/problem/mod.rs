//! Problems as the caller states them, their validation, and the residual that judges an answer.

mod bounds;
mod data;
mod lcp;
mod matrix;
mod slack;
mod sum;
mod uncertainty;

pub use bounds::{Bounds, NO_BOUND};
pub(crate) use data::compress;
pub use data::{Entries, LcpData};
pub use lcp::Lcp;
pub use matrix::{Matrix, Storage};
pub(crate) use sum::Sum;
pub(crate) use uncertainty::{Uncertainty, exact_part};
