//! `paintshop check`.

use std::path::PathBuf;

use clap::Args;
use paintshop_io::{FileError, PlanFile};

use serde::Serialize;

use super::day::DayFlags;
use super::result::Counts;
use super::summary;
use crate::shell::{self, Exit};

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

#[derive(Serialize)]
struct CheckResult {
    version: u32,
    valid: bool,
    #[serde(flatten)]
    counts: Counts,
    reason: Option<String>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let loaded = flags.day.load()?;
    let checked =
        PlanFile::read(&flags.plan, &flags.day.options())?.check(&loaded.day, loaded.problem());
    let result = CheckResult {
        version: 1,
        valid: checked.is_ok(),
        counts: Counts::new(&loaded, checked.as_ref().ok()),
        reason: checked.as_ref().err().map(ToString::to_string),
    };
    shell::print(|out| match &checked {
        _ if flags.json => shell::write_json(&result, out),
        Ok(plan) => writeln!(out, "valid: {}", summary::headline(&loaded, plan, None)),
        Err(reason) => writeln!(out, "not valid: {}", FileError::new(&flags.plan, reason)),
    })?;
    Ok(if result.valid { Exit::Success } else { Exit::Invalid })
}
