//! Version 4: each matrix is five integers, a name, and its numbers by columns.

use super::variable::{COMPLEX, Value, Variable, damaged};
use crate::io::error::Result;
use crate::io::numpy::{Npy, Number};
use crate::io::source::push;

const HEADER: usize = 20;
const LONGEST_NAME: usize = 256;

/// NumPy's letter and the size for each digit of precision.
const PRECISIONS: [(char, usize); 6] = [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];

struct Header<'a> {
    number: Number,
    /// 0 for a full matrix, 1 for text, and 2 for a sparse matrix.
    form: usize,
    rows: usize,
    columns: usize,
    is_complex: bool,
    name: &'a [u8],
}

impl<'a> Header<'a> {
    /// The format has no signature, so everything that can be tested is.
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let words = bytes.get(..HEADER)?.as_chunks::<4>().0;
        // The thousands of the first integer are 0 for little-endian, and 1 for big-endian.
        let is_big_endian = u32::from_be_bytes(words[0]) / 1000 == 1;
        let read = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [code, rows, columns, imaginary, length] =
            std::array::from_fn(|k| read(words[k]) as usize);
        let code = code - if is_big_endian { 1000 } else { 0 };
        let (&(kind, size), form) = (PRECISIONS.get(code / 10)?, code % 10);
        let name = bytes.get(HEADER..HEADER + length.min(LONGEST_NAME))?.strip_suffix(&[0])?;
        let is_name = name.len() + 1 == length && name.first().is_some_and(u8::is_ascii_graphic);
        let (number, is_complex) = (Number { kind, size, is_big_endian }, imaginary == 1);
        (is_name && form <= 2 && imaginary <= 1).then_some(Self {
            number,
            form,
            rows,
            columns,
            is_complex,
            name,
        })
    }

    fn value(&self, data: &'a [u8]) -> Result<Value<'a>> {
        match (self.form, self.columns) {
            (1, _) => Ok(Value::Other("text")),
            _ if self.is_complex => Ok(Value::Other(COMPLEX)),
            (0, _) => {
                Npy::by_columns(data, self.number, vec![self.rows, self.columns]).map(Value::Dense)
            }
            (_, 4) => Ok(Value::Other(COMPLEX)),
            (_, 3) if self.rows > 0 => self.sparse(data),
            _ => Err(damaged("a sparse matrix needs three columns")),
        }
    }

    /// A table of rows, columns and values, counted from 1. Its last row gives the size.
    fn sparse(&self, data: &'a [u8]) -> Result<Value<'a>> {
        let column = |k: usize, length: usize| {
            let bytes = &data[k * self.rows * self.number.size..][..length * self.number.size];
            Npy::by_columns(bytes, self.number, vec![length])
        };
        let (rows, columns) = (column(0, self.rows)?.numbers()?, column(1, self.rows)?.numbers()?);
        let whole = |value: f64, first: f64| match value >= first && value.fract() == 0.0 {
            true => Ok((value - first) as usize),
            false => Err(damaged("an index is no whole number")),
        };
        let (last, mut places) = (self.rows - 1, Vec::new());
        for (&i, &j) in rows[..last].iter().zip(&columns) {
            push(&mut places, (whole(i, 1.0)?, whole(j, 1.0)?))?;
        }
        let (rows, columns) = (whole(rows[last], 0.0)?, whole(columns[last], 0.0)?);
        Ok(Value::Sparse { rows, columns, places, values: column(2, last)? })
    }
}

pub(super) fn begins(bytes: &[u8]) -> bool {
    Header::parse(bytes).is_some()
}

pub(super) fn variables(mut bytes: &[u8]) -> Result<Vec<Variable<'_>>> {
    let mut variables = Vec::new();
    while !bytes.is_empty() {
        let header = Header::parse(bytes).ok_or_else(|| damaged("a matrix has no header"))?;
        let size = header.number.size * (1 + usize::from(header.is_complex));
        let length = header.rows.saturating_mul(header.columns).saturating_mul(size);
        let parts = bytes[HEADER + header.name.len() + 1..].split_at_checked(length);
        let (data, rest) = parts.ok_or_else(|| damaged("a matrix lacks some of its numbers"))?;
        let name = String::from_utf8_lossy(header.name).into();
        push(&mut variables, Variable { name, value: header.value(data)? })?;
        bytes = rest;
    }
    Ok(variables)
}
