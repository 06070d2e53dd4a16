//! The day that a subcommand works on, and the one-line summary of a sequence.

use std::path::PathBuf;

use car_sequencing::{Problem, Sequence};
use clap::Args;

use crate::cli::shell;

#[derive(Args, Debug)]
pub(super) struct Source {
    /// The day: a folder in Renault's format, or a CSPLib file; - reads stdin
    pub(super) folder: PathBuf,
    /// Which problem of a file that holds several, counted from 1
    #[arg(long, value_name = "N")]
    problem: Option<usize>,
}

impl Source {
    pub(super) fn read(&self) -> anyhow::Result<Problem> {
        let problem = Problem::read_one(&self.folder, self.problem)?;
        shell::tell_notes(problem.notes());
        Ok(problem)
    }
}

/// A sequence's score in one line, such as `objective 4083249: 4 high-priority violations, 83 ...`.
pub(super) fn headline(problem: &Problem, sequence: &Sequence) -> String {
    let of_criterion = |&criterion| format!("{} {criterion}", sequence.score()[criterion]);
    let criteria: Vec<String> = problem.criteria().iter().map(of_criterion).collect();
    format!("objective {}: {}", sequence.objective(), criteria.join(", "))
}
