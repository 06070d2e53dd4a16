//! `permutation-qubo check`.

use std::path::{Path, PathBuf};

use clap::Args;
use permutation_qubo::Problem;
use serde::Deserialize;
use user_files::{Fault, FileError};

use super::Source;
use crate::shell::{self, Exit};

/// Score a solution
#[derive(Args, Debug)]
#[command(after_help = "Example:\n  permutation-qubo check berlin52.tsp berlin52.opt.tour")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// A TSPLIB tour, a QAPLIB solution or a JSON result
    solution: PathBuf,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let problem = Problem::read(&flags.source.file)?;
    let (permutation, stated) = read(&flags.solution)?;
    let objective = problem.objective(&permutation);
    let reason = match objective.zip(stated) {
        _ if objective.is_none() => {
            Some(format!("it does not list each of the {} items once", problem.size()))
        }
        Some((objective, stated)) if objective != stated => {
            Some(format!("it states {stated}, but its objective is {objective}"))
        }
        _ => None,
    };
    shell::print(|out| match (&reason, objective) {
        _ if flags.json => shell::write_json(
            &serde_json::json!({"version": 1, "valid": reason.is_none(), "objective": objective, "reason": reason}),
            out,
        ),
        (Some(reason), _) => writeln!(out, "Not valid: {reason}"),
        (None, objective) => {
            writeln!(out, "Valid, with objective {}", objective.unwrap_or_default())
        }
    })?;
    Ok(if reason.is_none() { Exit::Success } else { Exit::Invalid })
}

fn read(path: &Path) -> Result<(Vec<usize>, Option<i64>), FileError> {
    #[derive(Deserialize)]
    struct Stored {
        version: Option<u32>,
        permutation: Option<Vec<usize>>,
        objective: Option<i64>,
    }
    let in_file = |fault: Fault| fault.in_file(path);
    let bytes = user_files::read(path).map_err(in_file)?;
    let (text, _) = user_files::decode(&bytes).map_err(in_file)?;
    if !text.trim_start().starts_with('{') {
        return Problem::parse_solution(path, &bytes);
    }
    match serde_json::from_str(&text).map_err(|error| FileError::new(path, error))? {
        Stored { version: None | Some(1), permutation, objective } => {
            Ok((permutation.unwrap_or_default(), objective))
        }
        _ => Err(FileError::new(path, "this release reads results of version 1")),
    }
}
