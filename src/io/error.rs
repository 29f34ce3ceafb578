//! Why a file could not be read.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The most characters of a file's text that a message repeats.
const QUOTED_CHARACTERS: usize = 40;

/// A file that cannot be used: which one, where in it, and what was expected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The file or folder at fault, if it is a single one.
    pub file: Option<PathBuf>,
    /// The line, counted from 1, if the fault has one.
    pub line: Option<usize>,
    /// The cause.
    pub message: String,
}

pub(super) type Result<T> = std::result::Result<T, ReadError>;

impl ReadError {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { file: None, line: None, message: message.to_string() }
    }

    pub(crate) fn expected(what: impl Display, found: &str) -> Self {
        match found {
            "" => Self::new(format!("expected {what}, found nothing")),
            _ => Self::new(format!("expected {what}, found {}", quote(found))),
        }
    }

    /// Names the line, unless one is named already.
    pub(crate) fn at(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Adds what may explain the fault.
    pub(super) fn with_remark(self, remark: impl Display) -> Self {
        Self { message: format!("{}; {remark}", self.message), ..self }
    }

    /// Names the part of the file, such as an array.
    pub(crate) fn within(self, part: impl Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }
}

impl Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(formatter, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(formatter, "{}: ", file.display())?,
            (None, Some(line)) => write!(formatter, "line {line}: ")?,
            (None, None) => {}
        }
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for ReadError {}

#[doc(hidden)]
impl From<std::collections::TryReserveError> for ReadError {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::new("the content does not fit in memory")
    }
}

/// A file's text for a message: short, in quotes, and with control characters escaped.
pub(crate) fn quote(text: &str) -> String {
    let shown: String = text.chars().take(QUOTED_CHARACTERS).collect();
    let rest = if shown.len() < text.len() { "..." } else { "" };
    format!("{shown:?}{rest}")
}
