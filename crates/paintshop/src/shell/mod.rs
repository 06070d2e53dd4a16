//! What every command shares, whatever it solves: flags, exit codes, logs, progress and printing.

mod flags;
mod model_file;
mod progress;
mod result;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use qubo_core::Interrupt;
use tracing_subscriber::EnvFilter;
use user_files::{FileError, OutputFile};

pub(crate) use self::flags::{SearchFlags, Verbosity, one_of, positive, seconds};
pub(crate) use self::model_file::write_model;
pub(crate) use self::progress::with_progress;
pub(crate) use self::result::{Common, json_number};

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
        match is_valid {
            _ if interrupt.is_raised() => Self::Interrupted,
            true => Self::Success,
            false => Self::Invalid,
        }
    }
}

/// Runs a command with logs on stderr, and turns its error into a message and an exit code.
pub(crate) fn run(
    verbosity: Verbosity,
    command: impl FnOnce() -> anyhow::Result<Exit>,
) -> ExitCode {
    let filter =
        EnvFilter::builder().with_default_directive(verbosity.level().into()).from_env_lossy();
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .log_internal_errors(false)
        .init();
    let exit = command().unwrap_or_else(|error| {
        tell(format_args!("error: {error:#}"));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

/// From now on, Ctrl-C and SIGTERM raise the returned flag instead of ending the process.
pub(crate) fn catch_interrupt() -> anyhow::Result<Interrupt> {
    let interrupt = Interrupt::default();
    let raised = interrupt.clone();
    ctrlc::set_handler(move || raised.raise())?;
    Ok(interrupt)
}

/// Writes to stdout. A reader that has left, such as `head`, is no error.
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

/// A file that `what` can be written to, by one of these extensions.
pub(crate) fn destination(
    path: &Path,
    inputs: &[PathBuf],
    what: &str,
    extensions: &[&str],
) -> Result<OutputFile, FileError> {
    let file = OutputFile::new(path, inputs)?;
    if !extensions.contains(&file.extension().as_str()) {
        return Err(FileError::new(
            path,
            format_args!("{what} is written as .{}", extensions.join(", .")),
        ));
    }
    Ok(file)
}
