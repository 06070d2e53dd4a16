//! `qubo convert`.

use std::path::PathBuf;

use clap::Args;
use qubo_core::Weight;
use qubo_io::Format;
use user_files::FileError;

use super::flags::ModelFlags;
use crate::cli::shell::{self, Exit, one_of};

/// Write a model in another format, with the same best solutions
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  qubo convert G1.txt --format maxcut --to coo -o G1.coo
  qubo convert groups.lp --to qbsolv --penalty 10")]
pub(super) struct Flags {
    #[command(flatten)]
    model: ModelFlags,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL.iter().copied().filter(|format| format.is_writable())))]
    to: Format,
    /// The weight of each k-hot constraint in a matrix: ub, mqc, vlm, momc, moc or a number [default: one that is always enough]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    penalty: Option<Weight>,
    /// Write to this file [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let source = &flags.model.file;
    let output = shell::any_destination(flags.output.as_ref(), std::slice::from_ref(source))?;
    let (mut model, labels) = flags.model.read()?;
    let mut notes = Vec::new();
    if flags.to != Format::Lp && model.rows().len() + model.constraints().len() > 0 {
        let weight;
        (model, weight) = qubo_io::penalized(model, &labels, flags.penalty)
            .map_err(|error| FileError::new(source, error))?;
        notes.push(format!("each constraint became a penalty of weight {weight}"));
    } else if flags.penalty.is_some() {
        notes.push("no constraint becomes a penalty, so --penalty is not used".into());
    }
    notes.extend(shell::write_model(&model, &labels, flags.to, source, output.as_ref())?);
    shell::tell_notes(&notes);
    Ok(Exit::Success)
}
