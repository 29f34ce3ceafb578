//! What a table should hold.

use std::collections::HashSet;

use super::dialect::Dialect;
use super::labels::{Labels, are_same_set, counts};

#[derive(Clone, Copy)]
pub(in crate::io) enum Shape<'a> {
    Square,
    Vector(&'a Vector<'a>),
}

/// A vector, and what is known of the M that it goes with.
pub(in crate::io) struct Vector<'a> {
    pub name: &'a str,
    pub n: Option<usize>,
    pub dialect: Dialect,
    pub labels: &'a Labels,
}

impl<'a> Shape<'a> {
    /// The labels of M, if this is a vector that goes with it.
    pub(super) fn labels(self) -> HashSet<&'a str> {
        let Self::Vector(Vector { labels, .. }) = self else { return HashSet::new() };
        labels.rows.iter().chain(&labels.columns).map(String::as_str).collect()
    }

    /// Whether `cells` count up, or are the labels of M.
    pub(super) fn is_index(self, cells: &[impl AsRef<str>]) -> bool {
        counts(cells)
            || matches!(self, Self::Vector(Vector { labels, .. })
                if are_same_set(cells, &labels.rows) || are_same_set(cells, &labels.columns))
    }
}
