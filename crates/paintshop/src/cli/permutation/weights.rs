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
    if flags.json {
        let mut fields = serde_json::Map::from_iter(named);
        fields.insert("version".into(), 1.into());
        shell::print(|out| shell::write_json(&fields, out))?;
    } else {
        let table = named.map(|(name, value)| format!("{name:4} {value}")).join("\n");
        shell::print(|out| writeln!(out, "{table}"))?;
    }
    Ok(Exit::Success)
}
