//! JSON that an editor or Python has touched, as the tree that serde reads.

use serde_json::{Map, Value};

use super::cursor::Cursor;
use crate::io::decimal;
use crate::io::error::{ReadError, Result, quote};
use crate::io::source::push;

/// Reads a text that is one object, which `what` describes.
pub(in crate::io) fn parse_object(text: &str, what: &str) -> Result<Value> {
    let mut cursor = Cursor::new(text);
    if cursor.peek() != Some('{') {
        return Err(cursor.expected(what));
    }
    let object = value(&mut cursor)?;
    cursor.end().map(|()| object)
}

/// The outermost call of `members` has limited the depth.
fn value(cursor: &mut Cursor<'_>) -> Result<Value> {
    match cursor.peek() {
        Some('{') => {
            let mut object = Map::new();
            for (key, mut place) in cursor.members()? {
                if object.insert(key.to_string(), value(&mut place)?).is_some() {
                    let message = format!("the key {} is given twice", quote(&key));
                    return Err(place.locate(ReadError::new(message)));
                }
            }
            Ok(object.into())
        }
        Some('[') => {
            let mut items = Vec::new();
            cursor.list(|cursor| push(&mut items, value(cursor)?))?;
            Ok(items.into())
        }
        Some('"' | '\'') => Ok(cursor.word("a string")?.into()),
        _ => match &*cursor.word("a value")? {
            "null" | "None" => Ok(Value::Null),
            "true" | "True" => Ok(true.into()),
            "false" | "False" => Ok(false.into()),
            word => decimal::finite::<f64>(word).map(Into::into).map_err(|e| cursor.locate(e)),
        },
    }
}
