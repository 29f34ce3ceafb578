//! The fields of a line of data.

use std::ops::Range;

use crate::io::error::{ReadError, Result};

/// The six fixed fields. The numbers may spill into the blanks around them.
const FIXED: [Range<usize>; 6] = [1..3, 4..12, 14..22, 23..38, 39..47, 48..72];

pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with(['*', '#']) || line.trim_start().is_empty()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Free,
    /// Names may hold blanks.
    Fixed,
}

/// The fields that are not blank. No line has use for more than five, and a sixth is kept to show.
#[derive(Clone, Copy, Default)]
pub(super) struct Fields<'a> {
    items: [&'a str; 6],
    count: usize,
    /// Whether the fixed field of the first name is blank, which repeats the name above.
    pub(super) is_nameless: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn split(line: &'a str, layout: Layout) -> Result<Self> {
        let is_nameless = line.len() - line.trim_start_matches(' ').len() >= FIXED[1].end;
        let fields = match layout {
            Layout::Free => Self::of(line.split_whitespace()),
            Layout::Fixed => Self::fixed(line.split_once(" $ ").map_or(line, |(data, _)| data))?,
        };
        Ok(Self { is_nameless, ..fields })
    }

    /// A line of ROWS has one name, so any `$` beyond its field opens a comment.
    pub(super) fn of_row(line: &'a str, layout: Layout) -> Result<Self> {
        let comment = line.match_indices(" $").map(|(at, _)| at).find(|&at| at >= FIXED[1].end);
        Self::split(
            &line[..comment.filter(|_| layout == Layout::Fixed).unwrap_or(line.len())],
            layout,
        )
    }

    fn fixed(line: &'a str) -> Result<Self> {
        let part = |range: Range<usize>| {
            line.get(range.start.min(line.len())..range.end.min(line.len())).map(str::trim)
        };
        let (mut items, mut end) = ([""; 6], 0);
        for (item, field) in items.iter_mut().zip(FIXED) {
            match (part(end..field.start), part(field.clone())) {
                (Some(""), Some(text)) if text.starts_with('$') && field.start >= 39 => break,
                (Some(""), Some(text)) => (*item, end) = (text, field.end),
                _ => return Err(ReadError::expected("fields in the fixed columns", line.trim())),
            }
        }
        Ok(Self::of(items.into_iter().filter(|item| !item.is_empty())))
    }

    fn of(items: impl Iterator<Item = &'a str>) -> Self {
        let mut fields = Self::default();
        for (place, item) in fields.items.iter_mut().zip(items) {
            *place = item;
            fields.count += 1;
        }
        fields
    }

    /// The fields before a comment. One may begin after `least` fields, but not with a name.
    pub(super) fn data(&self, least: usize, is_name: impl Fn(&str) -> bool) -> &[&'a str] {
        let opens = |item: &str| item.starts_with(['$', '*']) && !is_name(item);
        &self.items[..(least..self.count).find(|&k| opens(self.items[k])).unwrap_or(self.count)]
    }

    pub(super) fn expected(&self, what: &str) -> ReadError {
        ReadError::expected(what, &self.items[..self.count].join(" "))
    }
}
