//! `car-sequencing bounds`.

use std::collections::BTreeMap;

use car_sequencing::{Bounds, Criterion, Score};
use clap::Args;
use serde::Serialize;

use super::day::Source;
use crate::cli::shell::{self, Exit, RunFlags};

/// Prove a lower bound on each criterion
#[derive(Args, Debug)]
#[command(after_help = "Example:\n  car-sequencing bounds data/plant --json")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    run: RunFlags,
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
pub(super) struct BoundFields {
    lower_bounds: Score,
    /// For each bound, the values of earlier criteria that it takes as given.
    conditions: Score<BTreeMap<&'static str, i64>>,
}

impl BoundFields {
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
    bounds: BoundFields,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let budget = flags.run.budget();
    let problem = flags.source.read()?;
    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    let bounds = car_sequencing::bounds(&problem, flags.run.threads, &budget)?;
    shell::print(|out| {
        if flags.run.json {
            let result = BoundsResult { version: 1, bounds: BoundFields::new(&bounds) };
            return shell::write_json(&result, out);
        }
        let line = |&criterion: &Criterion| {
            writeln!(out, "{criterion}: at least {}", bounds.statement(criterion))
        };
        problem.criteria().iter().try_for_each(line)
    })?;
    Ok(Exit::after_search(true, &interrupt))
}
