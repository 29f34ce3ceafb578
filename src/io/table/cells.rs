//! The rows of a table and their cells, as `csv_core` splits them.

use std::borrow::Cow;
use std::cell::RefCell;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use crate::io::error::{ReadError, Result};
use crate::io::source::push;

/// In order of preference.
pub(super) const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];
/// The delimiter that stands for any run of spaces.
pub(super) const BLANKS: u8 = b' ';

/// It opens a line where files have been joined.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Trimmed and unquoted.
pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

/// A line, or several where a quoted cell holds a line break.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
}

impl Row<'_> {
    /// Whether no empty line or comment lies between this row and `next`.
    pub(super) fn touches(self, next: Self) -> bool {
        self.line + self.text.lines().count() == next.line
    }
}

/// What follows the `#`, `%` or `//` that opens `line`.
pub(super) fn after_comment_mark(line: &str) -> Option<&str> {
    let line = line.trim_start();
    line.strip_prefix(['#', '%']).or(line.strip_prefix("//")).filter(|_| !is_formula_error(line))
}

/// Whether `cell` is what programs or people write for a number that they do not have.
pub(super) fn is_missing(cell: &str) -> bool {
    let words = ["NA", "N/A", "null", "None", "<NA>", "missing", "-", "?"];
    words.iter().any(|word| cell.eq_ignore_ascii_case(word)) || is_formula_error(cell)
}

fn is_formula_error(text: &str) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
    errors.iter().any(|error| text.starts_with(error))
}

pub(super) struct Splitter {
    pub delimiter: u8,
    reader: RefCell<Reader>,
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).terminator(Terminator::Any(b'\n'));
        Self { delimiter, reader: builder.build().into() }
    }

    /// Visits each row that holds something, with its first `most` cells. `data` takes the
    /// comment off a line.
    pub(super) fn visit_rows<'a>(
        &self,
        text: &'a str,
        most: usize,
        mut data: impl FnMut(&'a str) -> &'a str,
        mut visit: impl FnMut(Row<'a>, &[Cow<'a, str>]) -> Result<()>,
    ) -> Result<()> {
        // DOS tools end a file with Ctrl-Z.
        let (mut rest, mut line) = (text.trim_end_matches('\u{1a}'), 1);
        while !rest.is_empty() {
            let whole = &rest[..rest.find('\n').map_or(rest.len(), |end| end + 1)];
            let (kept, mut taken) = (data(whole), whole);
            if !kept.chars().all(|c| c.is_whitespace() || c == BYTE_ORDER_MARK) {
                let text = if kept.len() < whole.len() { kept } else { rest };
                let (cells, length) = self.split(text, most).map_err(|error| error.at(line))?;
                taken = &rest[..length.max(whole.len())];
                // A lone "" is how pandas writes a missing entry of a vector.
                if cells.len() == 1 || cells.iter().any(|cell| !cell.is_empty()) {
                    visit(Row { line, text: &text[..length.max(kept.len())] }, &cells)?;
                }
            }
            line += if taken.len() > whole.len() { taken.lines().count() } else { 1 };
            rest = &rest[taken.len()..];
        }
        Ok(())
    }

    /// The first `most` cells of a row; none if it cannot be split.
    pub(super) fn cells<'a>(&self, row: &'a str, most: usize) -> Cells<'a> {
        self.split(row, most).map_or_else(|_| Vec::new(), |(cells, _)| cells)
    }

    /// The first `most` cells of the row that opens `text`, and the bytes that they take.
    fn split<'a>(&self, text: &'a str, most: usize) -> Result<(Cells<'a>, usize)> {
        let (mut reader, mut buffer) = (self.reader.borrow_mut(), [0; 64]);
        reader.reset();
        let (mut cells, mut rest, mut is_last) = (Vec::new(), text, false);
        while !is_last && cells.len() < most {
            // The library would take a quote after a blank for a part of the cell.
            rest = rest.trim_start_matches([' ', BYTE_ORDER_MARK]);
            let (is_quoted, mut unquoted, mut end) = (rest.starts_with('"'), Vec::new(), 0);
            let has_run_out = loop {
                let input = &rest.as_bytes()[end..];
                let (result, read, written) = reader.read_field(input, &mut buffer);
                end += read;
                if is_quoted {
                    unquoted.extend_from_slice(&buffer[..written]);
                }
                is_last = match result {
                    ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => continue,
                    ReadFieldResult::Field { record_end } => record_end,
                    ReadFieldResult::End => true,
                };
                break input.is_empty();
            };
            if is_quoted && has_run_out && rest.matches('"').count() % 2 == 1 {
                return Err(ReadError::new("a quotation begins here, and is never closed"));
            }
            let cell: Cow<'a, str> = match is_quoted {
                true => String::from_utf8_lossy(&unquoted).trim().replace("\r\n", "\n").into(),
                false => rest[..end - usize::from(!has_run_out)].trim().into(),
            };
            if self.delimiter != BLANKS || is_quoted || !cell.is_empty() {
                push(&mut cells, cell)?;
            }
            rest = &rest[end..];
        }
        Ok((cells, text.len() - rest.len()))
    }
}
