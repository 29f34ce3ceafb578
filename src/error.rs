//! Bad input. How a run ended is a [`Status`](crate::Status), never an error.

use std::fmt::Display;

/// Input that cannot be used, with its place and the cause. Messages count entries from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Two sizes that must agree do not.
    #[error("{what} is {found}, but must be {expected}")]
    #[non_exhaustive]
    Size {
        /// The size that is wrong, such as "the length of d".
        what: String,
        /// The size that fits the rest of the problem.
        expected: usize,
        /// The size that was given.
        found: usize,
    },
    /// An entry or a parameter lies outside its range.
    #[error("{place} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    Value {
        /// The entry or parameter, such as "M[2, 3]" or "alpha".
        place: String,
        /// What was given.
        value: String,
        /// What is allowed.
        allowed: String,
    },
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Unsupported(String),
}

/// The result of a call that checks its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn value(place: impl Display, value: impl Display, allowed: impl Display) -> Self {
        Self::Value {
            place: place.to_string(),
            value: value.to_string(),
            allowed: allowed.to_string(),
        }
    }
}

pub(crate) fn check_size(what: impl Display, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::Size { what: what.to_string(), expected, found })
}

/// Checks that the vector called `name` has `n` entries, all finite.
pub(crate) fn check_vector(name: &str, vector: &[f64], n: usize) -> Result<()> {
    check_size(format_args!("the length of {name}"), vector.len(), n)?;
    match vector.iter().position(|value| !value.is_finite()) {
        Some(i) => {
            Err(Error::value(format_args!("{name}[{}]", i + 1), vector[i], "a finite number"))
        }
        None => Ok(()),
    }
}
