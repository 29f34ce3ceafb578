//! The stream of words that a Siconos file is.

use std::iter::Peekable;

use crate::io::decimal::{count, finite};
use crate::io::error::{ReadError, Result};
use crate::io::source::push;
use crate::program::Scalar;

pub(super) struct Words<I: Iterator> {
    pub words: Peekable<I>,
    /// The line of the last word taken.
    pub line: usize,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Words<I> {
    pub(super) fn take(&mut self) -> &'a str {
        let (line, word) = self.words.next().unwrap_or((self.line, ""));
        self.line = line;
        word
    }

    /// A whole number that `is_allowed`, as `what` describes it.
    pub(super) fn count(
        &mut self,
        what: &str,
        is_allowed: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        let word = self.take();
        let value = count(word, what)?;
        if is_allowed(value) { Ok(value) } else { Err(ReadError::expected(what, word)) }
    }

    /// `length` whole numbers that never fall, and end at `last`.
    pub(super) fn totals(&mut self, what: &str, length: usize, last: usize) -> Result<Vec<usize>> {
        let (mut totals, what) = (vec![0], format!("{what}, rising to {last}"));
        for k in 0..length {
            let least = if k + 1 == length { last } else { totals[k] };
            let total = self.count(&what, |total| (least..=last).contains(&total))?;
            push(&mut totals, total)?;
        }
        Ok(totals)
    }

    pub(super) fn numbers<T: Scalar>(&mut self, name: &str, length: usize) -> Result<Vec<T>> {
        let mut values = Vec::new();
        for k in 0..length {
            let place = |error: ReadError| error.within(format!("entry {} of {name}", k + 1));
            push(&mut values, finite(self.take()).map_err(place)?)?;
        }
        Ok(values)
    }
}
