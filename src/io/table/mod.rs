//! Tables as spreadsheets, pandas, R, MATLAB and NumPy write them. `docs/formats.md` has the rules.

mod answer;
mod body;
mod cells;
mod comments;
mod dialect;
mod labels;
mod margins;
mod notation;
#[cfg(feature = "exact")]
mod saved;
mod shape;
mod sheet;

use body::Body;
use cells::{BLANKS, Row};
pub(super) use dialect::Dialect;
pub(super) use labels::Labels;
use notation::{Evidence, Notation};
#[cfg(feature = "exact")]
pub(super) use saved::answer_fields;
pub(super) use shape::{Shape, Vector};
use sheet::Sheet;

use super::array::Array;
use super::error::{ReadError, Result};
use super::source::{self, push};
use crate::program::Scalar;

/// An array, and how it was read.
pub(super) struct Table<T> {
    pub array: Array<T>,
    pub dialect: Dialect,
    pub labels: Labels,
    /// What was left out, in words.
    pub skipped: Vec<String>,
    /// Whether the array is one number among text or empty cells. That is one entry of a vector,
    /// where a number on its own may stand for all.
    pub is_single_entry: bool,
}

impl<T> From<Array<T>> for Table<T> {
    fn from(array: Array<T>) -> Self {
        let (dialect, labels, skipped) = Default::default();
        Self { array, dialect, labels, skipped, is_single_entry: false }
    }
}

pub(super) fn parse<T: Scalar>(text: &str, shape: Shape<'_>) -> Result<Table<T>> {
    if let Some(x) = answer::parse(text) {
        return x.map(Into::into);
    }
    let of_m = if let Shape::Vector(vector) = shape { Some(vector.dialect) } else { None };
    let delimiter = dialect::delimiter(text, of_m)?;
    let has_tabs = delimiter == BLANKS && text.contains('\t');
    source::check_room(if has_tabs { text.len() } else { 0 })?;
    let text = if has_tabs { &text.replace('\t', " ") } else { text };
    let sheet = Sheet::new(text, delimiter, shape)?;
    let body = Body::find(&sheet, sheet.rows_of_numbers()?, shape);
    margins::check_legends(text, &body)?;

    let notation = dialect::notation(evidence(&body), delimiter, of_m.unwrap_or_default())?;
    let (mut values, spelling) = (Vec::new(), notation.unwrap_or(Notation::Point));
    // A row that lacks its entries is read like any other, to name the first cell at fault.
    for &row in
        margins::row_without_entries(&body, shape).iter().chain(&sheet.rows[body.rows.clone()])
    {
        read_row(&body, row, spelling, &mut values).map_err(|error| error.at(row.line))?;
    }
    let (height, width) = (body.rows.len(), body.columns.len());
    if of_m.is_none() && height == width {
        margins::check_no_variable_is_lost(&body)?;
    }
    let labels = labels(&body, shape)?;
    let is_numbered = labels.rows.is_empty() && labels::counts(&labels.columns);
    let has_cells = sheet.cells(body.rows.start).len() > 1;
    let lines = || source::lines(text).filter(|it| cells::after_comment_mark(it.1).is_none());
    Ok(Table {
        is_single_entry: values.len() == 1 && (has_cells || lines().nth(1).is_some()),
        array: Array::by_rows(height, width, values),
        dialect: Dialect { delimiter: has_cells.then_some(delimiter), notation, is_numbered },
        labels,
        skipped: margins::describe(&body),
    })
}

fn evidence(body: &Body<'_>) -> Evidence {
    let is_split_at_commas = body.sheet.splitter.delimiter == b',';
    let may_have_mark = |&row: &usize| {
        let text = body.sheet.rows[row].text;
        text.contains('.') || text.contains(if is_split_at_commas { '"' } else { ',' })
    };
    notation::evidence(body.rows.clone().filter(may_have_mark).flat_map(|row| {
        let cells = body.sheet.cells(row).into_iter().enumerate();
        let entries = cells.filter(|(j, _)| body.columns.binary_search(j).is_ok());
        entries.map(move |(_, cell)| (body.sheet.rows[row].line, cell))
    }))
}

fn read_row<T: Scalar>(
    body: &Body<'_>,
    row: Row<'_>,
    notation: Notation,
    values: &mut Vec<T>,
) -> Result<()> {
    let cells = body.sheet.splitter.cells(row.text, usize::MAX);
    for &j in &body.columns {
        let value = match (cells.get(j), &body.sheet.spans[j]) {
            (None, span) if !span.is_empty() => {
                let other = body.sheet.rows[span.end - 1].line;
                Err(ReadError::new(format!("the row ends, but line {other} has a number here")))
            }
            (cell, _) => notation.read(cell.map_or("", AsRef::as_ref)),
        };
        push(values, value.map_err(|error| error.within(format!("column {}", j + 1)))?)?;
    }
    Ok(())
}

/// The labels of the entries, once they are known to agree with each other and with those of M.
fn labels(body: &Body<'_>, shape: Shape<'_>) -> Result<Labels> {
    let (mut rows, mut columns) = (body.row_labels(), body.column_labels());
    match shape {
        Shape::Square => rows.iter().try_for_each(|rows| {
            labels::check_order(("the rows of M", rows), ("its columns", &columns))
        })?,
        Shape::Vector(&Vector { name, labels: of_m, .. }) => {
            if body.columns.len() == 1 {
                columns.clear()
            } else {
                rows.clear()
            }
            for own in rows.iter().chain([&columns]) {
                labels::check_order((name, own), ("the rows of M", &of_m.rows))?;
                labels::check_order((name, own), ("the columns of M", &of_m.columns))?;
            }
        }
    }
    let rows = rows.into_iter().find(|rows| labels::are_distinct(rows)).unwrap_or_default();
    Ok(Labels { rows, columns })
}
