//! AMPL's `.nl` format, in text and in binary, as Gay's *Writing .nl Files* specifies it.

mod bodies;
mod fields;
mod header;
mod opcodes;
mod segments;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fields::{Binary, Text};
pub use header::NlHeader;

use super::error::{ReadError, Result};
use super::loaded::Loaded;
use super::{compressed, source};
use crate::algebraic::AlgebraicModel;
use crate::algebraic::statement::{Names, Statement};
use crate::program::Scalar;

/// Reads a model from a `.nl` file, with the names in the `.col` and `.row` files beside it.
pub fn read_nl(path: impl AsRef<Path>) -> std::result::Result<AlgebraicModel, ReadError> {
    NlFile::read(path)?.model()
}

/// The content of a `.nl` file, for a driver that must answer even if the model is refused.
#[derive(Debug)]
pub struct NlFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl NlFile {
    /// Reads the file, which may be gzipped, without parsing it.
    pub fn read(path: impl AsRef<Path>) -> std::result::Result<Self, ReadError> {
        let path = path.as_ref();
        let bytes = source::read(path).and_then(compressed::gunzip);
        Ok(Self::new(path, bytes.map_err(|error| error.in_file(path))?))
    }

    /// The file with this name and content.
    pub fn new(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Self {
        Self { path: path.into(), bytes }
    }

    /// Its header, which is all that a `.sol` file needs of it.
    pub fn header(&self) -> std::result::Result<NlHeader, ReadError> {
        let header = split(&self.bytes).map(|(header, _)| header);
        header.map_err(|error| error.in_file(&self.path))
    }

    /// Names a variable whose bounds cross, if any do. Such a file has no model unless it is a program.
    pub fn crossed_bounds(&self) -> Option<String> {
        statement(&self.bytes, &self.path, &mut Vec::new()).ok()?.crossed_bounds()
    }

    /// Its model.
    pub fn model(&self) -> std::result::Result<AlgebraicModel, ReadError> {
        parse(&self.bytes, &self.path).map_err(|error| error.in_file(&self.path))
    }
}

pub(super) fn is_nl(bytes: &[u8]) -> bool {
    matches!(bytes, [b'g' | b'b', b'0'..=b'9', b' ', b'0'..=b'9', b' ', ..])
}

/// The file beside `model` that may hold the names of its variables or rows.
pub(super) fn file_of_names(model: &Path, extension: &str) -> PathBuf {
    let is_packed = model.extension().is_some_and(|own| own.eq_ignore_ascii_case("gz"));
    model.with_extension(if is_packed { "" } else { "nl" }).with_extension(extension)
}

/// The LCP of a linear model, with each double taken for its shortest decimal.
pub(crate) fn load<T: Scalar>(model: &AlgebraicModel) -> Result<Loaded<T>> {
    let decimal = |&value: &f64| match value as i128 {
        whole if whole as f64 == value && value.abs() < 1e15 => T::from_integer(whole),
        _ => T::from_decimal(&format!("{value:e}"), value),
    };
    let loaded: Loaded<T> = match model.program() {
        Some(program) => program.map(decimal).into(),
        None => model.lcp().map_err(ReadError::new)?.map(decimal).into(),
    };
    Ok(Loaded { names: model.ncp_names(), notes: model.notes().into(), ..loaded })
}

/// The header, and the whole text unless the file is binary.
fn split(bytes: &[u8]) -> Result<(NlHeader, Option<Cow<'_, str>>)> {
    let text = (!bytes.starts_with(b"b")).then(|| source::decode(bytes)).transpose()?;
    Ok((NlHeader::parse(text.as_deref().map_or(bytes, str::as_bytes))?, text))
}

/// The model in `bytes`, with the names in the `.col` and `.row` files beside `path`.
pub(super) fn parse(bytes: &[u8], path: &Path) -> Result<AlgebraicModel> {
    let mut notes = Vec::new();
    AlgebraicModel::new(statement(bytes, path, &mut notes)?, notes).map_err(ReadError::new)
}

fn statement(bytes: &[u8], path: &Path, notes: &mut Vec<String>) -> Result<Statement> {
    let (header, text) = split(bytes)?;
    let rows = [header.rows, header.rows + header.objectives];
    let names = Names {
        variables: names(path, "col", [header.variables; 2], notes),
        rows: names(path, "row", rows, notes),
    };
    if let Some(j) = header.first_integer {
        let variable = names.variable(j);
        return Err(ReadError::new(format!(
            "{variable} is an integer, but all must be continuous"
        )));
    }
    if header.objectives > 1 {
        notes.push(format!("only the first of the {} objectives counts", header.objectives));
    }
    match &text {
        Some(text) => {
            let rest = text[header.length..].trim_end_matches('\u{1a}');
            segments::parse(Text { rest, line: "", number: header::LINES }, &header, names)
        }
        None => {
            let fields = Binary { bytes, at: header.length, is_big_endian: header.is_big_endian };
            segments::parse(fields, &header, names)
        }
    }
}

/// The lines of the file beside `model` with this extension, if it has one of these lengths.
fn names(
    model: &Path,
    extension: &str,
    lengths: [usize; 2],
    notes: &mut Vec<String>,
) -> Vec<String> {
    let path = file_of_names(model, extension);
    if !path.is_file() {
        return Vec::new();
    }
    let read = || {
        let bytes = source::read(&path)?;
        let text = source::decode(&bytes)?;
        let lines = source::lines(text.trim_end()).map(|(_, line)| line.trim().to_owned());
        let names: Vec<String> = lines.collect();
        match names.len() {
            count if lengths.contains(&count) => Ok(names),
            count => Err(ReadError::new(format!("has {count} names, and not {}", lengths[1]))),
        }
    };
    read().unwrap_or_else(|error: ReadError| {
        notes.push(format!("{}, so it is not used", error.in_file(&path)));
        Vec::new()
    })
}
