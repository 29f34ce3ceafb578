//! Generators, the tracer, nonlinear problems, section 6 and the examples.

mod generators;
#[cfg(feature = "exact")]
mod tracing;
