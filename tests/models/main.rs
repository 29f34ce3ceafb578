//! Generators, the tracer, nonlinear problems, section 6 and the examples.

mod bounds;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "exact")]
mod enclosures;
mod examples;
#[cfg(feature = "cli")]
mod generate_command;
mod generators;
mod hard;
mod hard_generators;
mod nonlinear;
#[cfg(feature = "exact")]
mod path_limits;
mod plateaus;
mod programs;
mod section6;
#[cfg(all(feature = "cli", feature = "exact"))]
mod trace_command;
#[cfg(feature = "exact")]
mod tracing;
