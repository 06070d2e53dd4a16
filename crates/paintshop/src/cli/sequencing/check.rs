//! `car-sequencing check`.

use std::path::PathBuf;

use car_sequencing::{Score, Sequence};
use clap::Args;
use serde::Serialize;

use super::day::{Source, headline};
use crate::cli::shell::{self, Exit};

/// Check and score a sequence
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  car-sequencing check data/plant
  car-sequencing check data/plant sequence.txt --json")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// A vehicles.txt, a JSON result, a list of Idents, or a solution of ROADEF or CSPLib; - reads stdin [default: the day's own order]
    sequence: Option<PathBuf>,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Fields {
    #[serde(flatten)]
    score: Score<Option<i64>>,
    objective: Option<i64>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let problem = flags.source.read()?;
    let checked = match &flags.sequence {
        Some(path) => problem.check_idents(&problem.read_idents(path)?),
        None => problem.given(),
    };
    let sequence = checked.as_ref().ok();
    let fields = Fields {
        score: Score::from_fn(|criterion| sequence.map(|sequence| sequence.score()[criterion])),
        objective: sequence.map(Sequence::objective),
    };
    let file = flags.sequence.as_ref().unwrap_or(&flags.source.folder);
    let checked = checked.map(|sequence| headline(&problem, &sequence));
    shell::verdict(flags.json, file, &checked.map_err(|reason| reason.to_string()), fields)
}
