//! Adapts each problem's solver to the harness. The rest of the harness is the same for all problems.

mod case;
mod paint;
mod permutation;
mod sequencing;
mod study;

pub(crate) use self::case::Case;
use crate::config::{ProblemKind, Setup};

pub(crate) fn cases(setup: &Setup) -> anyhow::Result<Vec<Case>> {
    match setup.protocol.problem.unwrap_or_default() {
        _ if setup.protocol.studies.is_empty() => paint::cases(setup),
        ProblemKind::Permutation => study::cases(setup, permutation::load, "neh"),
        ProblemKind::CarSequencing => study::cases(setup, sequencing::load, "greedy"),
    }
}
