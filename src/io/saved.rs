//! The syntax of a saved answer. What its fields mean is the business of `answer`.

use std::path::Path;

use rug::Rational;
use serde::de::DeserializeOwned;

use super::error::{ReadError, Result};
use super::{compressed, decimal, foreign, json, source, table};

/// The text of a file, in any encoding and perhaps gzipped.
pub(crate) fn text(path: &Path) -> Result<String> {
    let bytes = compressed::gunzip(source::read(path)?)?;
    foreign::binary(&bytes).map_or(Ok(()), Err)?;
    Ok(source::decode(&bytes)?.into_owned())
}

/// The fields of an answer, and whether it was saved as a table.
pub(crate) fn fields<T: DeserializeOwned>(text: &str) -> Result<(T, bool)> {
    // The strict reader goes first, since it knows the line of a field of the wrong type.
    let (fields, is_table) = match serde_json::from_str(text) {
        Err(error) if !error.is_data() || !text.trim_start().starts_with('{') => {
            let table = table::answer_fields(text);
            let is_table = table.is_some();
            let object = || json::parse_object(text, "an answer in JSON, or its table");
            (serde_json::from_value(table.unwrap_or_else(object)?), is_table)
        }
        outcome => (outcome, false),
    };
    Ok((fields.map_err(|error| ReadError::new(brief(&error.to_string())))?, is_table))
}

/// Serde repeats a wrong value whole, however long it is.
fn brief(message: &str) -> String {
    const KEPT: usize = 120;
    let characters: Vec<char> = message.chars().filter(|c| !c.is_control()).collect();
    match characters.len().checked_sub(2 * KEPT) {
        Some(1..) => {
            let (start, end) = (&characters[..KEPT], &characters[characters.len() - KEPT..]);
            start.iter().chain(&['.'; 3]).chain(end).collect()
        }
        _ => characters.into_iter().collect(),
    }
}

/// Fractions such as `-7/3`, or decimals.
pub(crate) fn rationals(name: &str, words: &[String]) -> Result<Vec<Rational>> {
    let read = |(i, word): (usize, &String)| {
        // GMP would skip a blank or an underscore between digits.
        let is_plain = word.bytes().all(|byte| byte.is_ascii_digit() || b"+-/".contains(&byte));
        match word.parse().ok().filter(|_| is_plain) {
            Some(value) => Ok(value),
            None => decimal::finite(word).map_err(|error| error.within(format!("{name}[{i}]"))),
        }
    };
    (1..).zip(words).map(read).collect()
}
