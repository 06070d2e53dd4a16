//! `paintshop check`.

use std::path::PathBuf;

use clap::Args;
use paintshop_io::internal::{BufferFields, Counts, RuleFields, headline, moved};
use paintshop_io::{FileError, Mismatch, PlanFile};

use super::day::DayFlags;
use crate::cli::shell::{self, Exit};

/// Check that a plan meets the day's demand and rules, and count its switches
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  paintshop check day.csv plan.csv
  paintshop solve day.json --json | paintshop check day.json -")]
pub(super) struct Flags {
    #[command(flatten)]
    day: DayFlags,
    /// The plan: a JSON result or an order list; - reads stdin
    plan: PathBuf,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let loaded = flags.day.load()?;
    let checked =
        PlanFile::read(&flags.plan, loaded.read_options())?.follow(&loaded.day, loaded.problem());
    let (counts, verdict) = match checked {
        Ok((plan, moves)) => {
            let mut lines = vec![headline(&loaded, &plan, None)];
            lines.extend(moves.as_ref().map(moved));
            lines.extend(
                BufferFields::new(loaded.problem(), Some(&plan))
                    .iter()
                    .flat_map(BufferFields::lines),
            );
            lines.extend(RuleFields::new(&loaded, moves.as_ref()).lines());
            (Counts::new(&loaded, Some(&plan), moves.as_ref()), Ok(lines.join("\n")))
        }
        // Such a plan is not known to be wrong.
        Err(reason @ Mismatch::NeedsResult) => {
            return Err(FileError::new(&flags.plan, reason).into());
        }
        Err(reason) => (Counts::new(&loaded, None, None), Err(loaded.explain(&reason))),
    };
    shell::verdict(flags.json, &flags.plan, &verdict, counts)
}
