//! The readers, programs, and the `solve` command.

#[cfg(feature = "cli")]
mod command;
mod formats;
mod limits;
mod mps;
mod numpy;
mod programs;
mod reading;
mod saved;
mod tables;
#[allow(dead_code)]
#[path = "../../fuzz/src/writers.rs"]
mod writers;
