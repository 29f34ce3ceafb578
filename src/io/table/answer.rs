//! An answer that was saved as CSV, and perhaps saved again by a spreadsheet.

use std::borrow::Cow;

use super::cells::{DELIMITERS, Row, Splitter, after_comment_mark};
use super::notation::{self, Evidence, Notation};
use crate::io::array::Array;
use crate::io::error::{ReadError, Result};
use crate::io::source::{self, push};
use crate::io::version::check_version;
use crate::program::Scalar;

/// The lines that are searched for the header, and the cells of each.
const SEARCHED: usize = 32;

const NUMERIC: [&str; 4] = ["x", "y", "value", "dual"];

/// The rows below a header that has `format_version`.
pub(super) struct AnswerTable<'a> {
    splitter: Splitter,
    headings: Vec<String>,
    pub rows: Vec<Row<'a>>,
}

impl<'a> AnswerTable<'a> {
    /// `None` if `text` is another table.
    pub(super) fn find(text: &'a str) -> Option<Result<Self>> {
        let is_data = |line: &str| after_comment_mark(line).is_none();
        let mut top = source::lines(text).take(SEARCHED).filter(|(_, line)| is_data(line));
        let (header, mut table) = top.find_map(|(number, line)| {
            let start = line[..line.floor_char_boundary(1024)].to_ascii_lowercase();
            DELIMITERS.into_iter().filter(|_| start.contains("format_version")).find_map(|mark| {
                let splitter = Splitter::new(mark);
                let headings =
                    splitter.cells(&start, SEARCHED).into_iter().map(Into::into).collect();
                let table = Self { splitter, headings, rows: Vec::new() };
                (table.has("format_version") && (table.has("x") || table.has("kind")))
                    .then_some((number, table))
            })
        })?;
        let mut number = 0;
        let data = |line| {
            number += 1;
            if number > header && is_data(line) { line } else { "" }
        };
        let outcome =
            table.splitter.visit_rows(text, usize::MAX, data, |row, _| push(&mut table.rows, row));
        Some(outcome.map(|()| table))
    }

    pub(super) fn has(&self, heading: &str) -> bool {
        self.headings.iter().any(|own| own == heading)
    }

    /// `None` if there is no such column.
    pub(super) fn cell(&self, line: &'a str, heading: &str) -> Option<Cow<'a, str>> {
        let column = self.headings.iter().position(|own| own == heading)?;
        Some(self.splitter.cells(line, column + 1).into_iter().nth(column).unwrap_or_default())
    }

    /// We write no marks between thousands, so a lone mark is a decimal one.
    pub(super) fn notation(&self) -> Notation {
        let cells = self.rows.iter().flat_map(|row| {
            NUMERIC.iter().filter_map(|heading| Some((row.line, self.cell(row.text, heading)?)))
        });
        match notation::evidence(cells) {
            Evidence::Proves(notation) => notation,
            Evidence::Ambiguous(_, cell) if cell.contains(',') => Notation::Comma,
            _ => Notation::Point,
        }
    }

    /// Checks the version of row `i`, and that the rows have not been sorted.
    pub(super) fn check_place(&self, line: &'a str, i: u32) -> Result<()> {
        self.cell(line, "format_version").map_or(Ok(()), |version| check_version(&version))?;
        match self.cell(line, "i").filter(|found| found.parse() != Ok(f64::from(i))) {
            Some(found) => {
                Err(ReadError::expected(format!("the rows in order, so i = {i}"), &found))
            }
            None => Ok(()),
        }
    }

    fn x<T: Scalar>(&self) -> Result<Array<T>> {
        let (notation, mut x) = (self.notation(), Vec::new());
        for (i, row) in (1..).zip(&self.rows) {
            let cell = self.cell(row.text, "x");
            let cell =
                cell.ok_or_else(|| ReadError::new("a program's table has no x; save it as JSON"))?;
            let value = self.check_place(row.text, i).and_then(|()| notation.read(&cell));
            push(&mut x, value.map_err(|error| error.at(row.line))?)?;
        }
        Ok(Array::by_columns(x.len(), 1, x))
    }
}

/// The column x of an answer; `None` if `text` is another table.
pub(super) fn parse<T: Scalar>(text: &str) -> Option<Result<Array<T>>> {
    AnswerTable::find(text).map(|table| table?.x())
}
