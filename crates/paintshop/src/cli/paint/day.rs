//! The flags that say which problem a command works on.

use std::path::PathBuf;

use clap::Args;
use paintshop_io::FileError;
use paintshop_io::internal::{Loaded, RuleOptions};
use paintshop_solver::SolveError;

use crate::cli::shell;

#[derive(Args, Debug)]
pub(super) struct DayFlags {
    /// The day: an order list (CSV, TSV, xlsx, xls or ods), an instance (JSON or TOML), a Renault
    /// folder or its vehicles.txt, D-Wave's YAML or a binary paint shop word; - reads stdin
    pub(super) file: PathBuf,
    #[command(flatten)]
    options: RuleOptions,
    /// A file with a plant's columns and rules; flags override it
    #[arg(long, value_name = "FILE.toml", help_heading = "Plant rules", display_order = 0)]
    plant: Option<PathBuf>,
}

impl DayFlags {
    /// The files that are read, and so may not be written.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        // A plant file that cannot be read is reported when the day is loaded.
        let plant = self.plant_options().unwrap_or_default();
        Loaded::inputs(&self.file, &self.options, (self.plant.as_deref(), &plant))
    }

    fn plant_options(&self) -> Result<RuleOptions, FileError> {
        self.plant.as_deref().map_or_else(|| Ok(RuleOptions::default()), RuleOptions::read)
    }

    /// The file for the conveyor's steps that the plant file names.
    pub(super) fn buffer_moves(&self) -> Option<PathBuf> {
        self.plant_options().ok()?.buffer_moves
    }

    /// Reads the day, and tells the user how its columns were understood.
    pub(super) fn load(&self) -> anyhow::Result<Loaded> {
        self.load_with_buffer(self.options.buffer.clone())
    }

    /// Like [`load`](Self::load), as if `--buffer` were this.
    pub(super) fn load_with_buffer(&self, buffer: Option<String>) -> anyhow::Result<Loaded> {
        let flags = RuleOptions { buffer, ..self.options.clone() }.normalized();
        let flags = flags.map_err(|cause| anyhow::anyhow!("--column: {cause}"))?;
        let loaded = Loaded::new(&self.file, None, flags, self.plant_options()?)?;
        if let Some(columns) = loaded.day.columns() {
            shell::tell(format!("columns: {columns}"));
        }
        shell::tell_diagnostics(&loaded.notes);
        Ok(loaded)
    }

    /// The day's name in a report.
    pub(super) fn title(&self) -> String {
        let name = self.file.file_name().filter(|&name| name != "-");
        name.map_or("the day".into(), |name| name.to_string_lossy().into())
    }

    /// Why a solve did not start. The error names the day's file if the day is the cause.
    pub(super) fn solve_error(&self, error: SolveError) -> anyhow::Error {
        match error {
            SolveError::Formulation(_)
            | SolveError::Rule { .. }
            | SolveError::Sequential(_)
            | SolveError::Instance(_) => self.error(error).into(),
            _ => error.into(),
        }
    }

    /// An error about the day's file.
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> FileError {
        FileError::new(&self.file, cause)
    }
}
