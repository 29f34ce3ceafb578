//! The vocabulary in which the statements and invariants are written.

pub use p0lcp::Step;
pub use p0lcp::generate::{Class, Structure};
pub use p0lcp::methods::zhao_li::Algorithm;
pub use proptest::prop_oneof;
pub use proptest::strategy::{BoxedStrategy, Strategy};
pub use rug::ops::Pow;
pub use rug::{Float, Rational};

pub use crate::case::Case;
pub use crate::clock::in_time;
pub use crate::hard;
pub use crate::hypothesis::Hypothesis::*;
pub use crate::limits::*;
pub use crate::literal::*;
pub use crate::measure::errors::{Target, near, only_solution};
pub use crate::reading::{Halt, Outcome, ROUNDING, Reading};
pub use crate::regimes::*;
pub use crate::row::{Control, Kind, Row};
pub use crate::strategies::*;
pub use crate::watch::*;
