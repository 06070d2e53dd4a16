//! What every `check` prints.

use std::path::Path;

use serde::Serialize;
use user_files::FileError;

use super::{Exit, print, write_json};

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct CheckResult<'a, T> {
    version: u32,
    valid: bool,
    reason: Option<&'a String>,
    #[serde(flatten)]
    fields: T,
}

/// Prints whether `file` is valid. `checked` has its figures in words, or the reason why it is not.
pub(crate) fn verdict(
    json: bool,
    file: &Path,
    checked: &Result<String, String>,
    fields: impl Serialize,
) -> anyhow::Result<Exit> {
    let result =
        CheckResult { version: 1, valid: checked.is_ok(), reason: checked.as_ref().err(), fields };
    print(|out| match checked {
        _ if json => write_json(&result, out),
        Ok(figures) => writeln!(out, "valid: {figures}"),
        Err(reason) => writeln!(out, "not valid: {}", FileError::new(file, reason)),
    })?;
    Ok(if result.valid { Exit::Success } else { Exit::Invalid })
}
