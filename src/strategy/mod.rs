//! Which method runs when.

mod backstop;
mod blocks;
mod cascade;
mod incumbent;
mod linear;
mod linear_test;
mod magnify;
mod map_stages;
mod map_test;
mod nonlinear;
mod paper;
#[cfg(feature = "exact")]
mod precision;
mod record;
mod restarts;
mod rising;
mod routing;
mod schedule;
mod small;
mod ties;
mod unscaling;
mod workspace;

#[cfg(feature = "exact")]
pub(crate) use cascade::Precision;
pub(crate) use incumbent::Outcome;
pub(crate) use linear_test::LinearTest;
pub(crate) use nonlinear::solve_map;
pub(crate) use paper::solve_by_paper;
#[cfg(feature = "exact")]
pub(crate) use paper::{PreciseMap, solve_map_by_precise_paper};
pub use record::{PathRecord, Recorded, record_path};
pub(crate) use schedule::{solve_linear, stage_names};
pub(crate) use small::solve_small;
pub(crate) use workspace::Workspace;
#[cfg(feature = "exact")]
pub(crate) use {paper::solve_by_precise_paper, precision::claim_of};
