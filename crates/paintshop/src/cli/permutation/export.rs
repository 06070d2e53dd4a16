//! `permutation-qubo export`.

use std::path::PathBuf;

use clap::Args;
use permutation_qubo::{Encoding, Formulation, Kind};
use qubo_io::{Format, Labels};
use user_files::FileError;

use super::flags::{QuboFlags, Source};
use crate::cli::shell::{self, Exit, one_of};

/// Write the problem as a QUBO for another solver
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  permutation-qubo export had12.dat --format coo --penalty moc -o had12.coo
  permutation-qubo export gr17.tsp --format qbsolv --encoding unary")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// The file format
    #[arg(long, value_parser = one_of([Format::Qbsolv, Format::Coo, Format::Lp]))]
    format: Format,
    /// Write to this file [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    qubo: QuboFlags,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let (source, QuboFlags { penalty, encoding }) = (&flags.source.file, &flags.qubo);
    let output = shell::any_destination(flags.output.as_ref(), std::slice::from_ref(source))?;
    let problem = flags.source.read()?;
    if problem.has_fixed_edges() {
        shell::tell(
            "note: a toll on the other edges keeps the fixed ones, so an energy is a tour's length plus a constant",
        );
    }
    let formulation = Formulation::new(&problem, *encoding, *penalty)
        .map_err(|error| FileError::new(source, error))?;
    shell::write_model(
        formulation.model(),
        &Labels::default(),
        flags.format,
        source,
        output.as_ref(),
    )?;

    let size = problem.size();
    let legend = match (problem.kind(), encoding) {
        (Kind::Qap, _) => format!("variable {size} * i + j is 1 if facility i has place j"),
        (Kind::Tsp, Encoding::OneHot) => {
            format!("variable {} * i + j is 1 if place i + 1 has city j + 1", size - 1)
        }
        (Kind::Tsp, _) => {
            format!("variable {} * i + j is 1 if city i comes after place j", size - 1)
        }
        (_, Encoding::OneHot) => {
            format!("variable {size} * i + j is 1 if place i has job j; the energy is no makespan")
        }
        _ => format!(
            "variable {size} * i + j is 1 if job i - 1 comes after place j of a round trip; the energy is no makespan"
        ),
    };
    shell::tell(format_args!("{legend}; the penalty is {}", formulation.penalty()));
    Ok(Exit::Success)
}
