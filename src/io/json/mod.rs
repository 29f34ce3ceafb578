//! JSON problems, vectors and saved answers.

mod cursor;
#[cfg(feature = "exact")]
mod value;

use cursor::Cursor;
#[cfg(feature = "exact")]
pub(super) use value::parse_object;

use super::array::{self, Array, Side};
use super::decimal;
use super::decimal::Extended;
use super::error::{ReadError, Result};
use super::loaded::Loaded;
use super::names::{self, Keys};
use super::source::push;
use super::version::check_version;
use crate::program::Scalar;

pub(super) fn is_object(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

/// Whether `text` opens a list of numbers, and not a label such as `[kg]`.
pub(super) fn is_list(text: &str) -> bool {
    let first = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    let word = first.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    text.trim_start().starts_with('[')
        && (["", "null", "None"].contains(&word) || decimal::is_number(word))
}

/// Reads `{"M": rows, "d": […]}`, with optional `"lower"`, `"upper"` and `"names"`.
pub(super) fn parse<T: Scalar>(text: &str) -> Result<Loaded<T>> {
    let mut cursor = Cursor::new(text);
    if cursor.peek() != Some('{') {
        return Err(cursor.expected("an object like {\"M\": [[2, 1], [1, 2]], \"d\": [-1, 1]}"));
    }
    let members = cursor.members()?;
    cursor.end()?;
    version(&members)?;
    // A single number q beside d is the paper's exponent, which another tool may have saved.
    let has_d = members.iter().any(|(key, _)| key == "d");
    let is_exponent =
        |key: &str, mut value: Cursor| has_d && key == "q" && value.peek() != Some('[');
    let mut keys = Keys::new(members.iter().map(|(key, _)| key.as_ref()));
    (0..members.len())
        .filter(|&k| is_exponent(&members[k].0, members[k].1))
        .for_each(|k| keys.ignore(k));

    let m = numbers(members[keys.require(names::M)?].1, "M")?;
    let mut data = array::problem(m, numbers(members[keys.require(names::D)?].1, "d")?)?;
    let n = data.n();
    for (side, k) in keys.take_bounds()? {
        *side.of(&mut data) = side_bounds(members[k].1, side, n)?;
    }
    let names =
        keys.take(&["names"])?.map(|k| words(members[k].1).filter(|names| names.len() == n));
    let mut notes = keys.notes();
    if names == Some(None) {
        notes.push(format!("\"names\" is ignored, as it is no list of {n} names"));
    }
    Ok(Loaded { names: names.flatten().unwrap_or_default(), notes, ..data.into() })
}

fn words(mut cursor: Cursor<'_>) -> Option<Vec<String>> {
    let mut words = Vec::new();
    cursor
        .list(|cursor| push(&mut words, cursor.word("a name")?.trim().into()))
        .ok()
        .map(|()| words)
}

/// Reads a list of bounds. A list of one stands for all variables.
pub(super) fn parse_bounds<T: Scalar>(text: &str, side: Side, n: usize) -> Result<Vec<Option<T>>> {
    let mut cursor = Cursor::new(text);
    let given = given_bounds(&mut cursor, side)?;
    cursor.end().and_then(|()| side.bounds(given, n))
}

/// Reads a list, a list of rows, or the `x` of a saved answer.
pub(super) fn parse_array<T: Scalar>(text: &str) -> Result<Array<T>> {
    let mut cursor = Cursor::new(text);
    if cursor.peek() != Some('{') {
        let array = grid(&mut cursor, "the list", decimal::finite)?;
        return cursor.end().map(|()| array);
    }
    let members = cursor.members()?;
    cursor.end()?;
    let mut keys = Keys::new(members.iter().map(|(key, _)| key.as_ref()));
    version(&members)?;
    let hint = |error: ReadError| error.within("is no list of numbers or rows, nor a saved answer");
    numbers(members[keys.require(&["x"]).map_err(hint)?].1, "x")
}

fn version(members: &[(std::borrow::Cow<'_, str>, Cursor<'_>)]) -> Result<()> {
    let Some(&(_, mut value)) = members.iter().find(|(key, _)| key == "format_version") else {
        return Ok(());
    };
    check_version(&value.word("a version")?).map_err(|error| value.locate(error))
}

fn numbers<T: Scalar>(mut cursor: Cursor<'_>, name: &str) -> Result<Array<T>> {
    grid(&mut cursor, name, decimal::finite)
}

fn given_bounds<T: Scalar>(cursor: &mut Cursor<'_>, side: Side) -> Result<Array<Extended<T>>> {
    grid(cursor, side.name(), |word| match (word, side) {
        ("null" | "None", Side::Lower) => Ok(Extended::MinusInfinity),
        ("null" | "None", Side::Upper) => Ok(Extended::Infinity),
        _ => decimal::extended(word),
    })
}

/// A list of bounds, or one bound for all variables.
fn side_bounds<T: Scalar>(mut start: Cursor<'_>, side: Side, n: usize) -> Result<Vec<Option<T>>> {
    let (first, given) = (start.peek(), given_bounds(&mut { start }, side)?);
    let checked = match first {
        Some('[') => array::check_length(side.name(), given.stored(), n),
        // It may mean free variables, or a key left unset.
        Some('n' | 'N') if side == Side::Lower => Err(ReadError::new(
            "\"lower\": null is ambiguous; leave it out for x >= 0, or list a null for each \
             variable that has no lower bound",
        )),
        _ => Ok(()),
    };
    checked.and_then(|()| side.bounds(given, n)).map_err(|error| start.locate(error))
}

/// A list of rows, a list, or a single value.
fn grid<V: Scalar>(
    cursor: &mut Cursor<'_>,
    name: &str,
    convert: impl Fn(&str) -> Result<V>,
) -> Result<Array<V>> {
    let mut values = Vec::new();
    let read = |cursor: &mut Cursor<'_>, values: &mut Vec<V>| {
        let value = convert(&cursor.word("a number")?).map_err(|error| cursor.locate(error))?;
        push(values, value)
    };
    if cursor.peek() != Some('[') {
        read(cursor, &mut values).map_err(|error| error.within(name))?;
        return Ok(Array::by_rows(1, 1, values));
    }
    let (mut rows, mut columns) = (0, 0);
    cursor.list(|cursor| {
        let before = values.len();
        rows += 1;
        if cursor.peek() == Some('[') {
            let row = cursor.list(|cursor| read(cursor, &mut values));
            let column = values.len() - before + 1;
            row.map_err(|error| error.within(format!("{name}[{rows}, {column}]")))?;
        } else {
            read(cursor, &mut values).map_err(|error| error.within(format!("{name}[{rows}]")))?;
        }
        let length = values.len() - before;
        if rows > 1 && length != columns {
            let message =
                format!("row {rows} of {name} has length {length}, but row 1 has {columns}");
            return Err(cursor.locate(ReadError::new(message)));
        }
        columns = length;
        Ok(())
    })?;
    Ok(Array::by_rows(if values.is_empty() { 0 } else { rows }, columns, values))
}
