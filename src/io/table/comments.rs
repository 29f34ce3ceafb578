//! The comments in a table.

use std::collections::HashSet;
use std::ops::Range;

use super::cells::{BLANKS, Cells, Splitter, after_comment_mark};
use super::notation::is_number;

/// Tells a comment from a row whose label begins as one does, such as `#2 oil` or `% share`.
pub(super) struct Comments<'a, 's> {
    splitter: &'s Splitter,
    /// The labels of M, if this table is a vector.
    labels: HashSet<&'s str>,
    /// The last row of numbers that has no comment mark, if any has none.
    pattern: Cells<'a>,
    /// The text above a header, where no row can stand.
    preamble: Range<*const u8>,
}

impl<'a, 's> Comments<'a, 's> {
    /// Of each line, this many cells are compared.
    const COMPARED: usize = 1 << 14;
    /// The lines at each end that are searched.
    const SEARCHED: usize = 1 << 14;
    /// The marks within a line that are tried.
    const MARKS: usize = 4;

    pub(super) fn new(text: &'a str, splitter: &'s Splitter, labels: HashSet<&'s str>) -> Self {
        let is_plain = |line: &&str| after_comment_mark(line).is_none() && !line.trim().is_empty();
        let cells = |line: &'a str| splitter.cells(line, Self::COMPARED);
        let has_numbers = |line: &&'a str| cells(line).iter().any(|cell| is_number(cell));
        let mut rows = text.lines().rev().take(Self::SEARCHED).filter(has_numbers).peekable();
        let last = rows.peek().copied();
        let row = rows.find(is_plain).or(last).unwrap_or(text);
        let first = text.lines().take(Self::SEARCHED).find(is_plain);
        let header = first.filter(|line| line.as_ptr() < row.as_ptr() && !has_numbers(line));
        let pattern = cells(row);
        Self { splitter, labels, pattern, preamble: text.as_ptr()..header.unwrap_or(text).as_ptr() }
    }

    /// `line` without its comment. A rule of dashes is one too.
    pub(super) fn strip(&self, line: &'a str) -> &'a str {
        let is_rule =
            line.chars().all(|c| c.is_whitespace() || "-=+:|".contains(c)) && line.contains("--");
        let is_indented_by_cell = self.splitter.delimiter == b'\t' && line.starts_with('\t');
        if is_rule
            || (after_comment_mark(line).is_some() && !is_indented_by_cell && !self.is_row(line))
        {
            return "";
        }
        // A mark within a line opens a comment only after a number, as "lot # 2" may be a label.
        let follows_number = |data: &&str| {
            let cells = self.splitter.cells(data, usize::MAX);
            cells.iter().rfind(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell))
        };
        if !line.contains('#') {
            return line;
        }
        let mut starts = line.match_indices(" # ").take(Self::MARKS).map(|(at, _)| &line[..at]);
        starts.find(follows_number).unwrap_or(line)
    }

    /// Whether `line` has a label of M, or looks like the labelled rows.
    fn is_row(&self, line: &'a str) -> bool {
        let (cells, pattern) = (self.splitter.cells(line, Self::COMPARED), &self.pattern);
        let Some(label) = cells.first() else { return false };
        let name = after_comment_mark(label).unwrap_or_default();
        let has_numbers =
            || cells.iter().zip(pattern).any(|(own, other)| is_number(own) && is_number(other));
        let is_like_rows = pattern.len() == cells.len()
            && !is_number(&pattern[0])
            && (has_numbers() || (self.splitter.delimiter != BLANKS && !name.starts_with(' ')));
        let may_be_label = !name.trim_matches(['#', '%']).is_empty()
            && (self.labels.is_empty() || !name.starts_with(' '))
            && !self.preamble.contains(&line.as_ptr());
        self.labels.contains(&**label) || (is_like_rows && may_be_label)
    }
}
