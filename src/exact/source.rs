//! The numbers of a problem as its files have them. The doubles are their roundings.

use std::fmt;
use std::sync::Arc;

use super::rational::RationalLcp;

/// Gives them on demand, since most solves never need more than the doubles.
#[derive(Clone)]
pub(crate) struct SourceDecimals(pub(crate) Arc<dyn Fn() -> Option<RationalLcp> + Send + Sync>);

impl fmt::Debug for SourceDecimals {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("SourceDecimals")
    }
}
