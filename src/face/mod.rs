//! How far a point is from a true solution. A small residual does not tell.
//!
//! On a face, the variables that are off their bounds solve a linear system. That is refined, and the
//! error of its solution is bounded, at rising precision. Nothing here sets a status.

mod confirm;
mod dominance;
mod exact_rank;
mod factors;
mod instance;
mod least_squares;
mod map;
mod numbers;
mod place;
mod point;
#[cfg(feature = "exact")]
mod precise;
mod probe;
mod ray;
mod rows;
mod runaway;
mod scales;
mod settle;
mod small;

pub(crate) use confirm::{ForwardError, confirm};
pub(crate) use instance::{DATA_ROUNDING, Instance, ROUNDINGS, accuracy};
pub(crate) use least_squares::{LeastSquares, saddle_matrix};
pub(crate) use map::{Nearby, Reach};
pub(crate) use place::Place;
#[cfg(feature = "exact")]
pub(crate) use precise::confirm_precisely;
pub(crate) use probe::random_factor;
pub(crate) use ray::{EnclosedRay, Enclosure, enclose_ray};
pub(crate) use rows::Rows;
pub(crate) use scales::is_near;
pub(crate) use small::confirm_small;
#[cfg(feature = "exact")]
pub(crate) use {rows::backward_error, runaway::has_run_away, scales::first_far};
