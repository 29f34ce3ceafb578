//! The text around a table's numbers. It is skipped unless it is a row whose entries are missing,
//! or says that the numbers are not the entries.

use super::body::{Body, cell};
use super::cells::{BLANKS, Row, is_missing};
use super::notation;
use super::shape::{Shape, Vector};
use crate::io::error::{ReadError, Result, quote};
use crate::io::source;

/// What Octave saves as a list of entries, or as a first value, a last one and a step.
const OCTAVE_TYPES: [&str; 4] = ["sparse matrix", "sparse bool matrix", "range", "double_range"];

const SPARSE_ADVICE: &str = "save it in full, or in Matrix Market format";

/// The most lines or columns that a note lists.
const LISTED: usize = 4;

fn rows_around(body: &Body<'_>) -> impl Iterator<Item = usize> + use<> {
    (0..body.rows.start).chain(body.rows.end..body.sheet.rows.len())
}

/// What is left out, in words.
pub(super) fn describe(body: &Body<'_>) -> Vec<String> {
    let (header, line) =
        (body.header.as_ref().map(|it| it.0), |row: usize| body.sheet.rows[row].line);
    let listed = |noun: &str, places: Vec<usize>, what: [&str; 2]| {
        let shown: Vec<_> = places.iter().take(LISTED).map(usize::to_string).collect();
        let more = if places.len() > LISTED { ", ..." } else { "" };
        match places[..] {
            [] => None,
            [only] => Some(format!("{noun} {only} {}", what[0])),
            _ => Some(format!("{noun}s {}{more} {}", shown.join(", "), what[1])),
        }
    };
    let others = rows_around(body).filter(|&row| Some(row) != header).map(line).collect();
    let mut labels: Vec<_> = body.index.iter().chain(&body.texts).map(|j| j + 1).collect();
    labels.sort_unstable();
    let parts = [
        header.map(|row| {
            let has_numbers = body.column_labels().iter().any(|label| notation::is_number(label));
            format!(
                "line {} is a header{}",
                line(row),
                if has_numbers { " of numbers" } else { "" }
            )
        }),
        listed("column", labels, ["is an index", "are labels"]),
        listed(
            "line",
            others,
            ["has no entry, and is skipped", "have no entries, and are skipped"],
        ),
    ];
    parts.into_iter().flatten().collect()
}

/// The first row around the numbers whose entries are only missing.
pub(super) fn row_without_entries<'a>(body: &Body<'a>, shape: Shape<'_>) -> Option<Row<'a>> {
    let mut known = shape.labels();
    if let (Shape::Square, Some((_, headings))) = (shape, &body.header) {
        known.extend(headings.iter().map(AsRef::as_ref));
    }
    known.retain(|label| !label.is_empty() && !notation::is_number(label));
    let header = body.header.as_ref().map(|(row, _)| *row);
    let labels = body.index.or(body.texts.first().copied());
    let lacks_entries = |&row: &usize| {
        let cells = body.sheet.cells(row);
        // A line with one label of M is that variable's row, and a line with several is a header.
        let mut named = cells.iter().map(|cell| known.contains(&**cell));
        let may_be_header = header == Some(row)
            && matches!(shape, Shape::Square | Shape::Vector(Vector { n: Some(1), .. }));
        if named.next() == Some(true) && !named.any(|is_label| is_label) && !may_be_header {
            return true;
        }
        let is_entry = |j: &usize| body.columns.binary_search(j).is_ok() && !cells[*j].is_empty();
        let entries: Vec<&str> = (0..cells.len()).filter(is_entry).map(|j| &*cells[j]).collect();
        let has_label = labels.map(|j| cells.get(j).is_some_and(|label| !label.is_empty()));
        match entries.is_empty() {
            false => has_label != Some(false) && entries.into_iter().all(is_missing),
            true if cells.iter().all(|cell| cell.is_empty()) => {
                body.columns == [0] && header < Some(row)
            }
            // Between blanks, a label alone is the name of the index, as pandas prints it.
            true => {
                let is_inside = header.is_some_and(|header| header < row) && row < body.rows.start;
                has_label == Some(true) && is_inside && body.sheet.splitter.delimiter != BLANKS
            }
        }
    };
    rows_around(body).find(lacks_entries).map(|row| body.sheet.rows[row])
}

/// Refuses an M that has both a row and a column without numbers, which may be a variable.
pub(super) fn check_no_variable_is_lost(body: &Body<'_>) -> Result<()> {
    let (rows, (start, end)) = (&body.sheet.rows, (body.rows.start, body.rows.end));
    let is_header = |row| body.header.as_ref().is_some_and(|(header, _)| *header == row);
    let above =
        start.checked_sub(1).filter(|&row| !is_header(row) && rows[row].touches(rows[start]));
    let below = Some(end).filter(|&row| row < rows.len() && rows[end - 1].touches(rows[row]));
    let labels = [body.index, body.texts.first().copied().filter(|&j| j < body.columns[0])];
    let first = labels.into_iter().flatten().fold(body.columns[0], usize::min);
    let is_spare =
        |j: &usize| !labels.contains(&Some(*j)) && body.columns.binary_search(j).is_err();
    // A word that fills both a row and a column stands for missing entries, whatever it is.
    let top = body.sheet.cells(start);
    let mut neighbours = start.checked_sub(1).into_iter().chain(below);
    let filler = neighbours.find_map(|row| {
        let (cells, column) = (body.sheet.cells(row), *body.texts.first()?);
        let word = cell(&top, column);
        (!word.is_empty() && cells.iter().filter(|it| *it == word).count() > 1)
            .then_some((row, column))
    });
    match filler.or(above.or(below).zip((first..top.len()).find(is_spare))) {
        Some((row, column)) => Err(ReadError::new(format!(
            "neither this row nor column {} has a number; fill them in, or remove one",
            column + 1
        ))
        .at(rows[row].line)),
        None => Ok(()),
    }
}

/// Refuses a table whose legend says that its numbers are not the entries.
pub(super) fn check_legends(text: &str, body: &Body<'_>) -> Result<()> {
    let first = body.sheet.rows[body.rows.start].line;
    for (line, text) in source::lines(text).take(first) {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        let cause = match text.strip_prefix("# type: ") {
            Some(kind) if OCTAVE_TYPES.contains(&kind) => {
                format!("is not saved as a table of its entries; {SPARSE_ADVICE}")
            }
            _ if is_scale_factor(text) && (line < first || !text.starts_with('x')) => {
                "scales a display, whose small entries are rounded away; save the numbers with \
                 writematrix or save -ascii"
                    .into()
            }
            _ => continue,
        };
        return Err(ReadError::new(format!("{} {cause}", quote(text))).at(line));
    }
    match body.header {
        Some((row, _)) if lists_entries(body) => {
            let Row { line, text } = body.sheet.rows[row];
            let cause = format!("heads a list of entries by row and column; {SPARSE_ADVICE}");
            Err(ReadError::new(format!("{} {cause}", quote(text.trim()))).at(line))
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
    let names: Vec<_> = body.column_labels().iter().map(|name| name.to_lowercase()).collect();
    let [row, column, value] = names.as_slice() else { return false };
    let is_named = (row == "i" && column == "j" && value != "k")
        || (row.starts_with("row") && column.starts_with("col"));
    let mut indices =
        body.columns[..2].iter().flat_map(|&j| body.sheet.column(j, body.rows.clone()));
    is_named && indices.all(|index| index.parse::<u64>().is_ok())
}
