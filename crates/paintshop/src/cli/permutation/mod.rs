//! The `permutation-qubo` command.

mod check;
mod export;
mod flags;
mod solve;
mod weights;

use clap::Parser;

use crate::cli::shell;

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

/// The `permutation-qubo` command.
pub fn main() -> u8 {
    shell::run(|command| match command {
        Command::Solve(flags) => solve::run(&flags),
        Command::Check(flags) => check::run(&flags),
        Command::Weights(flags) => weights::run(&flags),
        Command::Export(flags) => export::run(&flags),
    })
}
