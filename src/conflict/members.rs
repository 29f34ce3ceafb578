//! The members of a conflict, by number and by name.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The most members of each kind that are put in words.
const LISTED: usize = 20;

/// Which of a variable's bounds is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The lower one.
    Lower,
    /// The upper one.
    Upper,
    /// Both.
    Both,
}

/// Rows and bounds that no point meets together. Indices count from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows of A, or of Mx + d, in order.
    pub rows: Vec<usize>,
    /// The variables, in order, each with the bound that takes part.
    pub bounds: Vec<(usize, Side)>,
    /// Whether the rest can be met if any one is left out. False means that this is not known,
    /// because time ran out or doubles could not tell.
    pub is_irreducible: bool,
}

/// A [`Conflict`] with the names of its members. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedConflict {
    /// The members.
    pub members: Conflict,
    /// The name of each of its rows; empty if the model has none.
    pub rows: Vec<String>,
    /// The name of the variable of each of its bounds; empty if the model has none.
    pub bounds: Vec<String>,
}

impl Conflict {
    pub(super) fn len(&self) -> usize {
        self.rows.len() + self.bounds.len()
    }

    /// Without member `k`, where the rows come first.
    pub(super) fn without(&self, k: usize) -> Self {
        let mut rest = self.clone();
        match k.checked_sub(self.rows.len()) {
            None => drop(rest.rows.remove(k)),
            Some(k) => drop(rest.bounds.remove(k)),
        }
        rest
    }

    /// With the names of all `rows` and all `variables`, either of which may be empty.
    pub(crate) fn named(self, rows: &[String], variables: &[String]) -> NamedConflict {
        NamedConflict {
            rows: self.rows.iter().filter_map(|&i| rows.get(i).cloned()).collect(),
            bounds: self.bounds.iter().filter_map(|&(j, _)| variables.get(j).cloned()).collect(),
            members: self,
        }
    }
}

impl fmt::Display for NamedConflict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Conflict { rows, bounds, is_irreducible } = &self.members;
        let name = |names: &[String], k: usize, index: usize| {
            names.get(k).filter(|name| !name.is_empty()).cloned().unwrap_or((index + 1).to_string())
        };
        let row = |k: usize| format!("row {}", name(&self.rows, k, rows[k]));
        let bound = |k: usize| {
            let which = match bounds[k].1 {
                Side::Lower => "the lower bound",
                Side::Upper => "the upper bound",
                Side::Both => "the bounds",
            };
            let kind = if self.bounds.is_empty() { "variable " } else { "" };
            format!("{which} of {kind}{}", name(&self.bounds, k, bounds[k].0))
        };
        let list = |count: usize, kind: &str, member: &dyn Fn(usize) -> String| {
            let more = (count > LISTED).then(|| format!("{} more {kind}", count - LISTED));
            (0..count.min(LISTED)).map(member).chain(more).collect::<Vec<_>>()
        };
        let members =
            [list(rows.len(), "rows", &row), list(bounds.len(), "bounds", &bound)].concat();
        let standing = match is_irreducible {
            true => "these cannot all hold, though any fewer can",
            false => "these cannot all hold, and the search for fewer did not finish",
        };
        write!(formatter, "{standing}: {}", members.join(", "))
    }
}
