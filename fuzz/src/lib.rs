//! What each fuzz target checks. A finding is a panic.
//!
//! `theory-checks/tests/replay.rs` includes this file, to run the seeds without libFuzzer.

mod answers;
mod binary_nl;
mod conflicts;
mod draw;
mod enclosures;
mod forgeries;
mod nl;
mod parsers;
mod theory;
mod truth;
mod writers;

pub use answers::{certificates, floats, forgeries, status};
pub use nl::nl;
pub use parsers::{answer, json, mat, matrix_market, mps, npy, npz, siconos, table};
pub use theory::{backends, history, invariants, theorems};
pub use truth::truth;
