//! Text beside a table which says that its numbers are not the entries. It must not be skipped.

use super::layout::Body;
use super::notation;
use crate::io::error::{ReadError, Result, quote};
use crate::io::source;

/// What Octave saves as a list of entries, or as a first value, a last one and a step.
const OCTAVE_TYPES: [&str; 4] = ["sparse matrix", "sparse bool matrix", "range", "double_range"];

const SPARSE_ADVICE: &str = "save it in full, or in Matrix Market format";

/// Checks the lines of `text` above the numbers.
pub(super) fn check(text: &str, body: &Body<'_>) -> Result<()> {
    for (line, text) in source::lines(text).take_while(|row| row.0 < body.rows[0].0) {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        let cause = match text.strip_prefix("# type: ") {
            Some(kind) if OCTAVE_TYPES.contains(&kind) => {
                format!("is not saved as a table of its entries; {SPARSE_ADVICE}")
            }
            _ if is_scale_factor(text) => "scales a display, whose small entries are rounded \
                                           away; save the numbers with writematrix or save -ascii"
                .into(),
            _ => continue,
        };
        return Err(ReadError::new(format!("{} {cause}", quote(text))).at(line));
    }
    match body.header {
        Some((line, header)) if lists_entries(body) => {
            let cause = format!("heads a list of entries by row and column; {SPARSE_ADVICE}");
            Err(ReadError::new(format!("{} {cause}", quote(header))).at(line))
        }
        _ => Ok(()),
    }
}

/// The factor that MATLAB and Octave print above a matrix, such as `1.0e+03 *`.
fn is_scale_factor(text: &str) -> bool {
    let marks = ['*', '×', 'x'];
    let factor = text.strip_suffix(marks).or(text.strip_prefix(marks)).map(str::trim);
    // "x1" and "x 2" are names.
    let is_name = text.contains('x') && !text.contains(['^', 'e', 'E']) && !text.contains("00");
    let is_power = |factor: &str| {
        let exponent =
            factor.strip_prefix("10").map(|rest| rest.trim_start_matches(['^', '-', '⁻']));
        exponent.is_some_and(|exponent| exponent.chars().all(char::is_numeric))
    };
    text.starts_with("Common scale factor")
        || factor
            .is_some_and(|factor| !is_name && (notation::is_number(factor) || is_power(factor)))
}

/// Whether the columns are headed like `row, col, value`, and hold two indices and a value.
fn lists_entries(body: &Body<'_>) -> bool {
    if body.width() != 3 {
        return false;
    }
    let names: Vec<_> = body.column_labels().iter().map(|name| name.to_lowercase()).collect();
    let [row, column, value] = names.as_slice() else { return false };
    let is_named = (row == "i" && column == "j" && value != "k")
        || (row.starts_with("row") && column.starts_with("col"));
    let has_indices = |line| body.cells(line).take(2).all(|(_, cell)| cell.parse::<u64>().is_ok());
    is_named && body.rows.iter().all(|row| has_indices(row.1))
}
