//! A problem in the units and the form that suit a method, and the way back.

mod analysis;
mod block;
mod reduction;
mod scaled_lcp;
mod scaled_map;
mod scaling;
mod split_variables;
mod starts;

pub(crate) use analysis::Analysis;
pub(crate) use block::{Block, subproblem};
pub(crate) use reduction::Reduction;
pub(crate) use scaled_lcp::ScaledLcp;
pub(crate) use scaled_map::{ScaledMap, Units, sizes};
pub(crate) use scaling::Scaling;
pub(crate) use split_variables::find_split_variables;
pub(crate) use starts::{default_start, defined_near};
