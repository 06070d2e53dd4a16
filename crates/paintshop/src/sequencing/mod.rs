//! The `car-sequencing` command.

mod bounds;
mod check;
mod solve;

use std::path::PathBuf;
use std::process::ExitCode;

use car_sequencing::{Problem, Sequence};
use clap::{Args, Parser};

use crate::shell;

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

#[derive(Args, Debug)]
struct Source {
    /// The day: a folder in Renault's format, or a CSPLib file; - reads stdin
    folder: PathBuf,
}

impl Source {
    fn read(&self) -> anyhow::Result<Problem> {
        let problem = Problem::read(&self.folder)?;
        shell::tell_notes(problem.notes());
        Ok(problem)
    }
}

/// Such as `objective 4083249: 4 high-priority violations, 83 ...`.
fn headline(problem: &Problem, sequence: &Sequence) -> String {
    let of_criterion = |&criterion| format!("{} {criterion}", sequence.score()[criterion]);
    let criteria: Vec<String> = problem.criteria().iter().map(of_criterion).collect();
    format!("objective {}: {}", sequence.objective(), criteria.join(", "))
}

/// The `car-sequencing` command.
pub fn car_sequencing() -> ExitCode {
    shell::run(|command| match command {
        Command::Solve(flags) => solve::run(&flags),
        Command::Bounds(flags) => bounds::run(&flags),
        Command::Check(flags) => check::run(&flags),
    })
}
