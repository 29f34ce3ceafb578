//! Where a table's numbers stand: its delimiter, and the titles, headers and labels around them.

use super::cells::{self, is_missing, split};
use super::labels::are_same_set;
use super::notation;
use crate::io::error::{ReadError, Result};
use crate::io::source::{push, reserve};

/// In order of preference.
pub(super) const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// The lines and the cells of each that choose the delimiter.
const SAMPLE: usize = 32;

fn is_value(cell: &str) -> bool {
    notation::is_number(cell) || is_missing(cell)
}

fn is_label(cell: &str) -> bool {
    !cell.is_empty() && !is_value(cell)
}

/// The values and the texts among some cells.
#[derive(Default)]
struct Census {
    values: usize,
    texts: usize,
    is_labelled: bool,
}

impl Census {
    fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut census = Self::default();
        for cell in cells.filter(|cell| !cell.is_empty()) {
            let is_text = !is_value(cell);
            census.is_labelled |= is_text && census.values + census.texts == 0;
            *if is_text { &mut census.texts } else { &mut census.values } += 1;
        }
        census
    }

    /// Whether the cells are values, after a label at most.
    fn is_data(&self) -> bool {
        self.values > 0 && self.texts == usize::from(self.is_labelled)
    }
}

/// The delimiter that makes data of the most lines at the end of `text`.
///
/// With `spares_commas`, a comma that could be a decimal one is no delimiter.
pub(super) fn delimiter(text: &str, spares_commas: bool) -> char {
    let count = cells::lines(text).count();
    let sample: Vec<_> = cells::lines(text).skip(count.saturating_sub(SAMPLE)).collect();
    let score = |&delimiter: &char| {
        let census = |&(_, line): &(usize, &str)| Census::of(split(line, delimiter).take(SAMPLE));
        let (data, other): (Vec<_>, Vec<_>) = sample.iter().map(census).partition(Census::is_data);
        let values = |lines: &[Census]| lines.iter().map(|line| line.values).sum::<usize>();
        // A title such as "Step 7" looks like a label and a value, so it only counts for less.
        let plain = data.iter().filter(|line| !line.is_labelled).count();
        let lines = plain.max(data.len() - plain);
        let is_spared = spares_commas && delimiter == ',';
        // Labels such as "node 2" must not pass for a label and a value.
        let ends_labelled = sample.last().is_some_and(|row| {
            census(row).is_data() && row.1.trim_start_matches('"').starts_with(char::is_alphabetic)
        });
        let keeps_labels = ends_labelled && delimiter != ' ' && !is_spared;
        let strays = if data.is_empty() { values(&other) } else { 0 };
        (keeps_labels, lines, !is_spared, values(&data), strays)
    };
    DELIMITERS.into_iter().rev().max_by_key(score).unwrap_or(',')
}

/// The part of a table that should be numbers.
pub(super) struct Body<'a> {
    pub(super) delimiter: char,
    /// The lines with their numbers.
    pub(super) rows: Vec<(usize, &'a str)>,
    /// Whether each column belongs to the body.
    columns: Vec<bool>,
    /// The column that was skipped as an index, from 0.
    index: Option<usize>,
    /// The line above the first row.
    pub(super) header: Option<(usize, &'a str)>,
    /// What was left out, in words.
    pub(super) skipped: Vec<String>,
}

impl<'a> Body<'a> {
    pub(super) fn find(text: &'a str, delimiter: char) -> Result<Self> {
        let mut body = Self::of(cells::lines(text), delimiter)?;
        body.skip_prose()?;
        body.find_columns()?;
        body.skip_labels();
        Ok(body)
    }

    /// One column of `lines`, counted from 0.
    pub(super) fn column(
        lines: impl Iterator<Item = (usize, &'a str)>,
        delimiter: char,
        column: usize,
    ) -> Result<Self> {
        let columns = (0..=column).map(|j| j == column).collect();
        Ok(Self { columns, ..Self::of(lines, delimiter)? })
    }

    fn of(mut lines: impl Iterator<Item = (usize, &'a str)>, delimiter: char) -> Result<Self> {
        let mut rows = Vec::new();
        lines.try_for_each(|row| push(&mut rows, row))?;
        let (columns, skipped) = (Vec::new(), Vec::new());
        Ok(Self { delimiter, rows, columns, index: None, header: None, skipped })
    }

    pub(super) fn width(&self) -> usize {
        self.columns.iter().filter(|&&is_used| is_used).count()
    }

    /// The cells of `line` in the body's columns, each with its column in the file, from 1.
    pub(super) fn cells(&self, line: &'a str) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        let cells = (1..).zip(split(line, self.delimiter));
        cells.zip(&self.columns).filter(|(_, is_used)| **is_used).map(|(cell, _)| cell)
    }

    pub(super) fn first_row(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells(self.rows[0].1).map(|(_, cell)| cell)
    }

    pub(super) fn first_column(&self) -> impl Iterator<Item = &'a str> + Clone {
        let first = self.columns.iter().position(|&is_used| is_used).unwrap_or_default();
        self.cells_down(first)
    }

    fn cells_down(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| self.cell(row.1, column))
    }

    /// The cell of `line` in the file's `column`, from 0. It is empty if the line ends before.
    pub(super) fn cell(&self, line: &'a str, column: usize) -> &'a str {
        split(line, self.delimiter).nth(column).unwrap_or("")
    }

    /// A label for each row, or none.
    pub(super) fn row_labels(&self) -> Vec<String> {
        self.index.into_iter().flat_map(|index| self.cells_down(index)).map(Into::into).collect()
    }

    /// A label for each column, or none. The header may or may not name the index too.
    pub(super) fn column_labels(&self) -> Vec<String> {
        let header = self.header.map_or("", |(_, header)| header);
        let names = split(header, self.delimiter).filter(|name| !name.is_empty());
        match names.clone().count().checked_sub(self.width()) {
            Some(corner @ (0 | 1)) => names.skip(corner).map(Into::into).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn skip_header(&mut self) {
        self.header = Some(self.rows.remove(0));
        self.skipped.extend(self.header.map(|(line, _)| format!("line {line} is a header")));
    }

    pub(super) fn skip_index(&mut self) {
        if let Some(first) = self.columns.iter().position(|&is_used| is_used) {
            self.columns[first] = false;
            self.index = Some(first);
            self.skipped.push(format!("column {} is an index", first + 1));
        }
    }

    /// Drops the lines above and below the numbers.
    fn skip_prose(&mut self) -> Result<()> {
        let census = |&(_, line): &(usize, &str)| Census::of(split(line, self.delimiter));
        // A last line with a slip in it must be reported, so only one without digits is a footer.
        let is_footer = |row: &(usize, &str)| {
            census(row).values == 0 && !row.1.trim_start().starts_with(starts_number)
        };
        let Some(last) = self.rows.iter().rposition(|row| !is_footer(row)) else {
            let (line, text) = self.rows.first().copied().unwrap_or((1, ""));
            return Err(ReadError::expected("a table of numbers", text).at(line));
        };
        if let Some((line, _)) = self.rows.drain(last + 1..).next() {
            self.skipped.push(format!("line {line} begins a footer"));
        }
        let model = census(&self.rows[last]);
        let begins = |row: &(usize, &str)| {
            let row = census(row);
            let is_as_wide = row.values + row.texts == model.values + model.texts;
            let is_slip = is_as_wide && row.values > row.texts;
            (row.is_data() && (is_as_wide || !row.is_labelled)) || is_slip
        };
        let first = self.rows.iter().position(begins).unwrap_or(last);
        self.header = self.rows.drain(..first).next_back();
        self.skipped.extend(self.header.map(|(line, _)| format!("line {line} is a header")));
        Ok(())
    }

    /// Leaves out the columns that are empty throughout.
    fn find_columns(&mut self) -> Result<()> {
        for &(_, line) in &self.rows {
            for (j, cell) in split(line, self.delimiter).enumerate() {
                if !cell.is_empty() {
                    let more = (j + 1).saturating_sub(self.columns.len());
                    reserve(&mut self.columns, more)?;
                    self.columns.resize(self.columns.len() + more, false);
                    self.columns[j] = true;
                }
            }
        }
        Ok(())
    }

    /// Whether the first row is numbers that head the columns, as pandas writes them, with an
    /// empty or named corner above an index.
    fn is_headed_by_numbers(&self) -> bool {
        let corner = self.first_row().next().unwrap_or_default();
        let labels = || self.first_row().skip(1).map(|cell| cell.parse::<u64>().ok());
        let rises = labels().all(|label| label.is_some()) && labels().is_sorted_by(|a, b| a < b);
        let index = || self.first_column().skip(1);
        let has_corner =
            !is_value(corner) && (rises || are_same_set(self.first_row().skip(1), index()));
        // Between blanks, an empty corner leaves no trace.
        let lacks_corner = self.delimiter == ' '
            && self.first_row().count() + 1 == self.width()
            && ((counts(self.first_row()) && (counts(index()) || index().all(is_label)))
                || are_same_set(self.first_row(), index()));
        has_corner || lacks_corner
    }

    fn skip_labels(&mut self) {
        if self.width() < 2 {
            return;
        }
        if self.first_column().all(is_label) {
            self.skip_index();
        } else if self.rows.len() > 1 && self.is_headed_by_numbers() {
            self.skip_header();
            self.skip_index();
        } else if let Some((_, header)) = self.header {
            let mut names = self.cells(header).map(|(_, name)| name);
            let has_corner = names.next() == Some("");
            let named = names.filter(|name| !name.is_empty()).count();
            if has_corner && named + 1 == self.width() {
                self.skip_index();
            }
        }
    }
}

fn starts_number(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '+' | '.' | '(' | '-' | '\u{2212}')
}

/// Whether the cells count up from 0 or from 1.
pub(super) fn counts<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0_usize, 1]
        .into_iter()
        .any(|first| (first..).zip(cells.clone()).all(|(k, c)| c.parse() == Ok(k)))
}
