//! From a path to bytes and text: encodings and line ends.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use super::error::{ReadError, Result};

/// The most that is taken from a pipe or a device, which may never end.
const MAX_STREAM: u64 = 4 << 30;

/// Detection is slow, so it sees only this much from the first byte that is not ASCII.
const DETECTED_BYTES: usize = 1 << 16;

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

/// Makes room for `more` items; a lack of memory is an error and not an abort.
pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    Ok(items.try_reserve(more)?)
}

/// Appends to a list whose length the file decides.
pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1).map(|()| items.push(item))
}

/// Fails if `bytes` more cannot be had, ahead of allocations that would abort.
pub(super) fn check_room(bytes: usize) -> Result<()> {
    reserve(std::hint::black_box(&mut Vec::<u8>::new()), bytes)
}

/// The text of bytes in UTF-8, in UTF-16 with its mark, or in a legacy encoding. No line ends in
/// a lone CR.
pub fn decode(bytes: &[u8]) -> std::result::Result<Cow<'_, str>, ReadError> {
    let seen = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + DETECTED_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..seen], seen == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Allow);
    check_room(if guess == UTF_8 { 0 } else { 3 * bytes.len() })?;
    let (text, encoding, is_damaged) = guess.decode(bytes);
    if text.contains('\0') {
        let cause = "expected text, found binary data, or UTF-16 without its byte-order mark";
        return Err(ReadError::new(cause));
    }
    if is_damaged {
        let cause = format!("begins as {} text, but is cut short or damaged", encoding.name());
        return Err(ReadError::new(cause));
    }
    if text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n')) {
        check_room(2 * text.len())?;
        return Ok(text.replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

/// The lines with their numbers.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    // DOS tools end a file with Ctrl-Z.
    (1..).zip(text.trim_end_matches('\u{1a}').lines())
}
