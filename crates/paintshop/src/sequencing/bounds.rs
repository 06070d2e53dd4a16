//! `car-sequencing bounds`.

use std::collections::BTreeMap;
use std::time::Duration;

use car_sequencing::{Bounds, Criterion, Score};
use clap::{Args, value_parser};
use qubo_core::Budget;
use serde::Serialize;

use super::Source;
use crate::shell::{self, Exit, seconds};

/// Prove how low each criterion can go
#[derive(Args, Debug)]
#[command(after_help = "Example:\n  car-sequencing bounds data/plant --json")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// Stop after this much wall-clock time; more time allows larger relaxations
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
pub(super) struct Stated {
    lower_bounds: Score,
    /// For each bound, the values of earlier criteria that it takes as given.
    conditions: Score<BTreeMap<&'static str, i64>>,
}

impl Stated {
    pub(super) fn new(bounds: &Bounds) -> Self {
        let keys = Score {
            paint_changes: "paint_changes",
            high_violations: "high_violations",
            low_violations: "low_violations",
        };
        let given = |criterion| {
            bounds.given(criterion).iter().map(|&(earlier, value)| (keys[earlier], value)).collect()
        };
        Self { lower_bounds: bounds.values(), conditions: Score::from_fn(given) }
    }
}

#[derive(Serialize)]
struct BoundsResult {
    version: u32,
    #[serde(flatten)]
    stated: Stated,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let budget = flags.time_limit.into_iter().fold(Budget::start(), Budget::with_time_limit);
    let problem = flags.source.read()?;
    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    let bounds = car_sequencing::bounds(&problem, flags.threads.map(usize::from), &budget)?;
    shell::print(|out| {
        if flags.json {
            return shell::write_json(
                &BoundsResult { version: 1, stated: Stated::new(&bounds) },
                out,
            );
        }
        let line = |&criterion: &Criterion| {
            writeln!(out, "{criterion}: at least {}", bounds.statement(criterion))
        };
        problem.criteria().iter().try_for_each(line)
    })?;
    Ok(Exit::after_search(true, &interrupt))
}
