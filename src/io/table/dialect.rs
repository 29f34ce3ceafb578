//! How a table is written. Where a vector's file leaves that open, M's file settles it.

use super::cells::{BLANKS, Cells, DELIMITERS, Splitter, after_comment_mark};
use super::notation::{self, Evidence, Notation};
use crate::io::error::{ReadError, Result, quote};

/// The delimiter is found from this many of the last lines, and the first bytes of each.
const SAMPLE_LINES: usize = 128;
const SAMPLE_BYTES: usize = 2048;

#[derive(Clone, Copy, Default)]
pub(in crate::io) struct Dialect {
    /// `None` for a single column.
    pub(super) delimiter: Option<u8>,
    /// `None` for whole numbers.
    pub(super) notation: Option<Notation>,
    /// Whether the columns are headed 0, 1, 2 with no index beside them, as pandas can write.
    pub(super) is_numbered: bool,
}

impl Dialect {
    /// Semicolons are there to free the comma for decimals.
    fn has_decimal_commas(self) -> bool {
        self.notation.map_or(self.delimiter == Some(b';'), |notation| notation == Notation::Comma)
    }
}

/// The delimiter that makes rows of numbers of the most lines. A vector has the dialect `of_m`.
pub(super) fn delimiter(text: &str, of_m: Option<Dialect>) -> Result<u8> {
    let is_filler = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    let last = text.lines().rev().filter(|line| !line.chars().all(is_filler)).take(SAMPLE_LINES);
    let (comments, lines): (Vec<_>, Vec<_>) =
        last.map(beginning).partition(|line| after_comment_mark(line).is_some());
    let best = most_rows(&lines).or_else(|| most_rows(&comments));
    match (best, of_m) {
        (Some(b','), Some(of_m)) => comma_in_vector(&lines, of_m).map_err(|line| {
            let above = &text[..line.as_ptr().addr() - text.as_ptr().addr()];
            let cause = "may be two numbers, or one with a decimal comma; write decimal points, \
                         or end each line with a semicolon";
            ReadError::new(format!("{} {cause}", quote(line))).at(1 + above.lines().count())
        }),
        (best, _) => Ok(best.unwrap_or(BLANKS)),
    }
}

/// As much of a long `line` as is sampled, with no quotation cut open.
fn beginning(line: &str) -> &str {
    let kept = &line[..line.floor_char_boundary(SAMPLE_BYTES)];
    let is_cut_open = kept.len() < line.len() && kept.matches('"').count() % 2 == 1;
    kept.rsplit_once('"').filter(|_| is_cut_open).map_or(kept, |(before, _)| before)
}

/// A line counts for the first mark that makes a row of it, and for blanks if those do.
fn most_rows(lines: &[&str]) -> Option<u8> {
    let ([marks @ .., blanks], mut rows) = (DELIMITERS.map(Splitter::new), [0; DELIMITERS.len()]);
    for line in lines {
        marks.iter().position(|mark| is_row(mark, line)).into_iter().for_each(|k| rows[k] += 1);
        rows[marks.len()] += usize::from(is_row(&blanks, line));
    }
    let counted = DELIMITERS.into_iter().zip(rows).filter(|&(_, rows)| rows > 0);
    counted.rev().max_by_key(|&(_, rows)| rows).map(|(delimiter, _)| delimiter)
}

/// Whether `line` has several cells, a number among them, and no numbers that are left unsplit.
fn is_row(splitter: &Splitter, line: &str) -> bool {
    let line = if splitter.delimiter == BLANKS { &line.replace('\t', " ") } else { line };
    let cells: Cells<'_> = splitter.cells(line, usize::MAX);
    let is_unsplit = |cell: &str| {
        let splits =
            |mark| cell.split(mark).filter(|part| !part.is_empty()).all(notation::is_number);
        !cell.is_empty()
            && !notation::is_number(cell)
            && DELIMITERS.map(char::from).into_iter().any(splits)
    };
    // Blanks stand within labels too, as in "node 1", so between them no text may follow a number.
    let mut rest = cells.iter().skip_while(|cell| !notation::is_number(cell)).peekable();
    cells.len() > 1
        && rest.peek().is_some()
        && (splitter.delimiter != BLANKS
            || rest.take_while(|it| *it != "#").all(|it| notation::is_number(it)))
        && !cells.iter().any(|cell| is_unsplit(cell))
}

/// The delimiter of a vector whose `lines` a comma splits, or the line that leaves it open.
fn comma_in_vector<'a>(lines: &[&'a str], of_m: Dialect) -> std::result::Result<u8, &'a str> {
    let last_word = |line: &'a str| line.split_whitespace().next_back().unwrap_or_default();
    let is_decimal = |line: &'a str| {
        let word = last_word(line);
        line.matches(',').count() == 1
            && word.trim_matches(',').contains(',')
            && Notation::Comma.plain(word).is_some()
    };
    let (numbers, prose): (Vec<&str>, Vec<&str>) =
        lines.iter().partition(|line| notation::is_number(last_word(line)));
    let mut with_comma = numbers.iter().copied().filter(|line| line.contains(','));
    let has_cells = !with_comma.clone().all(is_decimal)
        || prose.iter().any(|line| line.replace(", ", "").contains(',') && !line.contains('"'))
        || prose.iter().any(|line| line.contains("\","));
    // "node 1,5" is a label and a value in two ways.
    let has_labels = with_comma.clone().any(|line| line.trim() != last_word(line));
    match with_comma.next_back() {
        _ if has_cells || of_m.delimiter == Some(b',') => Ok(b','),
        _ if of_m.has_decimal_commas() && (!has_labels || of_m.delimiter == Some(BLANKS)) => {
            Ok(BLANKS)
        }
        Some(line) if numbers.len() > 1 => Err(line),
        _ => Ok(b','),
    }
}

/// The notation that the cells show. For `1,234` or `1.234` alone, it must be the usual one.
pub(super) fn notation(
    evidence: Evidence,
    delimiter: u8,
    of_m: Dialect,
) -> Result<Option<Notation>> {
    let (line, cell) = match evidence {
        Evidence::None => return Ok(None),
        Evidence::Proves(notation) => return Ok(Some(notation)),
        Evidence::Ambiguous(line, cell) => (line, cell),
    };
    let has_commas = of_m.has_decimal_commas() || (of_m.notation.is_none() && delimiter == b';');
    match (cell.contains(','), has_commas) {
        (true, true) => Ok(Some(Notation::Comma)),
        (false, false) => Ok(Some(Notation::Point)),
        _ => {
            let cause = "may have decimals or thousands; write it with four decimals, or with none";
            Err(ReadError::new(format!("{} {cause}", quote(&cell))).at(line))
        }
    }
}
