//! The column x of an answer that was saved as CSV, and perhaps saved again by a spreadsheet.

use super::layout::{Body, DELIMITERS};
use super::notation::Notation;
use super::{Habits, cells, choose_notation, numbers};
use crate::io::array::Array;
use crate::io::check_version;
use crate::io::error::{ReadError, Result};
use crate::program::Scalar;

/// The lines that are searched for the header, and the cells of each.
const SEARCHED: usize = 16;

/// `None` if `text` is another table.
pub(super) fn parse<T: Scalar>(text: &str) -> Option<Result<Array<T>>> {
    cells::lines(text).take(SEARCHED).enumerate().find_map(|(above, (_, header))| {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let column = |name: &str| {
                let mut names = cells::split(header, delimiter).take(SEARCHED);
                names.position(|cell| cell.eq_ignore_ascii_case(name))
            };
            let (version, x) = (column("format_version")?, column("x")?);
            let body = Body::column(cells::lines(text).skip(above + 1), delimiter, x);
            Some(body.and_then(|body| read(&body, version, column("i"))))
        })
    })
}

fn read<T: Scalar>(body: &Body<'_>, version: usize, index: Option<usize>) -> Result<Array<T>> {
    for (i, &(line, text)) in (1_u32..).zip(&body.rows) {
        let cell = |column: usize| body.cell(text, column);
        check_version(cell(version)).map_err(|error| error.at(line))?;
        if let Some(found) = index.map(cell).filter(|found| found.parse() != Ok(f64::from(i))) {
            return Err(
                ReadError::expected(format!("the rows in order, so i = {i}"), found).at(line)
            );
        }
    }
    numbers(body, choose_notation(body, &Habits::default())?.unwrap_or(Notation::Point))
}
