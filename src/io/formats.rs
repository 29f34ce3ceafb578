//! The table of formats: how each is recognized, and which reader takes it.

use std::borrow::Cow;
use std::path::Path;

use super::error::{ReadError, Result};
use super::loaded::Loaded;
use super::table::{self, Shape, Table};
use super::{foreign, json, matlab, matrix_market, mps, nl, numpy, siconos, source};
use crate::program::Scalar;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Nl,
    Npz,
    Npy,
    Mat,
    MatrixMarket,
    Json,
    JsonList,
    Mps,
    Siconos,
    Table,
}

/// What a file is read as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Problem,
    Array,
}

enum Signature {
    Bytes(fn(&[u8]) -> bool),
    Text(fn(&str) -> bool),
    /// Other formats may begin so too, so an extension outranks it.
    Likeness(fn(&str) -> bool),
}

const PROBLEM: &[Role] = &[Role::Problem];
const ARRAY: &[Role] = &[Role::Array];
const EITHER: &[Role] = &[Role::Problem, Role::Array];

/// Each format with its roles, its extensions and its signature. A binary one needs its signature.
const FORMATS: [(Format, &[Role], &[&str], Signature); 10] = [
    (Format::Nl, PROBLEM, &["nl"], Signature::Bytes(nl::is_nl)),
    (Format::Npz, EITHER, &[], Signature::Bytes(numpy::is_npz)),
    (Format::Npy, EITHER, &[], Signature::Bytes(numpy::is_npy)),
    (Format::Mat, EITHER, &[], Signature::Bytes(matlab::is_mat)),
    (
        Format::MatrixMarket,
        EITHER,
        &["mtx", "mm"],
        Signature::Text(matrix_market::is_matrix_market),
    ),
    (Format::JsonList, ARRAY, &[], Signature::Text(json::is_list)),
    (Format::Json, EITHER, &["json"], Signature::Text(json::is_object)),
    (Format::Mps, PROBLEM, &["mps", "qps"], Signature::Likeness(mps::is_mps)),
    (Format::Siconos, PROBLEM, &["dat"], Signature::Likeness(siconos::is_siconos)),
    (Format::Table, EITHER, &["csv", "tsv"], Signature::Likeness(|_| false)),
];

const ONE_FILE: &str = "holds one matrix or vector at most; give M and d as two files, or a whole \
                        problem as .json, .npz, .mat, .nl, .mps, .qps or Siconos .dat";

/// The stem and the extension in lower case, after any `.gz`.
pub(super) fn name_parts(path: &Path) -> (String, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    (stem.into(), extension.into())
}

/// Whether a file is a `.nl` model, which needs no decoding to tell.
pub(super) fn is_nl(path: &Path, bytes: &[u8]) -> bool {
    nl::is_nl(bytes) || name_parts(path).1 == "nl"
}

/// A file whose format is known.
pub(super) struct Content<'a> {
    pub format: Format,
    /// Empty for a format that is read as bytes.
    pub text: Cow<'a, str>,
    path: &'a Path,
    bytes: &'a [u8],
}

impl<'a> Content<'a> {
    pub(super) fn recognize(path: &'a Path, bytes: &'a [u8], role: Role) -> Result<Self> {
        let extension = name_parts(path).1;
        let find = |test: &dyn Fn(&[&str], &Signature) -> bool| {
            let mut formats = FORMATS.iter().filter(|(_, roles, ..)| roles.contains(&role));
            formats.find(|(.., extensions, signature)| test(extensions, signature)).map(|it| it.0)
        };
        let is_named = |extensions: &[&str]| extensions.contains(&extension.as_str());
        let binary = find(
            &|extensions, signature| matches!(signature, Signature::Bytes(fits) if fits(bytes) || is_named(extensions)),
        );
        if let Some(format) = binary {
            return Ok(Self { format, text: "".into(), path, bytes });
        }
        foreign::binary(bytes).map_or(Ok(()), Err)?;
        let text = source::decode(bytes)?;
        let format = find(
            &|_, signature| matches!(signature, Signature::Text(fits) if fits(&text)),
        )
        .or_else(|| find(&|extensions, _| is_named(extensions)))
        .or_else(|| {
            find(&|_, signature| matches!(signature, Signature::Likeness(fits) if fits(&text)))
        });
        let format = match (format, role) {
            (Some(format), _) => format,
            (None, Role::Problem) => {
                foreign::problem(&extension, &text).map_or(Ok(Format::Table), Err)?
            }
            (None, Role::Array) => foreign::matrix(&extension).map_or(Ok(Format::Table), Err)?,
        };
        Ok(Self { format, text, path, bytes })
    }

    pub(super) fn problem<T: Scalar>(&self) -> Result<Loaded<T>> {
        match self.format {
            Format::Nl => nl::load(&nl::parse(self.bytes, self.path)?),
            Format::Npz => numpy::parse(self.bytes),
            Format::Mat => matlab::parse(self.bytes),
            Format::Json => json::parse(&self.text),
            Format::Mps => mps::parse(&self.text),
            Format::Siconos => siconos::parse(&self.text).map(Into::into),
            Format::Table if self.text.trim().is_empty() => Err(ReadError::new("is empty")),
            _ => Err(ReadError::new(ONE_FILE)),
        }
    }

    pub(super) fn array<T: Scalar>(&self, shape: Shape<'_>) -> Result<Table<T>> {
        match self.format {
            Format::Npy | Format::Npz => numpy::parse_array(self.bytes)
                .map(|(array, skipped)| Table { skipped, ..array.into() }),
            Format::Mat => matlab::parse_array(self.bytes).map(Into::into),
            Format::MatrixMarket => matrix_market::parse(&self.text).map(Into::into),
            Format::Json | Format::JsonList => json::parse_array(&self.text).map(Into::into),
            _ => table::parse(&self.text, shape),
        }
    }
}
