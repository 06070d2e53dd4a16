//! The `car-sequencing` command.

mod bounds;
mod check;
mod day;
mod solve;

use clap::Parser;

use crate::cli::shell;

/// Orders a day's cars, trading assembly ratios against paint changes.
#[derive(Parser)]
#[command(name = "car-sequencing", version)]
#[command(after_help = "Examples:
  car-sequencing solve data/plant --time-limit 5 -o sequence.txt --report sequence.html
  car-sequencing check data/plant sequence.txt")]
enum Command {
    Solve(solve::Flags),
    Bounds(bounds::Flags),
    Check(check::Flags),
}

/// The `car-sequencing` command.
pub fn main() -> u8 {
    shell::run(|command| match command {
        Command::Solve(flags) => solve::run(&flags),
        Command::Bounds(flags) => bounds::run(&flags),
        Command::Check(flags) => check::run(&flags),
    })
}
