//! Versions 5 to 7: tagged elements, which version 7 compresses one variable at a time.

use std::borrow::Cow;
use std::cell::Cell;

use super::variable::{COMPLEX, Value, Variable, damaged};
use crate::io::compressed;
use crate::io::error::Result;
use crate::io::numpy::{Npy, Number};
use crate::io::source::{push, reserve};

const HEADER: usize = 128;
/// Elements begin at multiples of this, which is also the size of a tag.
const ALIGNMENT: usize = 8;

// The types of elements that are no numbers.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

// The classes of matrices, and their flags.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const TEXT: u32 = 4;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE: u32 = 17;
const IS_LOGICAL: u32 = 1 << 9;
const IS_COMPLEX: u32 = 1 << 11;

/// The byte order, if `bytes` begin as such a file.
pub(super) fn is_big_endian(bytes: &[u8]) -> Option<bool> {
    match bytes.get(HEADER - 4..HEADER)? {
        b"\x00\x01IM" => Some(false),
        b"\x01\x00MI" => Some(true),
        _ => None,
    }
}

/// The elements that are left in a file or a matrix.
struct Elements<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Elements<'a> {
    /// The type and the content.
    fn take(&mut self) -> Result<(u32, &'a [u8])> {
        let cut = || damaged("an element ends early");
        let (tag, rest) = self.bytes.split_at_checked(ALIGNMENT).ok_or_else(cut)?;
        let read = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [kind, length] = [0, 1].map(|k| read(tag.as_chunks().0[k]));
        // Up to four bytes may stand in the tag, with their count in the upper half of the type.
        if let small @ 1.. = kind >> 16 {
            self.bytes = rest;
            return Ok((kind & 0xffff, tag[4..].get(..small as usize).ok_or_else(cut)?));
        }
        let content = rest.get(..length as usize).ok_or_else(cut)?;
        let padded = content.len().next_multiple_of(if kind == COMPRESSED { 1 } else { ALIGNMENT });
        self.bytes = rest.get(padded..).unwrap_or_default();
        Ok((kind, content))
    }

    /// Whatever the class of a matrix, its numbers may be stored in any type that holds them.
    fn typed(&mut self) -> Result<(Number, &'a [u8])> {
        let (code, content) = self.take()?;
        let (kind, size) = match code {
            1 => ('i', 1),
            2 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => return Err(damaged("numbers have an unknown type")),
        };
        Ok((Number { kind, size, is_big_endian: self.is_big_endian }, content))
    }

    fn counts(&mut self) -> Result<Vec<usize>> {
        let (number, content) = self.typed()?;
        Npy::by_columns(content, number, vec![content.len() / number.size])?.integers()
    }

    /// These elements as a matrix. Only a struct at the top is opened, so nothing nests deeply.
    fn variable(mut self, is_top: bool) -> Result<Variable<'a>> {
        if self.bytes.is_empty() {
            let number = Number { kind: 'f', size: 8, is_big_endian: false };
            let value = Value::Dense(Npy::by_columns(&[], number, vec![0, 0])?);
            return Ok(Variable { name: String::new(), value });
        }
        let flags = *self.counts()?.first().ok_or_else(|| damaged("a matrix has no class"))? as u32;
        let class = flags & 0xff;
        let shape = if class == OPAQUE { Vec::new() } else { self.counts()? };
        let name = text(self.take()?.1);
        let value = match (class, &shape[..]) {
            _ if flags & IS_COMPLEX != 0 => Value::Other(COMPLEX),
            (SPARSE, &[rows, columns]) => self.sparse(rows, columns, flags & IS_LOGICAL != 0)?,
            _ if NUMERIC.contains(&class) => {
                let (number, content) = self.typed()?;
                Value::Dense(Npy::by_columns(content, number, shape)?)
            }
            (STRUCT, [1, 1]) if is_top => Value::Struct(self.fields()?),
            (STRUCT, _) => Value::Other("a struct"),
            (CELL, _) => Value::Other("a cell array"),
            (TEXT, _) => Value::Other("text"),
            _ => Value::Other("an object"),
        };
        Ok(Variable { name, value })
    }

    fn sparse(&mut self, rows: usize, columns: usize, is_logical: bool) -> Result<Value<'a>> {
        let (indices, starts) = (self.counts()?, self.counts()?);
        let stored = starts.get(columns).copied().filter(|&stored| stored <= indices.len());
        let stored = stored.filter(|_| starts[0] == 0 && starts[..=columns].is_sorted());
        let stored =
            stored.ok_or_else(|| damaged("the columns of a sparse matrix do not add up"))?;
        let mut places = Vec::new();
        reserve(&mut places, stored)?;
        for j in 0..columns {
            places.extend(indices[starts[j]..starts[j + 1]].iter().map(|&i| (i, j)));
        }
        let (mut number, content) = self.typed()?;
        // MATLAB tags the bytes of a logical matrix as doubles.
        if is_logical && content.len() <= indices.len() {
            number = Number { kind: 'u', size: 1, ..number };
        }
        let content = content.get(..stored.saturating_mul(number.size)).unwrap_or(content);
        Ok(Value::Sparse {
            rows,
            columns,
            places,
            values: Npy::by_columns(content, number, vec![stored])?,
        })
    }

    fn fields(&mut self) -> Result<Vec<Variable<'a>>> {
        let width = self.counts()?.first().map_or(1, |&width| width.max(1));
        let mut fields = Vec::new();
        for name in self.take()?.1.chunks(width) {
            let field = Self { bytes: self.take()?.1, ..*self }.variable(false)?;
            push(&mut fields, Variable { name: text(name), ..field })?;
        }
        Ok(fields)
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into()
}

/// The element of each variable, with its tag. All share one limit on what they unpack to.
pub(super) fn unpack(bytes: &[u8], is_big_endian: bool) -> Result<Vec<Cow<'_, [u8]>>> {
    let mut elements = Elements { bytes: &bytes[HEADER..], is_big_endian };
    let (consumed, mut unpacked, mut matrices) = (Cell::new(0), 0, Vec::new());
    while !elements.bytes.is_empty() {
        let whole = elements.bytes;
        let matrix = match elements.take()? {
            (COMPRESSED, inner) => {
                let packed = compressed::Counted { inner, consumed: &consumed };
                compressed::unpack(
                    flate2::read::ZlibDecoder::new(packed),
                    &consumed,
                    &mut unpacked,
                )?
                .into()
            }
            _ => whole.into(),
        };
        push(&mut matrices, matrix)?;
    }
    Ok(matrices)
}

pub(super) fn variables<'a>(
    matrices: &'a [Cow<'_, [u8]>],
    is_big_endian: bool,
) -> Result<Vec<Variable<'a>>> {
    let mut variables = Vec::new();
    for bytes in matrices {
        let (MATRIX, bytes) = (Elements { bytes, is_big_endian }).take()? else {
            return Err(damaged("expected a matrix"));
        };
        let variable = Elements { bytes, is_big_endian }.variable(true)?;
        // MATLAB keeps the insides of its objects in a variable with no name.
        if !variable.name.is_empty() {
            push(&mut variables, variable)?;
        }
    }
    Ok(variables)
}
