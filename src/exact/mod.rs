//! Rational arithmetic: certificates, matrix classes and facts of the path. It needs the feature `exact`.
//!
//! [`certify`](crate::certify) finds a [`Proof`] near a solver's answer, and
//! [`RationalLcp::check`] checks one with no help from the solver.

mod approximate;
pub(crate) mod ball;
pub(crate) mod check;
pub(crate) mod classes;
pub(crate) mod convert;
pub(crate) mod decide;
pub(crate) mod enclose;
pub(crate) mod enclosure;
mod face;
pub(crate) mod least_norm;
mod lemke;
mod lifting;
mod path;
pub(crate) mod pieces;
mod plain;
mod proof;
mod rational;
pub(crate) mod search;
pub(crate) mod simplex;
mod source;

pub use crate::budget::GaveUp;
pub use classes::{Classification, Handicap, Membership, Witness};
pub use enclosure::Enclosure;
pub use path::{Exponents, Limit, NoEnclosure, NoLimit, RationalPath};
pub use proof::Proof;
pub use rational::RationalLcp;
pub(crate) use source::SourceDecimals;
