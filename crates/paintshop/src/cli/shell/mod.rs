//! What every command shares, whatever it solves: flags, exit codes, logs, progress and printing.

mod flags;
mod model_file;
mod progress;
mod result;
mod search;
mod start;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use qubo_core::Interrupt;
use user_files::internal::{Diagnostic, FileError, OutputFile, printable, wrong_extension};

pub(crate) use self::flags::{RunFlags, SearchFlags, one_of, positive};
pub(crate) use self::model_file::write_model;
pub(crate) use self::result::verdict;
pub(crate) use self::search::{Ending, Search, proof};
pub(crate) use self::start::{ARGUMENTS, run};
pub(crate) use user_files::internal::document::json_number;

/// How a command ends; the number is its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Success = 0,
    /// No valid solution was found, or a check failed.
    Invalid = 1,
    BadInput = 2,
    Interrupted = 130,
}

impl Exit {
    pub(crate) fn after_search(is_valid: bool, interrupt: &Interrupt) -> Self {
        if interrupt.is_raised() {
            Self::Interrupted
        } else if is_valid {
            Self::Success
        } else {
            Self::Invalid
        }
    }
}

/// From now on, Ctrl-C and SIGTERM raise the returned flag instead of ending the process.
pub(crate) fn catch_interrupt() -> anyhow::Result<Interrupt> {
    let interrupt = Interrupt::default();
    let raised = interrupt.clone();
    ctrlc::set_handler(move || raised.raise())?;
    Ok(interrupt)
}

/// Writes to stdout. It is not an error if the reader has closed the pipe, as `head` does.
pub(crate) fn print(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            anyhow::bail!("standard output: {error}")
        }
        _ => Ok(()),
    }
}

/// Writes a line to stderr. If that fails, there is nowhere left to say so.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Writes notes on how a file was read or written to stderr.
pub(crate) fn tell_notes(notes: &[impl Display]) {
    for note in notes {
        tell(format_args!("note: {}", printable(&note.to_string())));
    }
}

/// Writes notes and warnings to stderr, each after its level.
pub(crate) fn tell_diagnostics(notes: &[Diagnostic]) {
    for note in notes {
        tell(format_args!("{}: {}", note.level.name(), printable(&note.to_string())));
    }
}

/// Writes one JSON object on one line.
pub(crate) fn write_json(value: &impl serde::Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// Writes to `file`, or to stdout if there is none.
pub(crate) fn write_or_print(
    file: Option<&OutputFile>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    match file {
        Some(file) => Ok(file.write(fill)?),
        None => print(fill),
    }
}

/// The output file at `path`, if one is named. It is checked now, so that a search is not wasted.
pub(crate) fn any_destination(
    path: Option<&PathBuf>,
    inputs: &[PathBuf],
) -> Result<Option<OutputFile>, FileError> {
    path.map(|path| OutputFile::new(path, inputs)).transpose()
}

/// Like [`any_destination`], for a file that must have one of these extensions. `what` names its
/// content in the error.
pub(crate) fn destination(
    path: Option<&PathBuf>,
    inputs: &[PathBuf],
    what: &str,
    extensions: &[&str],
) -> Result<Option<OutputFile>, FileError> {
    match any_destination(path, inputs)? {
        Some(file) if !extensions.contains(&file.extension().as_str()) => {
            Err(wrong_extension(&file, what, extensions))
        }
        file => Ok(file),
    }
}
