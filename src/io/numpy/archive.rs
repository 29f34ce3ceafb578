//! The zip archive of an `.npz`.

use std::cell::Cell;
use std::io::Cursor;

use zip::{CompressionMethod, ZipArchive};

use super::npy::Npy;
use crate::io::error::{ReadError, Result, quote};
use crate::io::names::Keys;
use crate::io::{compressed, foreign};

pub(super) struct Archive<'a> {
    bytes: &'a [u8],
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The bytes taken and given by all members so far, which share one limit.
    consumed: Cell<u64>,
    unpacked: u64,
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("the archive is damaged or cut short: {cause}"))
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.file_names().any(|name| ["[Content_Types].xml", "content.xml"].contains(&name)) {
            return Err(ReadError::new(foreign::SPREADSHEET));
        }
        Ok(Self { bytes, zip, consumed: Cell::new(0), unpacked: 0 })
    }

    /// The names of the arrays.
    pub(super) fn names(&self) -> Vec<&str> {
        let name = |k: usize| self.zip.name_for_index(k).unwrap_or_default();
        (0..self.zip.len()).map(|k| name(k).strip_suffix(".npy").unwrap_or(name(k))).collect()
    }

    pub(super) fn named<V>(&mut self, name: &str, take: impl Fn(Npy) -> Result<V>) -> Result<V> {
        self.read(Keys::new(self.names()).require(&[name])?, take)
    }

    /// What `take` makes of array `k`.
    pub(super) fn read<V>(&mut self, k: usize, take: impl Fn(Npy) -> Result<V>) -> Result<V> {
        let outcome = self.member(k).and_then(Npy::parse).and_then(take);
        outcome.map_err(|error| error.within(quote(self.names()[k])))
    }

    /// Unpacked here, and not by the zip library, to be under the limit of all compressed data.
    fn member(&mut self, k: usize) -> Result<std::borrow::Cow<'a, [u8]>> {
        let member = self.zip.by_index_raw(k).map_err(damaged)?;
        let packed = self.bytes.get(member.data_start() as usize..);
        let packed = packed.and_then(|rest| rest.get(..member.compressed_size() as usize));
        let inner = packed.ok_or_else(|| damaged("a member lies beyond its end"))?;
        let content: std::borrow::Cow<'a, [u8]> = match member.compression() {
            CompressionMethod::Stored => inner.into(),
            CompressionMethod::Deflated => {
                let packed = compressed::Counted { inner, consumed: &self.consumed };
                let decoder = flate2::read::DeflateDecoder::new(packed);
                compressed::unpack(decoder, &self.consumed, &mut self.unpacked)?.into()
            }
            _ => return Err(ReadError::new("is compressed in a way that NumPy does not use")),
        };
        let mut checksum = flate2::Crc::new();
        checksum.update(&content);
        if checksum.sum() == member.crc32() {
            Ok(content)
        } else {
            Err(damaged("a wrong checksum"))
        }
    }
}
