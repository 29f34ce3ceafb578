//! Which cells of a table are its entries, and which its header and its labels.

use std::borrow::Cow;
use std::ops::Range;

use super::cells::{BLANKS, Cells, is_missing};
use super::labels::{are_distinct, are_same_set, counts};
use super::notation::is_number;
use super::shape::Shape;
use super::sheet::Sheet;

pub(super) struct Body<'a> {
    pub sheet: &'a Sheet<'a>,
    pub rows: Range<usize>,
    /// The columns that must be numbers, in order.
    pub columns: Vec<usize>,
    /// The row of the header, and its cells above the columns that they head.
    pub header: Option<(usize, Cells<'a>)>,
    /// A column of numbers that only label the rows.
    pub index: Option<usize>,
    /// The columns of labels and remarks.
    pub texts: Vec<usize>,
}

/// The cell is empty where the row ends before it.
pub(super) fn cell<'a>(cells: &'a [Cow<'_, str>], column: usize) -> &'a str {
    cells.get(column).map_or("", AsRef::as_ref)
}

impl<'a> Body<'a> {
    pub(super) fn find(sheet: &'a Sheet<'a>, rows: Range<usize>, shape: Shape<'_>) -> Self {
        let (columns, texts) = (Vec::new(), Vec::new());
        let mut body = Self { sheet, rows, columns, header: None, index: None, texts };
        body.find_columns();
        if let Some(cells) = body.header_of_numbers(shape) {
            body.header = Some((body.rows.start, cells));
            body.rows.start += 1;
            body.find_columns();
        } else {
            body.header = body.header_of_text();
        }
        if body.columns.len() > 1 && body.has_index(shape) {
            body.index = Some(body.columns.remove(0));
        }
        body.sort_other_columns(shape);
        body
    }

    /// The cells of a row that stand in the body's columns.
    pub(super) fn entries<'c>(&self, cells: &'c [Cow<'_, str>]) -> Vec<&'c str> {
        self.columns.iter().map(|&j| cell(cells, j)).collect()
    }

    fn heading(&self, column: usize) -> Option<&str> {
        self.header.as_ref().map(|(_, cells)| cell(cells, column))
    }

    /// A label for each column, or none.
    pub(super) fn column_labels(&self) -> Vec<String> {
        let headings = self.header.iter().flat_map(|(_, cells)| self.entries(cells));
        headings.map(Into::into).collect()
    }

    /// The lists that may label the rows, the likeliest first.
    pub(super) fn row_labels(&self) -> Vec<Vec<String>> {
        let text = self.texts.first().copied();
        let is_beside = text.is_some_and(|text| text < self.columns[0]);
        let columns = if is_beside { [text, self.index] } else { [self.index, text] };
        columns.into_iter().flatten().map(|j| self.sheet.column(j, self.rows.clone())).collect()
    }

    fn find_columns(&mut self) {
        let is_within =
            |span: &Range<usize>| span.end > self.rows.start && span.start < self.rows.end;
        let spans = self.sheet.spans.iter().enumerate();
        self.columns = spans.filter(|(_, span)| is_within(span)).map(|(j, _)| j).collect();
    }

    /// The cells of the last row, and the first column that it fills.
    fn last_row(&self) -> (Cells<'a>, usize) {
        let cells = self.sheet.cells(self.rows.end - 1);
        let first = cells.iter().position(|cell| !cell.is_empty()).unwrap_or_default();
        (cells, first)
    }

    /// The first row, if its numbers only count the columns, or repeat the labels of the rows.
    fn header_of_numbers(&self, shape: Shape<'_>) -> Option<Cells<'a>> {
        let (height, width) = (self.rows.len(), self.columns.len());
        if height == 1 {
            return None;
        }
        let (mut top, (last, first)) = (self.sheet.cells(self.rows.start), self.last_row());
        // Between blanks, an empty corner leaves no trace.
        if self.sheet.splitter.delimiter == BLANKS && top.len() + 1 == last.len() {
            top.insert(0, "".into());
        }
        let corner = cell(&top, first);
        let is_beside_corner = !is_number(corner) && {
            let labels = self.sheet.column(first, self.rows.start + 1..self.rows.end);
            let headings: Vec<_> = top.iter().skip(first + 1).filter(|it| !it.is_empty()).collect();
            (headings.len() > 1 && are_same_set(&headings, &labels))
                || (counts(&headings) && (corner.is_empty() || shape.is_index(&labels)))
                || (corner.is_empty() && height > 2 && counts(&labels))
        };
        let entries = self.entries(&top);
        let is_above_entries = match shape {
            Shape::Square => height == width + 1 && counts(&entries),
            Shape::Vector(vector) if width == 1 => vector.dialect.is_numbered && corner == "0",
            Shape::Vector(vector) => {
                height == 2 && shape.is_index(&entries) && (width > 2 || vector.dialect.is_numbered)
            }
        };
        (is_beside_corner || is_above_entries).then_some(top)
    }

    /// Of the rows above the numbers, the one that tells the most columns apart. In a tie, it is
    /// one that repeats a label of the rows, or else the nearest.
    fn header_of_text(&self) -> Option<(usize, Cells<'a>)> {
        let (last, first) = self.last_row();
        let filled = |cells: &Cells<'_>| cells.iter().rposition(|cell| !cell.is_empty());
        let end = filled(&last);
        let aligned = |row: usize| {
            let mut cells = self.sheet.cells(row);
            // R writes no corner.
            if cells.len() < last.len() && filled(&cells).map(|j| j + 1) == end {
                cells.insert(0, "".into());
            }
            (row, cells)
        };
        let headed = |cells: &Cells<'_>| {
            let columns = cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
            columns.filter(|(j, _)| self.columns.binary_search(j).is_ok()).count()
        };
        (0..self.rows.start).map(aligned).filter(|(_, cells)| headed(cells) > 0).max_by_key(
            |(_, cells)| {
                let headings: Vec<_> = cells.iter().filter(|cell| !cell.is_empty()).collect();
                let told_apart = if are_distinct(&headings) { headed(cells) } else { 0 };
                (told_apart, cells[1..].contains(&last[first]))
            },
        )
    }

    /// Whether the first column of numbers labels the rows.
    fn has_index(&self, shape: Shape<'_>) -> bool {
        let (height, width) = (self.rows.len(), self.columns.len());
        let (first, headings) = (self.columns[0], self.column_labels());
        let (corner, headings) =
            headings.split_first().map_or(("", &[][..]), |(it, rest)| (it, rest));
        // A title may be one word short by chance, so above text only a written corner counts.
        let is_under_corner = self.header.as_ref().is_some_and(|(row, _)| {
            let is_marked = match headings.iter().any(|heading| is_number(heading)) {
                true => !is_number(corner),
                false => cell(&self.sheet.cells(*row), first).is_empty(),
            };
            is_marked && headings.iter().all(|heading| !heading.is_empty())
        });
        let is_too_wide = width == if matches!(shape, Shape::Square) { height + 1 } else { 2 };
        is_under_corner
            || (is_too_wide && height > 1 && {
                let labels = self.sheet.column(first, self.rows.clone());
                shape.is_index(&labels) || are_same_set(&labels, headings)
            })
    }

    /// A column without numbers is left out if it is empty, or text that is a label or has a
    /// heading. Any other is a column of entries that are missing.
    fn sort_other_columns(&mut self, shape: Shape<'_>) {
        let is_other = |j: &usize| self.index != Some(*j) && self.columns.binary_search(j).is_err();
        let others: Vec<usize> = (0..self.sheet.spans.len()).filter(is_other).collect();
        let Some(&last) = others.last() else { return };
        let (mut is_filled, mut has_text) = (vec![false; last + 1], vec![false; last + 1]);
        for row in &self.sheet.rows[self.rows.clone()] {
            let cells = self.sheet.splitter.cells(row.text, last + 1);
            for &j in others.iter().take_while(|&&j| j < cells.len()) {
                is_filled[j] |= !cells[j].is_empty();
                has_text[j] = has_text[j] || !(cells[j].is_empty() || is_missing(&cells[j]));
            }
        }
        let first = self.columns[0];
        for j in others {
            let heading = self.heading(j).unwrap_or_default();
            let is_corner =
                j < first && self.texts.is_empty() && self.index.is_none_or(|it| j < it);
            let is_remark = !heading.is_empty() && self.sheet.splitter.delimiter != BLANKS;
            let is_wanted = match shape {
                Shape::Square => is_remark && !has_text[j],
                Shape::Vector(vector) => !is_corner && heading.eq_ignore_ascii_case(vector.name),
            };
            if has_text[j] && !is_wanted && (j < first || is_remark) {
                self.texts.push(j);
            } else if is_filled[j] || is_wanted {
                self.columns.push(j);
            }
        }
        self.columns.sort_unstable();
    }
}
