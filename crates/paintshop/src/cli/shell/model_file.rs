//! Writes a model for another solver.

use std::io;
use std::path::Path;

use qubo_core::Model;
use qubo_io::{Format, Labels, WriteError};
use user_files::{FileError, OutputFile};

/// Writes to `file` or stdout, and returns the notes. If the format cannot hold the model, the
/// error names the model's `source` file.
pub(crate) fn write_model(
    model: &Model,
    labels: &Labels,
    format: Format,
    source: &Path,
    file: Option<&OutputFile>,
) -> anyhow::Result<Vec<String>> {
    let mut notes = Vec::new();
    let mut format_error = None;
    let written = super::write_or_print(file, |out| {
        notes = qubo_io::write(model, labels, format, out).map_err(|error| match error {
            WriteError::Io(error) => error,
            other => io::Error::other(format_error.insert(FileError::new(source, other)).clone()),
        })?;
        Ok(())
    });
    match format_error {
        Some(error) => Err(error.into()),
        None => written.map(|()| notes),
    }
}
