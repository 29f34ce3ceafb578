//! One array in NumPy's format.
//!
//! `npyz` would parse the header, but its parser needs a C compiler, which the pure build must not.

use std::borrow::Cow;

use crate::io::array::{Array, Side, check_length};
use crate::io::decimal::Extended;
use crate::io::error::{ReadError, Result};
use crate::io::source::reserve;
use crate::program::Scalar;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// How an entry is stored.
#[derive(Clone, Copy)]
pub(in crate::io) struct Number {
    /// NumPy's letter for the type.
    pub kind: char,
    /// The bytes of an entry.
    pub size: usize,
    pub is_big_endian: bool,
}

/// An array whose bytes match its shape.
pub(in crate::io) struct Npy<'a> {
    bytes: Cow<'a, [u8]>,
    /// Where the entries begin.
    start: usize,
    number: Number,
    is_by_columns: bool,
    pub(super) shape: Vec<usize>,
}

/// The text that follows `key` in the header, a Python dictionary.
fn value_of<'a>(header: &'a str, key: &str) -> Result<&'a str> {
    let value = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
    let missing = || ReadError::expected(format!("a header with '{key}'"), header);
    Ok(value.ok_or_else(missing)?.1.trim_start())
}

fn shape(header: &str) -> Result<Vec<usize>> {
    let value = value_of(header, "shape")?;
    let tuple = value.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let lengths = tuple.and_then(|(lengths, _)| {
        let lengths = lengths.split(',').map(str::trim).filter(|length| !length.is_empty());
        // Python 2 wrote long integers with an L.
        lengths.map(|length| length.trim_end_matches('L').parse().ok()).collect()
    });
    lengths.ok_or_else(|| ReadError::expected("a shape such as (3, 3)", value))
}

/// A type such as `<f8`.
fn entry_type(header: &str) -> Result<Number> {
    let value = value_of(header, "descr")?;
    if value.starts_with('[') {
        return Err(ReadError::new("is a record array; save its numbers as a plain array"));
    }
    let name = value.strip_prefix(['\'', '"']).and_then(|rest| rest.split(['\'', '"']).next());
    let name = name.unwrap_or(value);
    let mut letters = name.trim_start_matches(['<', '>', '|', '=']).chars();
    let (kind, size) = match (letters.next(), letters.as_str().parse::<u8>()) {
        (Some(kind @ ('i' | 'u')), Ok(size @ (1 | 2 | 4 | 8)))
        | (Some(kind @ 'f'), Ok(size @ (2 | 4 | 8)))
        | (Some(kind @ 'b'), Ok(size @ 1))
        | (Some(kind @ 'S'), Ok(size @ 1..)) => (kind, usize::from(size)),
        (Some('U'), Ok(size @ 1..)) => ('U', 4 * usize::from(size)),
        (Some('O'), _) => {
            return Err(ReadError::new(
                "holds Python objects, such as None, a dict or a sparse matrix, and not numbers; \
                 save a sparse matrix by scipy.sparse.save_npz",
            ));
        }
        _ => return Err(ReadError::expected("real numbers of at most 64 bits", name)),
    };
    Ok(Number { kind, size, is_big_endian: name.starts_with('>') })
}

impl<'a> Npy<'a> {
    pub(super) fn parse(bytes: Cow<'a, [u8]>) -> Result<Self> {
        let (before, length) = match *bytes.strip_prefix(MAGIC).unwrap_or_default() {
            [1, _, a, b, ..] => (10_usize, u32::from_le_bytes([a, b, 0, 0])),
            [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d])),
            _ => return Err(ReadError::new("expected an .npy array of version 1, 2 or 3")),
        };
        let start = before.saturating_add(length as usize);
        let header = bytes.get(before..start);
        let header = header.ok_or_else(|| ReadError::new("the header is cut short"))?;
        let header = String::from_utf8_lossy(header);
        let (number, shape) = (entry_type(&header)?, shape(&header)?);
        let is_by_columns = match value_of(&header, "fortran_order")? {
            order if order.starts_with("True") => true,
            order if order.starts_with("False") => false,
            order => return Err(ReadError::expected("True or False", order)),
        };
        Self { bytes, start, number, is_by_columns, shape }.checked()
    }

    /// Bare entries, as other binary formats hold them.
    pub(in crate::io) fn by_columns(
        bytes: &'a [u8],
        number: Number,
        shape: Vec<usize>,
    ) -> Result<Self> {
        Self { bytes: bytes.into(), start: 0, number, is_by_columns: true, shape }.checked()
    }

    fn checked(self) -> Result<Self> {
        let promised =
            self.shape.iter().fold(self.number.size, |bytes, &it| bytes.saturating_mul(it));
        let found = self.bytes.len() - self.start;
        let message = match self.bytes[self.start..].get(promised..) {
            Some([]) => return Ok(self),
            Some(rest) if rest.starts_with(MAGIC) => {
                "holds several arrays; save one in each file, or use numpy.savez".into()
            }
            _ => format!("an array's size promises {promised} bytes, but {found} follow"),
        };
        Err(ReadError::new(message))
    }

    pub(super) fn is_boolean(&self) -> bool {
        self.number.kind == 'b'
    }

    /// The letters of a name such as `csr`.
    pub(super) fn text(&self) -> String {
        self.bytes[self.start..].iter().filter(|&&byte| byte != 0).map(|&b| char::from(b)).collect()
    }

    fn bits(&self, entry: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match self.number.is_big_endian {
            true => entry.iter().fold(0, append),
            false => entry.iter().rev().fold(0, append),
        }
    }

    fn integer(&self, bits: u64) -> i128 {
        let unused = 64 - 8 * self.number.size;
        if self.number.kind == 'i' {
            ((bits << unused) as i64 >> unused).into()
        } else {
            bits.into()
        }
    }

    fn number<T: Scalar>(&self, bits: u64) -> Result<Extended<T>> {
        let value = match (self.number.kind, self.number.size) {
            ('f', 8) => f64::from_bits(bits),
            ('f', 4) => f32::from_bits(bits as u32).into(),
            ('f', _) => half(bits as u16),
            _ => return Ok(Extended::Finite(T::from_integer(self.integer(bits)))),
        };
        Ok(match value {
            f64::INFINITY => Extended::Infinity,
            f64::NEG_INFINITY => Extended::MinusInfinity,
            _ if value.is_nan() => return Err(ReadError::expected("a finite number", "nan")),
            _ => Extended::Finite(T::from_double(value)),
        })
    }

    /// The entries in the order of the file. An error names the entry, counted from 1.
    fn convert<V>(&self, convert: impl Fn(u64) -> Result<V>) -> Result<Vec<V>> {
        if matches!(self.number.kind, 'S' | 'U') {
            return Err(ReadError::new("holds text, not numbers"));
        }
        let (entries, mut values) =
            (self.bytes[self.start..].chunks_exact(self.number.size), Vec::new());
        reserve(&mut values, entries.len())?;
        for (k, entry) in entries.enumerate() {
            values.push(convert(self.bits(entry)).map_err(|error| error.within(self.place(k)))?);
        }
        Ok(values)
    }

    fn place(&self, k: usize) -> String {
        let (i, j) = match *self.shape {
            [rows, _] if self.is_by_columns => (k % rows, k / rows),
            [_, columns] => (k / columns, k % columns),
            _ => return format!("entry {}", k + 1),
        };
        format!("row {}, column {}", i + 1, j + 1)
    }

    /// Reorders the entries of the file so that the last index runs fastest.
    fn row_major<V: Clone>(&self, values: Vec<V>) -> Result<Vec<V>> {
        if !self.is_by_columns || self.shape.len() < 2 {
            return Ok(values);
        }
        let place = |k: usize| {
            let digit = |(k, place), &length| (k / length, place * length + k % length);
            self.shape.iter().rev().fold((k, 0), digit).1
        };
        let mut ordered = Vec::new();
        reserve(&mut ordered, values.len())?;
        ordered.extend((0..values.len()).map(|k| values[place(k)].clone()));
        Ok(ordered)
    }

    fn finite<T: Scalar>(&self) -> Result<Vec<T>> {
        let infinite = || ReadError::expected("a finite number", "inf");
        self.convert(|bits| self.number(bits)?.narrow().ok_or_else(infinite))
    }

    /// Finite numbers, with the last index running fastest.
    pub(in crate::io) fn numbers<T: Scalar>(&self) -> Result<Vec<T>> {
        self.row_major(self.finite()?)
    }

    /// Whole numbers, with the last index running fastest.
    pub(in crate::io) fn integers<I: TryFrom<i128> + Clone>(&self) -> Result<Vec<I>> {
        let values = self.convert(|bits| {
            let integer = (self.number.kind != 'f').then(|| I::try_from(self.integer(bits)).ok());
            integer.flatten().ok_or_else(|| ReadError::new("expected an index or a size"))
        })?;
        self.row_major(values)
    }

    fn size(&self) -> Result<(usize, usize)> {
        match *self.shape {
            [] => Ok((1, 1)),
            [0] => Ok((0, 0)),
            [rows] => Ok((rows, 1)),
            [rows, columns] => Ok((rows, columns)),
            _ => Err(ReadError::new(format!("has {} dimensions, not 1 or 2", self.shape.len()))),
        }
    }

    pub(in crate::io) fn array<T: Scalar>(&self) -> Result<Array<T>> {
        let (rows, columns) = self.size()?;
        let arrange = if self.is_by_columns { Array::by_columns } else { Array::by_rows };
        Ok(arrange(rows, columns, self.finite()?))
    }

    /// A bound for each of `n` variables, or one for all.
    pub(super) fn bounds<T: Scalar>(&self, side: Side, n: usize) -> Result<Vec<Option<T>>> {
        let given = self.array()?;
        check_length(side.name(), if self.shape.is_empty() { n } else { given.stored() }, n)?;
        side.bounds(given, n)
    }
}

/// The value of a 16-bit float.
fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let size = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}
