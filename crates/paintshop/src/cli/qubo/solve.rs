//! `qubo solve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::RangedI64ValueParser;
use qubo_core::internal::{broken_rows, dependents};
use qubo_core::{Model, Status, Weight};
use qubo_io::Labels;
use qubo_io::internal::{parse_start, write_sol};
use qubo_solver::internal::with_penalty;
use qubo_solver::{Method, Recovered, Settings, Solved, Solver};
use serde::{Serialize, Serializer};
use serde_json::Value;
use user_files::internal::table::to_csv;
use user_files::internal::{FileError, excerpt, printable, read_at_most};

use super::flags::ModelFlags;
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags, json_number, one_of};

/// The summary names at most this many variables.
const MAX_NAMES: usize = 40;
/// A message names at most this many constraints.
const MAX_ROWS: usize = 12;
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

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct Fields<'a> {
    objective: Value,
    bound: Value,
    offset: Value,
    proved_impossible: bool,
    conflict: Option<Vec<String>>,
    broken_rows: Option<Vec<String>>,
    recovered: Option<Recovered>,
    solution: Option<Named<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solutions: Option<Vec<Ranked<'a>>>,
}

/// One of the best distinct solutions.
#[derive(Serialize)]
struct Ranked<'a> {
    objective: Value,
    solution: Named<'a>,
}

/// A solution with its variables' names.
#[derive(Clone, Copy)]
struct Named<'a>(&'a [bool], &'a Labels);

impl Named<'_> {
    fn entries(&self) -> impl Iterator<Item = (std::borrow::Cow<'_, str>, Value)> {
        self.1.values(self.0).map(|(name, value)| (name, json_number(Some(value))))
    }
}

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries())
    }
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
    let reason = fields.solution.is_none().then(|| why_none(fields));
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

impl<'a> Fields<'a> {
    fn of(solved: &'a Solved, labels: &'a Labels, lists_solutions: bool) -> Self {
        let number = |value: Option<f64>| json_number(value.map(|value| labels.value(value)));
        let is_valid = solved.status != Status::NoValidSolution;
        let ranked = solved.solutions.iter().map(|own| Ranked {
            objective: number(own.objective()),
            solution: Named(own.bits(), labels),
        });
        Self {
            objective: number(solved.best.objective()),
            bound: number(solved.bound),
            offset: json_number(Some(labels.noted_offset())),
            proved_impossible: solved.is_impossible,
            conflict: solved.is_impossible.then(|| labels.row_names(&solved.conflict)),
            broken_rows: (!is_valid).then(|| labels.row_names(&solved.broken_rows)),
            recovered: solved.recovered,
            solution: is_valid.then_some(Named(solved.best.bits(), labels)),
            solutions: lists_solutions.then(|| ranked.collect()),
        }
    }
}

/// The solution as a CSV file, with one more column for each further one.
fn table(fields: &Fields) -> Vec<u8> {
    let mut rows = vec![vec!["variable".to_owned(), "value".to_owned()]];
    let best = fields.solution.iter().flat_map(Named::entries);
    rows.extend(best.map(|(name, value)| vec![name.into(), value.to_string()]));
    for (rank, further) in (1..).zip(fields.solutions.iter().flatten()).skip(1) {
        let values = further.solution.entries().map(|(_, value)| value.to_string());
        let cells = [format!("value_{rank}")].into_iter().chain(values);
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }
    to_csv(rows)
}

fn why_none(fields: &Fields) -> String {
    match (fields.conflict.as_deref(), fields.broken_rows.as_deref().unwrap_or_default()) {
        (Some([]), _) => "Proved impossible: no assignment meets all the constraints".into(),
        (Some(rows @ [_]), _) => format!("Proved impossible: no assignment meets {}", listed(rows)),
        (Some(rows), _) => format!("Proved impossible: {} cannot hold together", listed(rows)),
        (None, broken) => {
            let nearest = (!broken.is_empty())
                .then(|| format!(". The best assignment breaks {}", listed(broken)));
            format!(
                "No valid solution was found in the time; one may exist, so allow more with --time-limit{}",
                nearest.unwrap_or_default()
            )
        }
    }
}

/// Some constraints, as part of a sentence.
fn listed(rows: &[String]) -> String {
    let mut names: Vec<_> =
        rows.iter().take(MAX_ROWS).map(|name| format!("{:?}", excerpt(name))).collect();
    names.extend((rows.len() > MAX_ROWS).then(|| format!("{} more", rows.len() - MAX_ROWS)));
    match names.split_last() {
        Some((last, others @ [_, ..])) => {
            format!("the constraints {} and {last}", others.join(", "))
        }
        _ => format!("the constraint {}", names.concat()),
    }
}

/// The kinds of which there are any, each with its count.
fn counted(kinds: &[(&str, usize)]) -> Vec<String> {
    kinds.iter().filter(|kind| kind.1 > 0).map(|(kind, count)| format!("{kind}: {count}")).collect()
}

fn summary(
    solver: &Solver,
    solved: &Solved,
    result: &Fields,
    out: &mut dyn Write,
) -> io::Result<()> {
    let model = solver.model();
    let structure = solver.structure();
    let unit = if model.has_integers() { "Bits of the variables" } else { "Variables" };
    write!(out, "{unit}: {}, couplings: {}", model.variable_count(), model.coupling_count())?;
    let others = model.rows().len() + model.constraints().len() - structure.kept().len();
    let stated = counted(&[
        ("k-hot groups", structure.groups.len()),
        ("1-hot/k-hot matrices", structure.matrices.len()),
        ("other constraints", others),
        (
            "continuous variables and products that follow from them",
            dependents(model).map_or(0, |own| own.definitions.len()),
        ),
    ]);
    stated.iter().try_for_each(|count| write!(out, ", {count}"))?;
    if let Some(found) = solved.recovered {
        let counts = counted(&[
            ("k-hot groups", found.k_hot_groups),
            ("1-hot/k-hot matrices among them", found.matrices),
            ("at-most-one groups", found.at_most_one_groups),
            ("rows with slack bits", found.slack_rows),
            ("products of two bits", found.products),
        ]);
        write!(out, "\nFound as penalties in the matrix: {}", counts.join(", "))?;
    }
    let Some(solution @ Named(_, labels)) = result.solution else {
        return writeln!(out);
    };
    let sense = if labels.maximizes() { "maximized" } else { "minimized" };
    let proof = shell::proof(solved.status);
    writeln!(out, "\nObjective {} ({sense}, {proof})", result.objective)?;
    if solved.status != Status::Optimal && !result.bound.is_null() {
        writeln!(
            out,
            "No solution is {} {}",
            if labels.maximizes() { "above" } else { "below" },
            result.bound
        )?;
    }
    if let Some(all) = &result.solutions {
        let objectives: Vec<_> =
            all.iter().take(MAX_NAMES).map(|own| own.objective.to_string()).collect();
        let more = if all.len() > MAX_NAMES { " ..." } else { "" };
        writeln!(
            out,
            "Best distinct solutions found ({}): {}{more}",
            all.len(),
            objectives.join(", ")
        )?;
    }
    if labels.noted_offset() != 0.0 {
        let total = labels.value(solved.best.energy()) + labels.noted_offset();
        writeln!(out, "With the offset that the file notes: {total}")?;
    }
    let set = || solution.entries().filter(|(_, value)| *value != 0);
    let ones = set().count();
    let are_bits = set().all(|(_, value)| value == 1);
    write!(out, "Variables {} ({ones}):", if are_bits { "at 1" } else { "not at 0" })?;
    for (name, value) in set().take(MAX_NAMES) {
        let value = if are_bits { String::new() } else { format!("={value}") };
        write!(out, " {}{value}", printable(&excerpt(&name)))?;
    }
    writeln!(out, "{}", if ones > MAX_NAMES { " ... (--json or -o gives all)" } else { "" })
}
