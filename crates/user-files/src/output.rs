//! Writes a file so that it is either whole or untouched.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::FileError;

/// A place that a file will be written to, checked before the work that fills it.
#[derive(Clone, Debug)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` can be written, and that it is none of the `inputs`.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, FileError> {
        let this = Self { path: path.to_owned() };
        let target = this.target();
        if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
            return Err(FileError::new(path, "this is an input file; write to another name"));
        }
        match fs::metadata(&target) {
            Ok(existing) if existing.is_dir() => {
                Err(FileError::new(path, "it is a folder; name a file"))
            }
            Ok(existing) if existing.permissions().readonly() => {
                Err(FileError::new(path, "it is read-only"))
            }
            Ok(existing) if !existing.is_file() => Ok(this),
            _ => temporary_beside(&target)
                .map(|_| this.clone())
                .map_err(|error| this.failure(&error)),
        }
    }

    /// The path as given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The extension in lower case; empty if there is none.
    pub fn extension(&self) -> String {
        crate::input::extension(&self.path)
    }

    /// Writes what `fill` produces to a temporary file, and renames that into place.
    pub fn write(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        self.try_write(fill).map_err(|error| self.failure(&error))
    }

    fn try_write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            fill(&mut out).and_then(|()| out.flush())
        };
        let target = self.target();
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe cannot be replaced, and has no earlier content to lose.
            return fill(&File::options().write(true).open(&target)?);
        }
        let temporary = temporary_beside(&target)?;
        fill(temporary.as_file())?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.as_file().sync_all()?;
        temporary.persist(target).map(drop).map_err(|failure| failure.error)
    }

    /// Follows links, so that the file is replaced and not the link to it.
    fn target(&self) -> PathBuf {
        fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone())
    }

    fn failure(&self, error: &io::Error) -> FileError {
        match error.kind() {
            io::ErrorKind::NotFound => {
                FileError::new(&self.path, "cannot write it: its folder does not exist")
            }
            _ => FileError::new(&self.path, format_args!("cannot write it: {error}")),
        }
    }
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened like any other new file, it gets the user's usual permissions and not private ones.
    tempfile::Builder::new().suffix(".partial").make_in(folder, |path| File::create_new(path))
}
