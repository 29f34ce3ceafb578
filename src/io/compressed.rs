//! Unpacks gzip and the members of archives, within limits that stop a bomb.

use std::cell::Cell;
use std::io::{BufReader, Read};

use super::error::{ReadError, Result};
use super::source::reserve;

/// What compressed data may unpack to, whatever its own size.
const UNPACKED_ALLOWANCE: u64 = 256 << 20;
/// What each compressed byte adds to that. Numbers pack by 3 to 20, and a bomb by 1000.
const UNPACKED_RATIO: u64 = 50;

/// Parsing costs far more than unpacking, so text has a smaller allowance. Beyond it, text must
/// look like a dense matrix that is mostly zeros, the one problem that packs so well.
const TEXT_ALLOWANCE: u64 = 16 << 20;
const MOST_NUMBERS: usize = 36_000_000;
const MOST_BYTES_PER_NUMBER: usize = 64;

const ADVICE: &str = "if that is meant, save it uncompressed or as a sparse matrix";

/// `bytes`, unpacked if they are gzip.
pub(super) fn gunzip(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let consumed = Cell::new(0);
    let mut packed = BufReader::new(Counted { inner: bytes.as_slice(), consumed: &consumed });
    let (mut content, mut unpacked) = (Vec::new(), 0);
    // Members may follow each other, and a tape or a block device pads the last with zeros.
    while bytes[consumed.get() as usize - packed.buffer().len()..].iter().any(|&byte| byte != 0) {
        let member =
            unpack(flate2::bufread::GzDecoder::new(&mut packed), &consumed, &mut unpacked)?;
        if content.is_empty() {
            content = member;
        } else {
            reserve(&mut content, member.len())?;
            content.extend(member);
        }
    }
    // Each binary format has a zero byte in its header.
    let has_mark = encoding_rs::Encoding::for_bom(&content).is_some();
    let is_text = has_mark || !content.iter().take(128).any(|&byte| byte == 0);
    if is_text && content.len() as u64 > TEXT_ALLOWANCE + UNPACKED_RATIO * consumed.get() {
        check_is_dense_matrix(&content)?;
    }
    Ok(content)
}

fn check_is_dense_matrix(text: &[u8]) -> Result<()> {
    let goes_on = |byte: u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'd' | b'D');
    let ends = text.iter().zip(&text[1..]).filter(|(a, b)| a.is_ascii_digit() & !goes_on(**b));
    let numbers = ends.count();
    if (text.len() / MOST_BYTES_PER_NUMBER..=MOST_NUMBERS).contains(&numbers) {
        return Ok(());
    }
    Err(ReadError::new(format!(
        "unpacks to more than {UNPACKED_RATIO} times its size, {} MiB with {numbers} numbers; {ADVICE}",
        text.len() >> 20
    )))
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
                "unpacks to more than {} MiB plus {UNPACKED_RATIO} times its size; {ADVICE}",
                UNPACKED_ALLOWANCE >> 20
            )));
        }
        reserve(&mut bytes, length)?;
        bytes.extend_from_slice(&chunk[..length]);
    }
}
