//! Decimal points and decimal commas, with or without marks between the thousands.

use std::borrow::Cow;

use crate::io::decimal;
use crate::io::error::{ReadError, Result};
use crate::program::Scalar;

/// Marks between thousands that mean nothing else.
const GROUP_MARKS: [char; 6] = [' ', '\'', '\u{2019}', '\u{a0}', '\u{2009}', '\u{202f}'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Notation {
    Point,
    Comma,
}

impl Notation {
    pub(super) fn read<T: Scalar>(self, cell: &str) -> Result<T> {
        if self == Self::Point
            && let Ok(value) = decimal::finite(cell)
        {
            return Ok(value);
        }
        let due = match (self.plain(cell), self) {
            (Some(text), _) => return decimal::finite(&text),
            _ if cell.is_empty() => {
                let none =
                    if T::infinity().is_some() { ", and inf or -inf for no bound" } else { "" };
                return Err(ReadError::new(format!("the cell is empty; write 0 for a zero{none}")));
            }
            _ if !is_number(cell) => "a number",
            (_, Self::Point) => "a number with a decimal point",
            (_, Self::Comma) => "a number with a decimal comma",
        };
        Err(ReadError::expected(due, cell))
    }

    /// `cell` with a decimal point and no groups, if it is a number in this notation.
    pub(super) fn plain(self, cell: &str) -> Option<Cow<'_, str>> {
        let (point, group) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let is_group_mark = |c: char| c == group || GROUP_MARKS.contains(&c);
        if !cell.contains(|c| c == ',' || is_group_mark(c)) {
            return decimal::is_number(cell).then_some(cell.into());
        }
        let (whole, fraction) = cell.split_once(point).unwrap_or((cell, ""));
        if whole.contains(is_group_mark) {
            let mut groups = whole.trim_start_matches(['+', '-', '\u{2212}']).split(is_group_mark);
            let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
            let leads = |g: &str| (1..=3).contains(&g.len()) && is_digits(g) && !g.starts_with('0');
            if !(groups.next().is_some_and(leads) && groups.all(|g| g.len() == 3 && is_digits(g))) {
                return None;
            }
        }
        let text = format!("{}.{fraction}", whole.replace(is_group_mark, ""));
        decimal::is_number(&text).then_some(text.into())
    }
}

/// Whether `cell` is a number in any notation.
pub(super) fn is_number(cell: &str) -> bool {
    let may_be = || cell.contains(|c: char| c.is_ascii_digit() || matches!(c, '∞' | '\u{2212}'));
    let is_in = |notation: Notation| notation.plain(cell).is_some();
    cell.parse::<f64>().is_ok() || (may_be() && (is_in(Notation::Point) || is_in(Notation::Comma)))
}

/// What the cells of a table show of its notation.
pub(super) enum Evidence {
    /// No cell has a point or a comma.
    None,
    Proves(Notation),
    /// Every cell that has one is like 1,234 or 1.234. This is the first, with its line.
    Ambiguous(usize, String),
}

pub(super) fn evidence<'a>(cells: impl Iterator<Item = (usize, Cow<'a, str>)>) -> Evidence {
    let mut evidence = Evidence::None;
    for (line, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
        match (Notation::Point.plain(&cell), Notation::Comma.plain(&cell), &evidence) {
            (Some(_), None, _) => return Evidence::Proves(Notation::Point),
            (None, Some(_), _) => return Evidence::Proves(Notation::Comma),
            (Some(_), Some(_), Evidence::None) => {
                evidence = Evidence::Ambiguous(line, cell.to_string())
            }
            _ => {}
        }
    }
    evidence
}
