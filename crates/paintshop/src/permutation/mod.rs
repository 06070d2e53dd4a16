//! The `permutation-qubo` command.

mod check;
mod export;
mod solve;
mod weights;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use permutation_qubo::Encoding;
use qubo_core::Weight;

use crate::shell::{self, one_of};

/// Traveling salesman, quadratic assignment and flow shop problems, as QUBOs.
#[derive(Parser)]
#[command(name = "permutation-qubo", version)]
#[command(after_help = "Examples:
  permutation-qubo solve pr1002.tsp --method hybrid --time-limit 60 --report tour.svg
  permutation-qubo weights had12.dat")]
enum Command {
    Solve(solve::Flags),
    Check(check::Flags),
    Weights(weights::Flags),
    Export(export::Flags),
}

#[derive(Args, Debug)]
struct Source {
    /// The problem: a TSPLIB, QAPLIB, Taillard or VRF file; - reads stdin
    file: PathBuf,
}

/// The flags that say which QUBO stands for the problem.
#[derive(Args, Debug)]
struct QuboFlags {
    /// The weight of the constraints: ub, mqc, vlm, momc, moc or a number [default: one that is always enough]
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "QUBO")]
    penalty: Option<Weight>,
    /// How the bits stand for a permutation
    #[arg(long, default_value_t = Encoding::OneHot, value_parser = one_of(Encoding::ALL.iter().copied()), help_heading = "QUBO")]
    encoding: Encoding,
}

/// The `permutation-qubo` command.
pub fn permutation_qubo() -> ExitCode {
    shell::run(|command| match command {
        Command::Solve(flags) => solve::run(&flags),
        Command::Check(flags) => check::run(&flags),
        Command::Weights(flags) => weights::run(&flags),
        Command::Export(flags) => export::run(&flags),
    })
}
