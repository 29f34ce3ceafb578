//! The version of what the command saves.

use super::error::{ReadError, Result};

/// The version of the answers, histories and traces that the command saves.
pub const FORMAT_VERSION: u32 = 1;

/// Refuses what a later release has saved in a form that this one may misread.
pub(crate) fn check_version(word: &str) -> Result<()> {
    // Some tools write every number with a point.
    match word.strip_suffix(".0").unwrap_or(word).parse() {
        Ok(1..=FORMAT_VERSION) => Ok(()),
        _ => Err(ReadError::expected(format!("a format_version up to {FORMAT_VERSION}"), word)),
    }
}
