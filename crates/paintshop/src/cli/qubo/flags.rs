//! The flags that the subcommands share.

use std::path::PathBuf;

use clap::Args;
use qubo_core::Model;
use qubo_io::{FileError, Format, Labels, ReadOptions};

use crate::cli::shell::{self, one_of};

/// The flags that say which model a command works on.
#[derive(Args, Debug)]
pub(super) struct ModelFlags {
    /// The model, which may be under .gz or .xz; - reads stdin
    pub(super) file: PathBuf,
    /// The file's format [default: by its content, unless that is ambiguous]
    #[arg(long, value_parser = one_of(Format::ALL.iter().copied()))]
    format: Option<Format>,
    /// Maximize the objective; orlib, maxcut and subgraph do by default
    #[arg(long)]
    maximize: bool,
    /// Minimize the objective, whatever the file or its format says
    #[arg(long, conflicts_with = "maximize")]
    minimize: bool,
    /// Which problem of a file that holds several, counted from 1
    #[arg(long, value_name = "N")]
    problem: Option<usize>,
    /// Require exactly this many variables to be 1; subgraph needs it
    #[arg(long, value_name = "K")]
    choose: Option<usize>,
}

impl ModelFlags {
    pub(super) fn read(&self) -> Result<(Model, Labels), FileError> {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.maximize = self.maximize;
        options.choose = self.choose;
        options.minimize = self.minimize;
        options.problem = self.problem;
        qubo_io::read(&self.file, &options).inspect(|(_, labels)| shell::tell_notes(labels.notes()))
    }
}
