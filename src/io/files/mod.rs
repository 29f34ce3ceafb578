//! Which files make a problem.

mod file;
mod folder;

use std::path::{Path, PathBuf};

pub use file::File;
use folder::Folder;

use super::array::{self, Side};
use super::error::{ReadError, Result};
use super::loaded::Loaded;
use super::names;
use super::table::{Dialect, Labels, Shape, Table, Vector};
use crate::algebraic::AlgebraicModel;
use crate::program::Scalar;

/// The files of one problem. They are read once, so that a pipe can be parsed in two number types.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub enum Files {
    /// A whole problem.
    One(File),
    /// M and d.
    Two(File, File),
    /// A folder's problem, or one with its bounds in files of their own.
    Bounded {
        /// The rest of the problem.
        problem: Box<Files>,
        /// The lower bounds and the upper ones.
        bounds: [Option<File>; 2],
        /// What was left out in the choice of the files.
        notes: Vec<String>,
        /// The folder that was named.
        folder: Option<PathBuf>,
    },
}

/// Where the lower or the upper bounds of a problem are, apart from its other files.
///
/// A single number stands for all variables. An infinity, or a size of 1e20 or more, is no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundSource<'a> {
    /// A file with a vector, in any format that d may have.
    File(&'a Path),
    /// Numbers between commas, such as `0,-inf,0.1`. As text, they keep their decimals for proofs.
    Text(&'a str),
}

impl BoundSource<'_> {
    fn read(self, side: Side) -> Result<File> {
        match self {
            Self::File(path) => File::read(path),
            Self::Text(text) => File::new(format!("--{}", side.name()), format!("[{text}]").into()),
        }
    }
}

impl Files {
    /// Reads a folder, one file, or the two files of M and d. The path `-` is standard input.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self> {
        Self::read_with(&paths.iter().map(AsRef::as_ref).collect::<Vec<_>>(), [None; 2])
    }

    /// As [`Self::read`], with the lower and upper bounds from `sources` where those are given.
    pub(crate) fn read_with(
        paths: &[&Path],
        sources: [Option<BoundSource<'_>>; 2],
    ) -> Result<Self> {
        let (mut bounds, mut notes, mut named) = ([None, None], Vec::new(), None);
        for (k, source) in sources.into_iter().enumerate() {
            bounds[k] = source.map(|source| source.read(Side::BOTH[k])).transpose()?;
        }
        let open_sides = (0..2).filter(|&k| sources[k].is_none());
        let problem = match *paths {
            [path] if path.is_dir() => {
                let mut folder = Folder::open(path)?;
                let (m, d) = (folder.require(names::M)?, folder.require(names::D)?);
                for k in open_sides {
                    bounds[k] = folder
                        .take_bounds(Side::BOTH[k])?
                        .as_deref()
                        .map(File::read)
                        .transpose()?;
                }
                bounds.iter().flatten().for_each(|file| folder.forget(&file.path));
                let mut unbounded = (0..2).filter(|&k| bounds[k].is_none());
                unbounded.try_for_each(|k| folder.check_has_no_bounds(Side::BOTH[k]))?;
                named = Some(path.into());
                notes.extend(folder.left_out());
                Self::Two(File::read(&m)?, File::read(&d)?)
            }
            [path] => Self::One(File::read(path)?),
            [m, d] => {
                notes.extend(open_sides.filter_map(|k| Folder::beside(m, Side::BOTH[k])));
                Self::Two(File::read(m)?, File::read(d)?)
            }
            _ => {
                return Err(ReadError::new(
                    "a problem is a folder, one file, or the files of M and d",
                ));
            }
        };
        Ok(match named.is_none() && notes.is_empty() && bounds.iter().all(Option::is_none) {
            true => problem,
            false => Self::Bounded { problem: problem.into(), bounds, notes, folder: named },
        })
    }

    /// The paths that were read.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::One(file) => vec![&file.path],
            Self::Two(m, d) => vec![&m.path, &d.path],
            Self::Bounded { problem, bounds, .. } => {
                let bounds = bounds.iter().flatten().map(|file| file.path.as_path());
                problem.paths().into_iter().chain(bounds.filter(|path| path.exists())).collect()
            }
        }
    }

    /// Whether writing to `path` would destroy an input, or change the problem.
    pub(crate) fn depend_on(&self, path: &Path) -> bool {
        match self {
            Self::One(file) => file.came_from(path),
            Self::Two(m, d) => m.came_from(path) || d.came_from(path),
            Self::Bounded { problem, bounds, folder, .. } => {
                problem.depend_on(path)
                    || bounds.iter().flatten().any(|file| file.came_from(path))
                    || folder.as_ref().is_some_and(|folder| folder::would_read(folder, path))
            }
        }
    }

    /// The model of a `.nl` file; `None` for any other problem.
    pub(crate) fn algebraic(&self) -> Result<Option<AlgebraicModel>> {
        match self {
            Self::One(file) => file.algebraic(),
            Self::Bounded { problem, .. } if problem.algebraic()?.is_some() => {
                Err(problem.fault("a .nl file has its own bounds, and takes no others"))
            }
            _ => Ok(None),
        }
    }

    /// An error in the problem as a whole.
    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> ReadError {
        match self {
            Self::One(file) => ReadError::new(cause).in_file(&file.path),
            _ => ReadError::new(cause),
        }
    }

    /// The problem in doubles, or in rationals for the decimals exactly.
    pub fn parse<T: Scalar>(&self) -> Result<Loaded<T>> {
        Ok(self.parse_with_m()?.0)
    }

    /// The problem, with the dialect and the labels of M, which its vectors must go with.
    fn parse_with_m<T: Scalar>(&self) -> Result<(Loaded<T>, Dialect, Labels)> {
        match self {
            Self::One(file) => {
                let loaded = file.problem()?;
                let labels = Labels { rows: Vec::new(), columns: loaded.names.clone() };
                Ok((loaded, Dialect::default(), labels))
            }
            Self::Two(m, d) => pair(m, d),
            Self::Bounded { problem, bounds, notes, .. } => {
                let (mut loaded, dialect, labels) = problem.parse_with_m()?;
                loaded.notes.extend_from_slice(notes);
                for (side, file) in Side::BOTH.into_iter().zip(bounds) {
                    file.iter().try_for_each(|file| {
                        set_bounds(&mut loaded, side, file, (dialect, &labels))
                    })?;
                }
                Ok((loaded, dialect, labels))
            }
        }
    }
}

fn pair<T: Scalar>(m: &File, d: &File) -> Result<(Loaded<T>, Dialect, Labels)> {
    let mut notes = Vec::new();
    let Table { array: m, dialect, mut labels, .. } =
        m.part::<T, _>(Shape::Square, &mut notes, |m| m.array.check_square().map(|()| m))?;
    let (n, of_m) = (m.rows, notes.clone());
    let vector = Vector { name: "d", n: Some(n), dialect, labels: &labels };
    let (data, of_d) = d.part(Shape::Vector(&vector), &mut notes, |d| {
        let hint = "if the first 0 is a header, as pandas writes one, remove it";
        let hint = d.array.starts_with_extra_zero(n).then(|| hint.into());
        let explain = |error| hint.into_iter().chain(of_m).fold(error, ReadError::with_remark);
        Ok((array::problem(m, d.array).map_err(explain)?, d.labels))
    })?;
    let names = labels.names(n).or_else(|| of_d.names(n)).unwrap_or_default();
    // Where only d names the variables, the bounds must keep its order.
    if labels.names(n).is_none() && labels.rows.is_empty() {
        labels.rows.clone_from(&names);
    }
    Ok((Loaded { names, notes, ..data.into() }, dialect, labels))
}

fn set_bounds<T: Scalar>(
    loaded: &mut Loaded<T>,
    side: Side,
    file: &File,
    of_m: (Dialect, &Labels),
) -> Result<()> {
    if loaded.program.is_some() {
        let message = "bounds are for an LCP; a program has them in its own file";
        return Err(ReadError::new(message).in_file(&file.path));
    }
    let given = file.bounds(side, loaded.data.n(), of_m, &mut loaded.notes)?;
    let usual = (side == Side::Lower).then(T::zero);
    if std::mem::replace(side.of(&mut loaded.data), given).iter().any(|own| *own != usual) {
        let (file, side) = (file.path.display(), side.name());
        loaded.notes.push(format!("{file} replaces the problem's own {side} bounds"));
    }
    Ok(())
}
