//! The `qubo` command.

mod convert;
mod flags;
mod result;
mod solve;

use clap::Parser;

use crate::cli::shell;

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

/// The `qubo` command.
pub fn main() -> u8 {
    shell::run(|command| match command {
        Command::Solve(flags) => solve::run(&flags),
        Command::Convert(flags) => convert::run(&flags),
    })
}
