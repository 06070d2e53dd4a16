//! `cargo xtask tune`: refits the parameters of a default method on a folder of instances.
//!
//! It is a (1+1) evolution strategy (Beyer and Schwefel 2002, doi:10.1023/A:1015059928466). Each
//! trial multiplies a few parameters by random factors, and is kept if it scores better. A score is
//! the mean over all instances and seeds of (value − reference) / |reference|, where the reference
//! is what today's parameters reach. The winner is judged on seeds that it has not seen, since the
//! best of many trials is also the luckiest.

mod family;
mod parameters;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::{Args, value_parser};
use qubo_core::{Budget, stream};
use serde_json::Value;

use self::family::{Family, Solve};
use crate::progress::say;

/// Refit the parameters of a default method on a folder of instances
#[derive(Args)]
#[command(after_help = "Examples:
  cargo xtask tune paint days --only runs
  cargo xtask tune qubo models --trials 200 --time-limit 0.1")]
pub(crate) struct Flags {
    /// Whose parameters, which stand in that crate's src/tuning.rs
    family: Family,
    /// A folder that holds nothing but instances
    folder: PathBuf,
    /// Vary only the parameters whose names start with this
    #[arg(long, value_name = "PREFIX", default_value = "")]
    only: String,
    /// How many sets of parameters to try
    #[arg(long, value_name = "N", default_value_t = 100)]
    trials: u32,
    /// The runs of each trial on each instance
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u64).range(1..=1000))]
    seeds: u64,
    /// The seconds of each run
    #[arg(long, value_name = "SECONDS", default_value_t = 0.3)]
    time_limit: f64,
    /// The work of each run in place of a time limit, which makes the fit repeatable
    #[arg(long, value_name = "N", conflicts_with = "time_limit")]
    iterations: Option<u64>,
}

pub(crate) fn run(flags: &Flags) -> anyhow::Result<()> {
    let today = flags.family.tuning()?;
    let names = parameters::names(&today, &flags.only)?;
    let instances = instances(flags)?;
    let limit = Duration::try_from_secs_f64(flags.time_limit)?;
    let budget = || match flags.iterations {
        Some(iterations) => Budget::start().with_iterations(iterations),
        None => Budget::start().with_time_limit(limit),
    };
    let values = |tuning: &Value, first_seed: u64| -> anyhow::Result<Vec<f64>> {
        let seeds = first_seed..first_seed + flags.seeds;
        let runs = instances.iter().flat_map(|solve| seeds.clone().map(move |seed| (solve, seed)));
        runs.map(|(solve, seed)| solve(tuning.clone(), seed, &budget())).collect()
    };

    let reference = values(&today, 0)?;
    let random = &mut stream(0, 0);
    let are_valid = reference.iter().all(|value| value.is_finite());
    ensure!(are_valid, "a run found no valid solution; allow more time");
    let mut best = today.clone();
    let mut lowest = 0.0;
    for trial in 1..=flags.trials {
        let candidate = parameters::varied(&best, &names, random);
        let score = score(&values(&candidate, 0)?, &reference);
        if score < lowest {
            (best, lowest) = (candidate, score);
            let changes = parameters::changes(&today, &best, &names).join(", ");
            say(format_args!("Trial {trial}: {score:+.3}% with {changes}"));
        }
    }
    if best == today {
        say("No trial beat today's parameters");
        return Ok(());
    }
    let unseen = score(&values(&best, flags.seeds)?, &values(&today, flags.seeds)?);
    say(format_args!(
        "On other seeds, these score {unseen:+.3}% against today's; below 0 is better:"
    ));
    parameters::changes(&today, &best, &names).into_iter().for_each(say);
    Ok(())
}

fn instances(flags: &Flags) -> anyhow::Result<Vec<Solve>> {
    let folder = || flags.folder.display().to_string();
    let entries = std::fs::read_dir(&flags.folder).with_context(folder)?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<anyhow::Result<Vec<_>>>()?;
    ensure!(!paths.is_empty(), "{} is empty", folder());
    paths.sort();
    paths.iter().map(|path| flags.family.load(path)).collect()
}

/// The mean excess over the reference, in percent.
fn score(values: &[f64], reference: &[f64]) -> f64 {
    let excess = |(value, reference): (&f64, &f64)| (value - reference) / reference.abs().max(1.0);
    100.0 * values.iter().zip(reference).map(excess).sum::<f64>() / values.len() as f64
}
