//! `permutation-qubo check`.

use std::path::{Path, PathBuf};

use clap::Args;
use permutation_qubo::internal::inverse;
use permutation_qubo::{Kind, Problem};
use serde::Deserialize;
use user_files::internal::document::{Version, from_json};
use user_files::internal::{Fault, FileError, decode};

use super::flags::Source;
use crate::cli::shell::{self, Exit};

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
    let problem = flags.source.read()?;
    let (permutation, stated) = read_solution(&flags.solution)?;
    let mut objective = problem.objective(&permutation);
    // Some of QAPLIB's own solutions list the inverse permutation. The stated cost tells which.
    let contradicts_file = objective.is_some() && stated.is_some() && objective != stated;
    let inverse_fits = || problem.objective(&inverse(&permutation)) == stated;
    if problem.kind() == Kind::Qap && contradicts_file && inverse_fits() {
        shell::tell(
            "note: the file lists the inverse permutation, which has the cost that it states",
        );
        objective = stated;
    }
    let edges = if problem.has_fixed_edges() { ", or it lacks a fixed edge" } else { "" };
    let checked = match (objective, stated) {
        (None, _) => {
            Err(format!("it does not list each of the {} items once{edges}", problem.size()))
        }
        (Some(objective), Some(stated)) if objective != stated => {
            Err(format!("it states {stated}, but its objective is {objective}"))
        }
        (Some(objective), _) => Ok(format!("objective {objective}")),
    };
    let fields = serde_json::json!({"objective": objective});
    shell::verdict(flags.json, &flags.solution, &checked, fields)
}

/// The permutation in a solution file, and the objective that the file states, if any.
fn read_solution(path: &Path) -> Result<(Vec<usize>, Option<i64>), FileError> {
    #[derive(Deserialize)]
    struct JsonResult {
        #[serde(default, rename = "version")]
        _version: Version,
        permutation: Option<Vec<usize>>,
        objective: Option<i64>,
    }
    let in_file = |fault: Fault| fault.in_file(path);
    let bytes = user_files::internal::read(path).map_err(in_file)?;
    let (text, _) = decode(&bytes).map_err(in_file)?;
    if !text.trim_start().starts_with('{') {
        return Problem::parse_solution(path, &bytes);
    }
    let JsonResult { permutation, objective, .. } = from_json(&text).map_err(in_file)?;
    Ok((permutation.unwrap_or_default(), objective))
}
