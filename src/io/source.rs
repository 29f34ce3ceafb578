//! From a path to bytes and text: gzip, encodings and line ends.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::Read;
use std::path::Path;

use super::error::{ReadError, Result};

/// What compressed data may unpack to, whatever its own size.
const UNPACKED_ALLOWANCE: u64 = 256 << 20;
/// What each compressed byte adds to that. Numbers pack by 3 to 20, and a bomb by 1000.
const UNPACKED_RATIO: u64 = 50;

pub(super) const SPREADSHEET: &str = "is a spreadsheet; save M and d from it as two CSV files";

/// The most that is taken from a pipe or a device, which may never end.
const MAX_STREAM: u64 = 4 << 30;

/// The content of a file, or of standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let drain = |stream: &mut dyn Read| {
        let mut bytes = Vec::new();
        match stream.take(MAX_STREAM).read_to_end(&mut bytes)? as u64 {
            MAX_STREAM => Err(std::io::Error::other("a stream must end within 4 GiB")),
            _ => Ok(bytes),
        }
    };
    let bytes = match path {
        _ if path == "-" => drain(&mut std::io::stdin()),
        _ if path.is_file() => std::fs::read(path),
        _ => std::fs::File::open(path).and_then(|mut stream| drain(&mut stream)),
    };
    bytes.map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => ReadError::new("no such file or folder"),
        _ => ReadError::new(format!("cannot be read: {error}")),
    })
}

/// `bytes`, unpacked if they are gzip.
pub(super) fn gunzip(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let consumed = Cell::new(0);
    let packed = Counted { inner: bytes.as_slice(), consumed: &consumed };
    unpack(flate2::read::MultiGzDecoder::new(packed), &consumed, &mut 0)
}

/// A reader that counts the bytes taken from it.
pub(super) struct Counted<'a, R> {
    pub inner: R,
    pub consumed: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.consumed.set(self.consumed.get() + length as u64);
        Ok(length)
    }
}

/// Drains a decoder, and stops as soon as the bytes `unpacked` outgrow those `consumed`.
pub(super) fn unpack(
    mut decoder: impl Read,
    consumed: &Cell<u64>,
    unpacked: &mut u64,
) -> Result<Vec<u8>> {
    let (mut bytes, mut chunk) = (Vec::new(), vec![0; 1 << 16]);
    loop {
        let length = decoder
            .read(&mut chunk)
            .map_err(|error| ReadError::new(format!("the compressed data is damaged: {error}")))?;
        if length == 0 {
            return Ok(bytes);
        }
        *unpacked += length as u64;
        if *unpacked > UNPACKED_ALLOWANCE + UNPACKED_RATIO * consumed.get() {
            return Err(ReadError::new(format!(
                "unpacks to more than {} MiB plus {UNPACKED_RATIO} times its size; \
                 if that is meant, save it uncompressed or as a sparse matrix",
                UNPACKED_ALLOWANCE >> 20
            )));
        }
        reserve(&mut bytes, length)?;
        bytes.extend_from_slice(&chunk[..length]);
    }
}

/// Makes room for `more` items; a lack of memory is an error and not an abort.
pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    Ok(items.try_reserve(more)?)
}

/// Appends to a list whose length the file decides.
pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1).map(|()| items.push(item))
}

/// The text of UTF-8, UTF-16 or Latin-1 bytes, with no byte-order mark and no lone CR.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| -> Result<Cow<'_, str>> {
        let (pairs, rest) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
        match text.collect::<std::result::Result<String, _>>() {
            Ok(text) if rest.is_empty() => Ok(text.into()),
            _ => Err(ReadError::new("begins as UTF-16 text, but is cut short or damaged")),
        }
    };
    let text = match bytes {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(ReadError::new(SPREADSHEET)),
        _ if bytes.starts_with(b"MATLAB ") && bytes[7..].get(3..12) == Some(b" MAT-file") => {
            return Err(ReadError::new("is a MAT-file; save M and d from it with writematrix"));
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => text.into(),
            Err(_) => rest.iter().map(|&byte| char::from(byte)).collect::<String>().into(),
        },
    };
    if text.contains('\0') {
        return Err(ReadError::new("expected text, found binary data"));
    }
    if text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n')) {
        return Ok(text.replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

/// The lines with their numbers.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    // DOS tools end a file with Ctrl-Z.
    (1..).zip(text.trim_end_matches('\u{1a}').lines())
}
