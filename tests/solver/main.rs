//! The library's solver on linear problems, as a caller sees it.

mod batches;
mod claims;
mod derivatives;
mod edges;
mod factors;
mod functions;
mod hard;
mod kinks;
mod limits;
mod pivoting;
mod planted;
mod presolve;
mod programs;
mod ranges;
mod reach;
mod repeats;
mod reuse;
mod stages;
mod support;
mod sweeps;
mod ties;
mod units;
