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
    let source = &flags.source.file;
    let QuboFlags { penalty, encoding } = &flags.qubo;
    let output = shell::any_destination(flags.output.as_ref(), std::slice::from_ref(source))?;
    let problem = flags.source.read()?;
    if problem.has_fixed_edges() {
        shell::tell(
            "note: the fixed edges are enforced by a penalty on all other edges, so an energy is a tour's length plus a constant",
        );
    }
    let formulation = Formulation::new(&problem, *encoding, *penalty)
        .map_err(|error| FileError::new(source, error))?;
    let model = formulation.model();
    shell::write_model(model, &Labels::default(), flags.format, source, output.as_ref())?;

    let size = problem.size();
    let (width, meaning) = match (problem.kind(), encoding) {
        (Kind::Qap, _) => (size, "facility i has place j"),
        (Kind::Tsp, Encoding::OneHot) => (size - 1, "place i + 1 has city j + 1"),
        (Kind::Tsp, _) => (size - 1, "city i comes after place j"),
        (_, Encoding::OneHot) => (size, "place i has job j; the energy is not the makespan"),
        _ => {
            (size, "job i - 1 comes after place j of a round trip; the energy is not the makespan")
        }
    };
    let weight = formulation.penalty();
    shell::tell(format!("variable {width} * i + j is 1 if {meaning}; the penalty is {weight}"));
    Ok(Exit::Success)
}
