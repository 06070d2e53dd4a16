//! `qubo solve`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::RangedI64ValueParser;
use qubo_core::internal::{broken_rows, dependents};
use qubo_core::{Model, Status, Weight};
use qubo_io::Labels;
use qubo_io::internal::{parse_start, write_sol};
use qubo_solver::internal::with_penalty;
use qubo_solver::{Method, Settings, Solved, Solver};
use user_files::internal::{FileError, read_at_most};

use super::flags::ModelFlags;
use super::result::{Fields, listed, summary, table, why_none};
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags, one_of};

/// The largest start, in MiB.
const MAX_START_SIZE: u32 = 1024;

/// Find a good solution of a model
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  qubo solve model.lp --time-limit 5 -o solution.csv
  qubo solve model.mps --start yesterday.sol --solutions 5 --json
  qubo solve G1.txt --format maxcut --json
  qubo solve graph.txt --format subgraph --choose 300 --method breakout")]
pub(super) struct Flags {
    #[command(flatten)]
    model: ModelFlags,
    /// How to search
    #[arg(long, value_name = "NAME", default_value_t = Method::Auto, value_parser = one_of(Method::ALL.iter().copied()))]
    method: Method,
    /// Keep no k-hot constraint, but penalize all with this weight: ub, mqc, vlm, momc, moc or a number
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    penalty: Option<Weight>,
    /// Start from a solution, whole or in part, as JSON, CSV or .sol; the result is no worse
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Stop at a solution whose objective is this good or better
    #[arg(long, value_name = "V", allow_negative_numbers = true, value_parser = finite)]
    target: Option<f64>,
    /// Also give the K best distinct solutions that are found
    #[arg(long, value_name = "K", value_parser = RangedI64ValueParser::<usize>::new().range(1..=Settings::MAX_SOLUTIONS as i64))]
    solutions: Option<usize>,
    #[command(flatten)]
    search: SearchFlags,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number")
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let mut search = Search::start(&flags.search);
    let source = &flags.model.file;
    // The start is no such input, so that a run can improve a solution in place.
    let inputs = std::slice::from_ref(source);
    let extensions = &["json", "csv", "sol"];
    let output =
        shell::destination(flags.search.output.as_ref(), inputs, "a solution", extensions)?;
    let (model, labels) = flags.model.read()?;
    let mut settings = Settings::default();
    settings.method = flags.method;
    settings.seed = flags.search.seed;
    settings.threads = flags.search.run.threads;
    settings.solutions = flags.solutions.unwrap_or(0);
    settings.start =
        flags.start.as_ref().map(|path| read_start(path, &model, &labels)).transpose()?;
    let solver = solver(model, flags)?;

    tracing::info!(variables = solver.model().variable_count(), method = %flags.method, "searching");
    let show = |value| format!("objective {}", labels.value(value));
    let solved = search.run(show, |budget, observer| match flags.target {
        // An objective of fractions can differ from the same decimal in its last digits.
        Some(target) => {
            let target = labels.value(target) + target.abs() * 4.0 * f64::EPSILON;
            solver.solve(&settings, &budget.clone().with_target(target), observer)
        }
        None => solver.solve(&settings, budget, observer),
    })??;

    let fields = &Fields::of(&solved, &labels, flags.solutions.is_some());
    let Solved { status, stop, iterations, evaluations, .. } = solved;
    let method = flags.method.to_string();
    let reason = (status == Status::NoValidSolution).then(|| why_none(fields));
    let ending = Ending { method, status, stop, iterations, evaluations, reason };
    let write = |extension: &str, out: &mut dyn Write| match extension {
        "sol" => write_sol(&labels, solved.best.bits(), labels.value(solved.best.energy()), out),
        _ => out.write_all(&table(fields)),
    };
    search.finish(
        &ending,
        fields,
        output.as_slice(),
        |file| file.write(|out| write(&file.extension(), out)),
        |out| summary(&solver, &solved, fields, out),
    )
}

/// Reads the bits of a start, and tells the user what is amiss with it.
fn read_start(path: &Path, model: &Model, labels: &Labels) -> Result<Vec<Option<bool>>, FileError> {
    let start =
        read_at_most(path, MAX_START_SIZE).and_then(|bytes| parse_start(&bytes, model, labels));
    let mut start = start.map_err(|fault| fault.in_file(path))?;
    if let Some(bits) = start.bits.iter().copied().collect::<Option<Vec<bool>>>() {
        let broken = labels.row_names(&broken_rows(model, &bits));
        start
            .notes
            .extend((!broken.is_empty()).then(|| format!("the start breaks {}", listed(&broken))));
    }
    shell::tell_notes(&start.notes);
    Ok(start.bits)
}

fn solver(model: Model, flags: &Flags) -> Result<Solver, FileError> {
    let source = &flags.model.file;
    let solver = match flags.penalty {
        Some(_) if dependents(&model).is_some() => {
            let cause = "--penalty cannot go with continuous variables or terms of higher order";
            return Err(FileError::new(source, cause));
        }
        Some(weight) => {
            let weight = weight.resolve(|| model.weights());
            with_penalty(model, weight)
        }
        None => Solver::new(model),
    };
    solver.map_err(|error| FileError::new(source, error))
}
