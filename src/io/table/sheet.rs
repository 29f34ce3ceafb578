//! All rows of a table, and which of them hold its numbers.

use std::borrow::Cow;
use std::ops::Range;

use super::cells::{Cells, Row, Splitter};
use super::comments::Comments;
use super::notation::is_number;
use super::shape::{Shape, Vector};
use crate::io::error::{ReadError, Result};
use crate::io::source::{push, reserve};

/// The rows and columns that a table may have beyond those that its entries can need.
const MARGIN: usize = 10_000;

pub(super) struct Sheet<'a> {
    pub splitter: Splitter,
    /// Without comments and empty rows.
    pub rows: Vec<Row<'a>>,
    /// For each column, the rows from its first number to its last.
    pub spans: Vec<Range<usize>>,
}

impl<'a> Sheet<'a> {
    /// Fails as soon as there are far more rows or columns than `shape` can have.
    pub(super) fn new(text: &'a str, delimiter: u8, shape: Shape<'_>) -> Result<Self> {
        let (most, too_large) = match shape {
            Shape::Square => (
                text.len().isqrt(),
                "M must be square, but is far too long; give M first, then d".into(),
            ),
            Shape::Vector(&Vector { name, n, .. }) => {
                let n = n.unwrap_or(text.len());
                (n, format!("{name} needs {n} entries, but has far more"))
            }
        };
        let (splitter, most, mut rows) = (Splitter::new(delimiter), most + MARGIN, Vec::new());
        let (comments, mut spans) =
            (Comments::new(text, &splitter, shape.labels()), Vec::<Range<usize>>::new());
        let visit = |row: Row<'a>, cells: &[Cow<'a, str>]| {
            if rows.len() >= most || cells.len() > most {
                return Err(ReadError::new(&too_large).at(row.line));
            }
            let more = cells.len().saturating_sub(spans.len());
            reserve(&mut spans, more)?;
            spans.resize(spans.len() + more, 0..0);
            for (span, _) in spans.iter_mut().zip(cells).filter(|(_, cell)| is_number(cell)) {
                *span = if span.end == 0 { rows.len() } else { span.start }..rows.len() + 1;
            }
            push(&mut rows, row)
        };
        splitter.visit_rows(text, most + 1, |line| comments.strip(line), visit)?;
        Ok(Self { splitter, rows, spans })
    }

    /// The rows of the longest column of numbers, and of every column that shares a row with them.
    /// So no other row has a number in any of these columns.
    pub(super) fn rows_of_numbers(&self) -> Result<Range<usize>> {
        let mut spans: Vec<_> = self.spans.iter().filter(|span| span.end > 0).cloned().collect();
        spans.sort_unstable_by_key(|span| span.start);
        spans.dedup_by(|next, joined| {
            let overlaps = next.start < joined.end;
            joined.end = if overlaps { joined.end.max(next.end) } else { joined.end };
            overlaps
        });
        spans.into_iter().max_by_key(Range::len).ok_or_else(|| {
            let Row { line, text } =
                self.rows.first().copied().unwrap_or(Row { line: 1, text: "" });
            ReadError::expected("a table of numbers", text.trim()).at(line)
        })
    }

    pub(super) fn cells(&self, row: usize) -> Cells<'a> {
        self.splitter.cells(self.rows[row].text, usize::MAX)
    }

    /// The cells of a column in `rows`. Where a row ends before it, the cell is empty.
    pub(super) fn column(&self, column: usize, rows: Range<usize>) -> Vec<String> {
        let cell =
            |row: &Row<'a>| self.splitter.cells(row.text, column + 1).into_iter().nth(column);
        self.rows[rows].iter().map(|row| cell(row).unwrap_or_default().into()).collect()
    }
}
