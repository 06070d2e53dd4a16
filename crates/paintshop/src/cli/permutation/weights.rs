//! `permutation-qubo weights`.

use clap::Args;
use qubo_core::Weight;

use super::flags::Source;
use crate::cli::shell::{self, Exit, json_number};

/// Print the five penalty weights of the one-hot form
#[derive(Args, Debug)]
#[command(after_help = "Example:\n  permutation-qubo weights had12.dat --json")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let weights = flags.source.read()?.weights();
    let named =
        Weight::RULES.map(|(name, rule)| (name.to_owned(), json_number(Some(weights.get(rule)))));
    shell::print(|out| match flags.json {
        true => shell::write_json(
            &serde_json::Map::from_iter(named.into_iter().chain([("version".into(), 1.into())])),
            out,
        ),
        false => named.iter().try_for_each(|(name, value)| writeln!(out, "{name:4} {value}")),
    })?;
    Ok(Exit::Success)
}
