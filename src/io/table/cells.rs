//! The lines of a table that hold something, and their cells.

use crate::io::source;

/// What programs write for a number that they do not have. It is a fault, and never a label.
const MISSING: [&str; 6] = ["NA", "N/A", "null", "None", "<NA>", "missing"];
/// How the error values of spreadsheets begin. They are not comments.
const FAULTS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) || is_fault(cell)
}

fn is_fault(text: &str) -> bool {
    text.starts_with('#') && FAULTS.iter().any(|fault| text.starts_with(fault))
}

/// The numbered lines without comments, and without those that hold only delimiters.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_filler = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"');
    source::lines(text)
        .map(|(number, line)| (number, without_comment(line)))
        .filter(move |(_, line)| !line.chars().all(is_filler))
}

fn without_comment(line: &str) -> &str {
    let start = line.trim_start();
    if (start.starts_with(['#', '%']) && !is_fault(start)) || start.starts_with("//") {
        return "";
    }
    // Only a mark that stands alone opens a comment, since "contact #2" may be a label.
    let comment = line.split_once(" # ").filter(|(before, _)| !before.contains('"'));
    comment.map_or(line, |(before, _)| before)
}

/// The cells of `line`, trimmed and unquoted. The delimiter ' ' stands for any run of blanks.
pub(super) fn split(line: &str, delimiter: char) -> impl Iterator<Item = &str> + Clone {
    let is_delimiter = move |c: char| c == delimiter || (delimiter == ' ' && c == '\t');
    let mut rest = Some(if delimiter == ' ' { line.trim_end() } else { line });
    std::iter::from_fn(move || {
        let text = rest?.trim_start_matches(|c| c == ' ' || (delimiter == ' ' && c == '\t'));
        let quoted = quoted_length(text);
        let end = text[quoted..].find(is_delimiter).map(|end| quoted + end);
        rest = end.map(|end| &text[end + 1..]);
        let cell = text[..end.unwrap_or(text.len())].trim();
        Some(if quoted > 0 && cell.len() == quoted { cell[1..quoted - 1].trim() } else { cell })
    })
}

/// The length of the quotation that opens `text`, or 0.
fn quoted_length(text: &str) -> usize {
    let Some(inner) = text.strip_prefix('"') else { return 0 };
    // A doubled quote stands for itself.
    let mut quotes = inner.match_indices('"').map(|(at, _)| at);
    while let Some(at) = quotes.next() {
        if !inner[at + 1..].starts_with('"') {
            return at + 2;
        }
        quotes.next();
    }
    0
}
