//! What the subcommands `classify`, `generate` and `trace` do, each as one call.
//!
//! ```
//! use p0lcp::study::{GenerateRequest, TraceRequest};
//! use p0lcp::{Cancel, Model};
//!
//! let model = Model::from(GenerateRequest::new("pd", 4).generate()?.planted.problem);
//! let trace = model.trace(&TraceRequest::default(), &Cancel::default(), &mut |_| {})?;
//! assert_eq!(trace.reason(), None);
//! # Ok::<(), p0lcp::Error>(())
//! ```

#[cfg(feature = "exact")]
mod classes;
mod desk;
mod generation;
mod trace;

pub use generation::{GenerateRequest, Generated};
pub use trace::{LogPoint, Trace, TraceRequest};
