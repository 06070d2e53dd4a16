//! `qubo solve`.

use std::io::{self, Write};

use clap::Args;
use qubo_core::{Row, Weight};
use qubo_io::Labels;
use qubo_solver::{Method, Recovered, Settings, Solved, Solver};
use serde::{Serialize, Serializer};
use serde_json::Value;
use user_files::internal::table::to_csv;
use user_files::internal::{FileError, excerpt, printable};

use super::flags::ModelFlags;
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags, json_number, one_of};

/// The summary names at most this many variables.
const MAX_NAMES: usize = 40;

/// Find a good solution of a model
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  qubo solve model.lp --time-limit 5 -o solution.csv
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
    #[command(flatten)]
    search: SearchFlags,
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct Fields<'a> {
    objective: Value,
    offset: Value,
    proved_impossible: bool,
    recovered: Option<Recovered>,
    solution: Option<Named<'a>>,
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

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let mut search = Search::start(&flags.search);
    let source = &flags.model.file;
    let inputs = std::slice::from_ref(source);
    let output =
        shell::destination(flags.search.output.as_ref(), inputs, "a solution", &["json", "csv"])?;
    let (model, labels) = flags.model.read()?;
    let unreachable_row =
        model.rows().iter().position(Row::is_out_of_reach).map(|row| excerpt(&labels.row(row)));
    let solver = match flags.penalty.map(|weight| weight.resolve(|| model.weights())) {
        Some(weight) => model.penalized(weight).map(Solver::with_penalties),
        None => Solver::new(model),
    };
    let solver = solver.map_err(|error| FileError::new(source, error))?;
    let mut settings = Settings::default();
    settings.method = flags.method;
    settings.seed = flags.search.seed;
    settings.threads = flags.search.run.threads;

    tracing::info!(variables = solver.model().variable_count(), method = %flags.method, "searching");
    let show = |value| format!("objective {}", labels.value(value));
    let solved =
        search.run(show, |budget, observer| solver.solve(&settings, budget, observer))??;

    let objective = solved.best.objective().map(|objective| labels.value(objective));
    let Solved { status, stop, iterations, evaluations, .. } = solved;
    let method = flags.method.to_string();
    let reason = objective.is_none().then(|| why_none(&solved, unreachable_row));
    let ending = Ending { method, status, stop, iterations, evaluations, reason };
    let solution = Named(solved.best.bits(), &labels);
    let fields = &Fields {
        objective: json_number(objective),
        offset: json_number(Some(labels.noted_offset())),
        proved_impossible: solved.is_impossible,
        recovered: solved.recovered,
        solution: objective.map(|_| solution),
    };
    let table = || {
        let rows = solution.entries().map(|(name, value)| vec![name.into(), value.to_string()]);
        to_csv([vec!["variable".into(), "value".into()]].into_iter().chain(rows))
    };
    search.finish(
        &ending,
        fields,
        output.as_slice(),
        |file| file.write(|out| out.write_all(&table())),
        |out| summary(&solver, &solved, fields, out),
    )
}

fn why_none(solved: &Solved, unreachable_row: Option<String>) -> String {
    match unreachable_row {
        Some(row) => format!("Proved impossible: no assignment meets the constraint {row:?}"),
        None if solved.is_impossible => "Proved impossible: no assignment meets all the constraints".into(),
        None => "No valid solution was found in the time; one may exist, so allow more with --time-limit".into(),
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
    ]);
    stated.iter().try_for_each(|count| write!(out, ", {count}"))?;
    if let Some(found) = solved.recovered {
        let counts = counted(&[
            ("k-hot groups", found.k_hot_groups),
            ("1-hot/k-hot matrices among them", found.matrices),
            ("at-most-one groups", found.at_most_one_groups),
            ("rows with slack bits", found.slack_rows),
        ]);
        write!(out, "\nFound as penalties in the matrix: {}", counts.join(", "))?;
    }
    let Some(solution @ Named(_, labels)) = result.solution else {
        return writeln!(out);
    };
    let sense = if labels.maximizes() { "maximized" } else { "minimized" };
    let proof = shell::proof(solved.status);
    writeln!(out, "\nObjective {} ({sense}, {proof})", result.objective)?;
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
