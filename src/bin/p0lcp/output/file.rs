//! Files that are written whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::stream::unless_closed;
use super::target::Target;
use crate::{Failure, interrupt};

/// A file that appears under its name only when it is complete.
///
/// Create it before the work, so that a bad path does not cost a run.
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The draft and the file that it will replace. A device or a pipe has none.
    draft: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self, Failure> {
        Self::open(path).map_err(|error| failure(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let target = match Target::of(path)? {
            Target::Stream(stream) => {
                return Ok(Self { path: path.into(), writer: BufWriter::new(stream), draft: None });
            }
            Target::Name(target) => target,
        };
        let permissions = target.metadata().ok().map(|existing| existing.permissions());
        // Renaming asks only the folder for permission, so the file is asked here.
        if let Some(permissions) = &permissions {
            if permissions.readonly() {
                return Err(io::Error::other("it is write-protected"));
            }
            File::options().write(true).open(&target)?;
        }
        let folder = target.parent().ok_or_else(|| io::Error::other("it is no file"))?;
        let (file, draft) = tempfile::Builder::new()
            .prefix(".p0lcp-")
            .make_in(folder, interrupt::create_draft)?
            .into_parts();
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        Ok(Self { path: path.into(), writer: BufWriter::new(file), draft: Some((draft, target)) })
    }

    /// Appends `text`.
    pub fn write(&mut self, text: &str) -> Result<(), Failure> {
        unless_closed(self.writer.write_all(text.as_bytes()))
            .map_err(|error| failure(&self.path, &error))
    }

    /// Appends `text`, and gives the file its name.
    pub fn finish(mut self, text: &str) -> Result<(), Failure> {
        self.write(text)?;
        Self::finish_together([self])
    }

    /// Gives files their names once all of them are complete.
    pub fn finish_together<const N: usize>(mut files: [Self; N]) -> Result<(), Failure> {
        for Self { path, writer, .. } in &mut files {
            unless_closed(writer.flush()).map_err(|error| failure(path, &error))?;
        }
        interrupt::defer_signals(|| {
            files.into_iter().try_for_each(|Self { path, draft, .. }| {
                let renamed = draft.map_or(Ok(()), |(draft, target)| draft.persist(target));
                renamed.map_err(|failed| failure(&path, &failed.error))
            })
        })
    }
}

fn failure(path: &Path, error: &io::Error) -> Failure {
    format!("cannot write {}: {error}", path.display()).into()
}
