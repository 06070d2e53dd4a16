//! Writes a file so that it is either whole or untouched.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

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
        let is_input = |input| fs::canonicalize(input).is_ok_and(|input| input == target);
        let cause = match fs::metadata(&target) {
            _ if inputs.iter().any(is_input) => "this is an input file; write to another name",
            Ok(existing) if existing.is_dir() => "it is a folder; name a file",
            Ok(existing) if existing.permissions().readonly() => "it is read-only",
            Ok(existing) if !existing.is_file() => return Ok(this),
            _ => {
                AtomicWriteFile::open(&target).map_err(|error| this.failure(&error))?;
                return Ok(this);
            }
        };
        Err(FileError::new(path, cause))
    }

    /// The path as given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The extension in lower case; empty if there is none.
    pub fn extension(&self) -> String {
        crate::input::last_extension(&self.path)
    }

    /// Writes what `fill` produces to a temporary file, and renames that into place. On Linux the
    /// temporary file has no name until it is whole, so even a killed process leaves none behind.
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
        if fs::metadata(&target).is_ok_and(|existing| !existing.is_file()) {
            // A device or a pipe cannot be replaced, and has no earlier content to lose.
            return fill(&File::options().write(true).open(&target)?);
        }
        let temporary = AtomicWriteFile::open(&target)?;
        fill(temporary.as_file())?;
        temporary.commit()
    }

    /// Follows links, so that the file is replaced and not the link to it.
    fn target(&self) -> PathBuf {
        fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone())
    }

    fn failure(&self, error: &io::Error) -> FileError {
        let cause: &dyn Display = match error.kind() {
            io::ErrorKind::NotFound => &"its folder does not exist",
            _ => error,
        };
        FileError::new(&self.path, format_args!("cannot write it: {cause}"))
    }
}

/// Fails unless the file has one of the `known` extensions. A name without an extension, such as that of
/// a pipe, is accepted. `what` names the content in the message.
pub fn check_extension(file: &OutputFile, what: &str, known: &[&str]) -> Result<(), FileError> {
    let extension = file.extension();
    if extension.is_empty() || known.contains(&extension.as_str()) {
        return Ok(());
    }
    Err(wrong_extension(file, what, known))
}

/// The error for a file that has none of the `known` extensions.
pub fn wrong_extension(file: &OutputFile, what: &str, known: &[&str]) -> FileError {
    FileError::new(file.path(), format_args!("{what} is written as .{}", known.join(", .")))
}
