//! What a solve takes and returns, and what its methods report to.

mod cause;
mod limits;
mod monitor;
mod observer;
mod options;
mod parameters;
mod solution;
mod solution_set;
mod stages;
mod warning;

pub use cause::Cause;
pub(crate) use limits::{Flow, Limits};
pub(crate) use monitor::{Inverse, Monitor, Progress};
pub use observer::{Iterate, Observer, Step};
#[cfg(feature = "exact")]
pub(crate) use options::MAX_BITS;
pub use options::{Cancel, Method, Options, Selection};
pub use parameters::PaperParameters;
pub(crate) use parameters::expand;
pub use solution::{FinishedBy, Selected, Solution, Status};
pub use solution_set::{Piece, SolutionSet};
pub(crate) use stages::StageLog;
pub use stages::{StageOutcome, StageReport};
pub use warning::{Warning, WarningKind};
