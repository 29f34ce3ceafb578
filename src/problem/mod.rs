//! Problems as the caller states them, their validation, and the residual that judges an answer.

mod bounds;
mod compressed;
mod data;
mod lcp;
mod matrix;
mod saddle;
mod slack;
mod sum;
mod uncertainty;

pub use bounds::{Bounds, NO_BOUND};
pub(crate) use compressed::compress;
pub use compressed::from_columns;
pub use data::{Entries, LcpData};
pub use lcp::Lcp;
pub use matrix::{Matrix, Storage};
pub(crate) use saddle::Saddle;
pub(crate) use slack::slack;
pub(crate) use sum::Sum;
pub(crate) use uncertainty::{Uncertainty, exact_part, is_exact};
