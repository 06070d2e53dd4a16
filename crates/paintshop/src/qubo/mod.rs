//! The `qubo` command.

mod convert;
mod solve;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use qubo_core::Model;
use qubo_io::{FileError, Format, Labels, ReadOptions};

use crate::shell::{self, one_of};

/// Solves any QUBO model with linear constraints; no penalty weight is needed.
#[derive(Parser)]
#[command(name = "qubo", version)]
#[command(after_help = "Examples:
  qubo solve model.lp --time-limit 5 --json
  qubo convert model.qubo --to lp -o model.lp")]
enum Command {
    Solve(solve::Flags),
    Convert(convert::Flags),
}

/// The flags that say which model a command works on.
#[derive(Args, Debug)]
struct ModelFlags {
    /// The model; - reads stdin
    file: PathBuf,
    /// The file's format [default: by its content, unless that is ambiguous]
    #[arg(long, value_parser = one_of(Format::ALL.iter().copied()))]
    format: Option<Format>,
    /// Maximize the objective; orlib, maxcut and subgraph always do
    #[arg(long)]
    maximize: bool,
    /// Require exactly this many variables to be 1; subgraph needs it
    #[arg(long, value_name = "K")]
    choose: Option<usize>,
}

impl ModelFlags {
    fn read(&self) -> Result<(Model, Labels), FileError> {
        let mut options = ReadOptions::default();
        (options.format, options.maximize, options.choose) =
            (self.format, self.maximize, self.choose);
        qubo_io::read(&self.file, &options)
    }
}

/// The `qubo` command.
pub fn qubo() -> ExitCode {
    shell::run(|command| match command {
        Command::Solve(flags) => solve::run(&flags),
        Command::Convert(flags) => convert::run(&flags),
    })
}
