//! Writes a file so that it is either whole or untouched.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use same_file::Handle;

use crate::FileError;

/// A longer chain of links is taken for a circle. Linux has the same limit.
const MAX_LINKS: usize = 40;

/// A place that a file will be written to, checked before the work that fills it.
#[derive(Clone, Debug)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` can be written, and that it is none of the `inputs`. The input `-` is the file
    /// on standard input.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, FileError> {
        let this = Self { path: path.to_owned() };
        let target = this.target();
        let cause = match fs::metadata(&target) {
            _ if target.is_symlink() => "it is a link that leads in a circle",
            _ if inputs.iter().any(|input| is_same_file(input, &target)) => {
                "this is an input file; write to another name"
            }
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
    ///
    /// Windows does not let a file be replaced while a spreadsheet has it open. The new content is then
    /// kept beside it, under a name such as `plan (2).xlsx`, which the error gives.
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
        // Once this has passed, the temporary file is whole whatever else fails.
        temporary.as_file().sync_all()?;
        let written = temporary.as_file().try_clone().and_then(Handle::from_file);
        let Err(error) = temporary.commit() else { return Ok(()) };
        let Some(kept) = written.ok().and_then(|written| keep_beside(&target, &written)) else {
            return Err(error);
        };
        let advice = "if another program has it open, close it there";
        let kept = kept.display();
        Err(io::Error::other(format!("{error}; {advice}. The result is kept as {kept}")))
    }

    /// Follows links, so that the file is replaced and not the link to it. The file need not exist yet.
    fn target(&self) -> PathBuf {
        // A link such as /dev/stdout can lead to a pipe, which has no path of its own.
        if self.path.exists() {
            return fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone());
        }
        let follow = |link: &PathBuf| Some(link.with_file_name(fs::read_link(link).ok()?));
        let chain = std::iter::successors(Some(self.path.clone()), follow);
        chain.take(MAX_LINKS).last().unwrap_or_default()
    }

    fn failure(&self, error: &io::Error) -> FileError {
        let cause: &dyn Display = match error.kind() {
            io::ErrorKind::NotFound => &"its folder does not exist",
            _ => error,
        };
        FileError::new(&self.path, format_args!("cannot write it: {cause}"))
    }
}

/// Whether two outputs would be written to one file, which need not exist yet.
pub fn is_same_output(a: &OutputFile, b: &OutputFile) -> bool {
    let [a, b] = [a, b].map(OutputFile::target);
    let location = |path: &Path| {
        let folder = std::path::absolute(path).ok()?.with_file_name("").canonicalize().ok()?;
        Some(folder.join(path.file_name()?))
    };
    location(&a) == location(&b) || is_same_file(&a, &b)
}

/// Whether `target` is a file that exists and is the `input`, under whatever name.
fn is_same_file(input: &Path, target: &Path) -> bool {
    // Opening a named pipe would wait for its other end, so only regular files are compared.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input = if input == "-" { Handle::stdin().ok() } else { open(input) };
    input.is_some() && input == open(target)
}

/// Renames the `written` temporary file, which could not replace `target`, to a free name beside it.
fn keep_beside(target: &Path, written: &Handle) -> Option<PathBuf> {
    let folder = std::path::absolute(target).ok()?.with_file_name("");
    let prefix = format!(".{}.", target.file_name()?.to_string_lossy());
    let mut entries = fs::read_dir(folder).ok()?.flatten();
    let temporary = entries.find(|entry| {
        entry.file_name().to_string_lossy().starts_with(&prefix)
            && Handle::from_path(entry.path()).is_ok_and(|own| own == *written)
    })?;
    let stem = target.file_stem()?.to_string_lossy();
    let extension = target.extension().map(|own| format!(".{}", own.to_string_lossy()));
    let extension = extension.unwrap_or_default();
    let mut names = (2..).map(|copy| target.with_file_name(format!("{stem} ({copy}){extension}")));
    let free = names.find(|name| name.symlink_metadata().is_err())?;
    fs::rename(temporary.path(), &free).ok().map(|()| free)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_that_cannot_replace_its_file_is_kept_under_a_free_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("plan.csv");
        fs::write(folder.path().join("plan (2).csv"), "earlier").unwrap();
        // On every system, a folder that appears under the file's name cannot be replaced.
        let failed = OutputFile::new(&path, &[]).unwrap().write(|out| {
            fs::create_dir(&path)?;
            out.write_all(b"new")
        });
        assert!(failed.unwrap_err().to_string().ends_with("plan (3).csv"));
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!([read("plan (2).csv"), read("plan (3).csv")], ["earlier", "new"]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_to_a_file_that_is_not_there_yet_but_not_in_a_circle() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        for (link, target) in [("a", "b"), ("b", "plan.csv"), ("c", "d"), ("d", "c")] {
            std::os::unix::fs::symlink(target, path(link)).unwrap();
        }
        OutputFile::new(&path("a"), &[]).unwrap().write(|out| out.write_all(b"new")).unwrap();
        assert!(path("a").is_symlink() && fs::read(path("plan.csv")).unwrap() == b"new");
        assert!(OutputFile::new(&path("c"), &[]).unwrap_err().cause().contains("circle"));
    }
}
