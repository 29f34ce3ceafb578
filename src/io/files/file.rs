//! One file of a problem.

use std::path::{Path, PathBuf};

use crate::algebraic::AlgebraicModel;
use crate::io::array::{self, Side};
use crate::io::decimal::Extended;
use crate::io::error::{ReadError, Result};
use crate::io::formats::{self, Content, Format, Role};
use crate::io::loaded::Loaded;
use crate::io::table::{Dialect, Labels, Shape, Table, Vector};
use crate::io::{compressed, json, nl, source};
use crate::program::Scalar;

/// The most by which gzip makes a short text longer.
const GZIP_OVERHEAD: usize = 1024;

const SINGLE_ENTRY: &str = "a single number stands for all only if it is alone in its file, \
                            and no cell or line may be left empty";

/// A file's name and its unpacked content.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub struct File {
    pub(super) path: PathBuf,
    bytes: Vec<u8>,
}

impl File {
    /// The file with this name and content.
    pub fn new(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Result<Self> {
        let path = path.into();
        let bytes = compressed::gunzip(bytes).map_err(|error| error.in_file(&path))?;
        Ok(Self { path, bytes })
    }

    pub(in crate::io) fn read(path: &Path) -> Result<Self> {
        Self::new(path, source::read(path).map_err(|error| error.in_file(path))?)
    }

    /// Whether this, or the names that go with it, came from the file at `path`.
    pub(super) fn came_from(&self, path: &Path) -> bool {
        let Ok(real) = path.canonicalize() else { return false };
        let is_at = |own: &Path| own.canonicalize().is_ok_and(|own| own == real);
        let has_names = ["col", "row"].iter().any(|it| is_at(&nl::file_of_names(&self.path, it)));
        // A pipe does not tell what feeds it, so only the content can.
        let is_piped = self.path == Path::new("-") || !self.path.is_file();
        let is_copy = || {
            let size = real.metadata().ok().filter(|it| it.is_file()).map(|it| it.len() as usize);
            size.is_some_and(|size| size <= self.bytes.len() + GZIP_OVERHEAD)
                && Self::read(&real).is_ok_and(|file| file.bytes == self.bytes)
        };
        is_at(&self.path)
            || (has_names && formats::is_nl(&self.path, &self.bytes))
            || (is_piped && is_copy())
    }

    /// The model of a `.nl` file; `None` for any other.
    pub(super) fn algebraic(&self) -> Result<Option<AlgebraicModel>> {
        let is_nl = formats::is_nl(&self.path, &self.bytes);
        let model = is_nl.then(|| nl::parse(&self.bytes, &self.path)).transpose();
        model.map_err(|error| error.in_file(&self.path))
    }

    /// What `read` makes of the content. An error names the file.
    fn with_content<V>(
        &self,
        role: Role,
        read: impl FnOnce(Content<'_>) -> Result<V>,
    ) -> Result<V> {
        let outcome = Content::recognize(&self.path, &self.bytes, role).and_then(read);
        outcome.map_err(|error| error.in_file(&self.path))
    }

    pub(super) fn problem<T: Scalar>(&self) -> Result<Loaded<T>> {
        self.with_content(Role::Problem, |content| content.problem())
    }

    /// What `take` makes of the array. What was skipped becomes a note, or explains an error.
    pub(super) fn part<T: Scalar, V>(
        &self,
        shape: Shape<'_>,
        notes: &mut Vec<String>,
        take: impl FnOnce(Table<T>) -> Result<V>,
    ) -> Result<V> {
        self.with_content(Role::Array, |content| {
            let table = content.array(shape)?;
            let skipped = table.skipped.join(" and ");
            let note =
                (!skipped.is_empty()).then(|| format!("in {}, {skipped}", self.path.display()));
            notes.extend(note.clone());
            take(table).map_err(|error| note.into_iter().fold(error, ReadError::with_remark))
        })
    }

    /// A row or a column of numbers, or the x of a saved answer.
    pub fn vector<T: Scalar>(&self) -> Result<Vec<T>> {
        self.lone_vector(|table| table.array.into_vector("a vector", 0))
    }

    /// As [`Self::vector`], for a caller that takes a single number for all entries.
    pub(in crate::io) fn vector_or_number(&self) -> Result<Vec<f64>> {
        self.lone_vector(|table| match table.is_single_entry {
            true => Err(ReadError::new(SINGLE_ENTRY)),
            false => table.array.into_vector("a vector", 0),
        })
    }

    fn lone_vector<T: Scalar>(&self, take: fn(Table<T>) -> Result<Vec<T>>) -> Result<Vec<T>> {
        let (dialect, labels) = (Dialect::default(), &Labels::default());
        let vector = Vector { name: "a vector", n: None, dialect, labels };
        self.part(Shape::Vector(&vector), &mut Vec::new(), take)
    }

    /// One side's bounds for `n` variables.
    pub(super) fn bounds<T: Scalar>(
        &self,
        side: Side,
        n: usize,
        (dialect, labels): (Dialect, &Labels),
        notes: &mut Vec<String>,
    ) -> Result<Vec<Option<T>>> {
        // Only JSON has a null for a missing bound.
        let listed = self.with_content(Role::Array, |content| {
            (content.format == Format::JsonList)
                .then(|| json::parse_bounds(&content.text, side, n))
                .transpose()
        })?;
        let vector = Vector { name: side.name(), n: Some(n), dialect, labels };
        listed.map(Ok).unwrap_or_else(|| {
            self.part(Shape::Vector(&vector), notes, |table: Table<Extended<T>>| {
                if table.is_single_entry {
                    array::check_length(side.name(), 1, n)
                        .map_err(|it| it.with_remark(SINGLE_ENTRY))?;
                }
                side.bounds(table.array, n)
            })
        })
    }
}
