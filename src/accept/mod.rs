//! The only code that can set a status that claims something. It factors nothing.
//!
//! A test that is passed hands out a [`Claim`], which nothing else can construct, and a status is set
//! only from one. `verify` applies the same tests. `docs/statuses.md` states them.

mod assessment;
mod claim;
mod nonlinear;
mod point;
#[cfg(feature = "exact")]
mod precise;
#[cfg(feature = "exact")]
mod precise_map;
mod program;
mod ray;

pub(crate) use assessment::{Assessment, Grade, Test};
pub(crate) use claim::Claim;
pub(crate) use nonlinear::{MapEvidence, judge_map_point};
pub(crate) use point::judge_point;
#[cfg(feature = "exact")]
pub(crate) use precise::ExactTest;
#[cfg(feature = "exact")]
pub(crate) use precise_map::precise_map_claim;
pub(crate) use ray::judge_ray;
