//! Runs experiment grids and reports on them; `cargo xtask experiment`, `report`, `tune` and `train`
//! lead here.
//!
//! A config and a profile give a `Protocol`, which lists `Run`s. The `runner` turns each into a
//! `Record` in the output folder, here or in a `slurm` task, and `report` draws from the records
//! alone. `docs/researcher/experiments.md` is the manual.

mod config;
mod experiment;
mod grid;
mod progress;
mod provenance;
mod record;
mod report;
mod runner;
mod slurm;
mod solver;
mod store;
mod train;
mod tune;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::runner::Ending;

#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Command {
    Experiment(experiment::Flags),
    /// Redraw an experiment's tables and figures from its records
    #[command(after_help = "Example:\n  cargo xtask report results/mcpsp-quick")]
    Report {
        /// The experiment's output folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    Tune(tune::Flags),
    Train(train::Flags),
    /// Run one task of a Slurm job array, in its submission's folder
    #[command(hide = true)]
    Task {
        index: usize,
    },
}

fn main() -> ExitCode {
    let ending = match Command::parse() {
        Command::Experiment(flags) => experiment::run(&flags),
        Command::Report { folder } => report::write(&folder).map(|()| Ending::Complete),
        Command::Tune(flags) => tune::run(&flags).map(|()| Ending::Complete),
        Command::Train(flags) => train::run(&flags).map(|()| Ending::Complete),
        Command::Task { index } => slurm::run_task(index),
    };
    match ending {
        Ok(Ending::Complete) => ExitCode::SUCCESS,
        Ok(Ending::Interrupted) => ExitCode::from(130),
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::from(2)
        }
    }
}
