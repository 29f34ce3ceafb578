//! The library's solver on linear problems, as a caller sees it.

mod edges;
mod factors;
mod limits;
mod planted;
mod reuse;
mod support;
mod units;
