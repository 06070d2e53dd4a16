//! The flags that the subcommands share.

use std::path::PathBuf;

use clap::Args;
use permutation_qubo::{Encoding, Problem};
use qubo_core::Weight;
use user_files::FileError;

use crate::cli::shell::one_of;

#[derive(Args, Debug)]
pub(super) struct Source {
    /// The problem: a TSPLIB, QAPLIB, Taillard or VRF file; - reads stdin
    pub(super) file: PathBuf,
    /// Which problem of a file that holds several, counted from 1
    #[arg(long, value_name = "N")]
    problem: Option<usize>,
}

impl Source {
    pub(super) fn read(&self) -> Result<Problem, FileError> {
        Problem::read_one(&self.file, self.problem)
    }
}

/// The flags that say how the problem is written as a QUBO.
#[derive(Args, Debug)]
pub(super) struct QuboFlags {
    /// The weight of the constraints: ub, mqc, vlm, momc, moc or a number [default: one that is always enough]
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "QUBO")]
    pub(super) penalty: Option<Weight>,
    /// How a permutation is encoded in bits
    #[arg(long, default_value_t = Encoding::OneHot, value_parser = one_of(Encoding::ALL.iter().copied()), help_heading = "QUBO")]
    pub(super) encoding: Encoding,
}
