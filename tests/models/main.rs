//! Generators, the tracer, nonlinear problems, section 6 and the examples.

#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod generate_command;
mod generators;
#[cfg(all(feature = "cli", feature = "exact"))]
mod trace_command;
#[cfg(feature = "exact")]
mod tracing;
