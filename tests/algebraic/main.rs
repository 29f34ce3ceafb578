//! Models from `.nl` files, and the AMPL protocol.

#[path = "../../fuzz/src/binary_nl.rs"]
mod binary_nl;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "exact")]
mod enclosures;
mod operators;
mod reading;
mod solving;
mod spelling;
mod writer;
