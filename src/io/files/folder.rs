//! Which files of a folder make its problem, and which are left out.

use std::path::{Path, PathBuf};

use crate::io::array::Side;
use crate::io::error::{ReadError, Result, quote};
use crate::io::formats::name_parts;
use crate::io::names;

/// What a part may be. One of the second kind counts only if there is none of the first.
const EXTENSIONS: [&[&str]; 2] =
    [&["mtx", "npy", "npz", "csv", "tsv", "txt", "dat"], &["mm", "mat", "json"]];

/// Formats that are not read, but in which people keep numbers.
const FOREIGN: [&str; 6] = ["xlsx", "xls", "ods", "parquet", "h5", "pkl"];

/// Whether a file at `path`, which need not exist, would be a part of the problem in `folder`.
pub(super) fn would_read(folder: &Path, path: &Path) -> bool {
    let parent = std::path::absolute(path).ok().and_then(|path| path.parent()?.canonicalize().ok());
    is_part(path) && parent.is_some() && parent == folder.canonicalize().ok()
}

fn is_part(path: &Path) -> bool {
    let (stem, extension) = name_parts(path);
    let stems = [names::M, names::D, names::of_bound(Side::Lower), names::of_bound(Side::Upper)];
    EXTENSIONS.concat().contains(&extension.as_str())
        && stems.concat().iter().any(|it| it.eq_ignore_ascii_case(&stem))
}

pub(super) struct Folder {
    path: PathBuf,
    /// The files that have not been taken, in order.
    files: Vec<PathBuf>,
}

impl Folder {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let unreadable = |error| ReadError::new(format!("cannot be read: {error}")).in_file(path);
        let listing = path.read_dir().map_err(unreadable)?;
        let mut files: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
        files.sort();
        Ok(Self { path: path.into(), files })
    }

    /// The one file with one of these stems. Matrix Market goes before other formats.
    pub(super) fn take(&mut self, stems: &[&str]) -> Result<Option<PathBuf>> {
        let usual = self.path.join(format!("{}.mtx", stems[0]));
        for extensions in EXTENSIONS {
            let fits = |path: &&PathBuf| {
                let (stem, extension) = name_parts(path);
                extensions.contains(&extension.as_str())
                    && stems.iter().any(|it| it.eq_ignore_ascii_case(&stem))
            };
            let chosen = match self.files.iter().filter(fits).collect::<Vec<_>>()[..] {
                [] => continue,
                [only] => only.clone(),
                _ if self.files.contains(&usual) => usual,
                [first, second, ..] => {
                    let (part, first, second) = (stems[0], first.display(), second.display());
                    let message =
                        format!("{part} could be {first} or {second}; name the files, or keep one");
                    return Err(ReadError::new(message).in_file(&self.path));
                }
            };
            self.files.retain(|path| *path != chosen);
            return Ok(Some(chosen));
        }
        Ok(None)
    }

    /// The file of one side's bounds.
    pub(super) fn take_bounds(&mut self, side: Side) -> Result<Option<PathBuf>> {
        let (own, others) = names::of_bound(side).split_at(1);
        self.take(own)?.map_or_else(|| self.take(others), |path| Ok(Some(path)))
    }

    /// Refuses a file that is left, and may hold the bounds of a side that has none.
    pub(super) fn check_has_no_bounds(&self, side: Side) -> Result<()> {
        let data = [EXTENSIONS[0], EXTENSIONS[1], &FOREIGN].concat();
        self.files.iter().try_for_each(|path| match name_parts(path) {
            (stem, extension) if data.contains(&extension.as_str()) && !stem.starts_with('.') => {
                names::check_is_no_bound(&stem, side).map_err(|error| error.in_file(path))
            }
            _ => Ok(()),
        })
    }

    /// Counts `file` as taken, under whichever name it was read.
    pub(super) fn forget(&mut self, file: &Path) {
        let real = file.canonicalize().ok();
        self.files.retain(|path| real.is_none() || path.canonicalize().ok() != real);
    }

    pub(super) fn require(&mut self, stems: &[&str]) -> Result<PathBuf> {
        let message = format!("the folder has no {0}.mtx, {0}.csv or {0}.npy", stems[0]);
        self.take(stems)?.ok_or_else(|| ReadError::new(message).in_file(&self.path))
    }

    /// A note on the files that were not taken, and may hold a part of the problem.
    pub(super) fn left_out(&self) -> Option<String> {
        let may_matter = |path: &&PathBuf| {
            let (stem, extension) = name_parts(path);
            let is_array = EXTENSIONS[0].contains(&extension.as_str()) && !stem.starts_with('.');
            is_part(path) || (is_array && !names::is_harmless(&stem))
        };
        let left: Vec<String> =
            self.files.iter().filter(may_matter).map(|path| file_name(path)).collect();
        let (folder, (list, verb)) = (self.path.display(), names::listed(&left)?);
        Some(format!(
            "in {folder}, {list} {verb} not read; a problem is M, d, lower and upper, each in one file"
        ))
    }

    /// A note on a file of bounds that lies beside an M that was named.
    pub(super) fn beside(m: &Path, side: Side) -> Option<String> {
        let folder = m.parent().filter(|_| name_parts(m).0 == "m")?;
        let folder = Self::open(if folder == "" { Path::new(".") } else { folder }).ok()?;
        let is_bound =
            |path: &&PathBuf| names::of_bound(side).contains(&name_parts(path).0.as_str());
        let found = folder.files.iter().find(is_bound)?;
        let (found, side) = (quote(&file_name(found)), side.name());
        Some(format!("{found} beside M is not read; give it as --{side}, or name the folder"))
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
