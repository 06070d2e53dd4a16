//! `qubo solve`.

use std::io::{self, Write};

use clap::Args;
use qubo_core::{Row, Status, Variable, Weight};
use qubo_io::Labels;
use qubo_solver::{Method, Settings, Solved, Solver};
use serde::{Serialize, Serializer};
use serde_json::Value;
use user_files::{FileError, excerpt, printable};

use super::ModelFlags;
use crate::shell::{self, Common, Exit, SearchFlags, json_number, one_of};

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
struct SolveResult<'a> {
    #[serde(flatten)]
    common: Common,
    objective: Value,
    offset: Value,
    proved_impossible: bool,
    /// Why there is no solution.
    reason: Option<String>,
    solution: Option<Named<'a>>,
}

/// A solution with its variables' names.
#[derive(Clone, Copy)]
struct Named<'a>(&'a [bool], &'a Labels);

impl Named<'_> {
    fn entries(&self) -> impl Iterator<Item = (std::borrow::Cow<'_, str>, u8)> {
        self.0
            .iter()
            .enumerate()
            .map(|(index, &bit)| (self.1.variable(Variable::new(index)), u8::from(bit)))
    }
}

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries())
    }
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let (budget, source) = (flags.search.budget(), &flags.model.file);
    let destination = |path| {
        shell::destination(path, std::slice::from_ref(source), "a solution", &["json", "csv"])
    };
    let output = flags.search.output.as_deref().map(destination).transpose()?;
    let (model, labels) = flags.model.read()?;
    let hopeless =
        model.rows().iter().position(Row::is_out_of_reach).map(|row| excerpt(&labels.row(row)));
    let solver = match flags.penalty.map(|weight| weight.resolve(|| model.weights())) {
        Some(weight) => model.penalized(weight).map(Solver::with_penalties),
        None => Solver::new(model),
    };
    let solver = solver.map_err(|error| FileError::new(source, error))?;
    let mut settings = Settings::default();
    (settings.method, settings.seed, settings.threads) =
        (flags.method, flags.search.seed, flags.search.threads.map(usize::from));

    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    tracing::info!(variables = solver.model().variable_count(), method = %flags.method, "searching");
    let show = |value| format!("objective {}", labels.value(value));
    let solved =
        shell::with_progress(&budget, show, |observer| solver.solve(&settings, &budget, observer))?;
    let objective = solved.best.objective().map(|objective| labels.value(objective));
    let result = SolveResult {
        common: Common::new(
            flags.method,
            settings.seed,
            solved.status,
            solved.stop,
            [solved.iterations, solved.evaluations],
            &budget,
        ),
        objective: json_number(objective),
        offset: json_number(Some(labels.noted_offset())),
        proved_impossible: solved.is_impossible,
        reason: objective.is_none().then(|| why_none(&solved, hopeless)),
        solution: objective.map(|_| Named(solved.best.bits(), &labels)),
    };

    // The result is printed even if the file cannot be written, so that the search is not lost.
    let written = output.zip(result.solution).map_or(Ok(()), |(file, solution)| {
        file.write(|out| match file.extension().as_str() {
            "json" => shell::write_json(&result, out),
            _ => {
                let rows = solution.entries().map(|(name, bit)| vec![name.into(), bit.to_string()]);
                out.write_all(&paintshop_io::to_csv(
                    [vec!["variable".into(), "value".into()]].into_iter().chain(rows),
                ))
            }
        })
    });
    if flags.search.json {
        shell::print(|out| shell::write_json(&result, out))?;
        result.reason.iter().for_each(shell::tell);
    } else {
        shell::print(|out| summary(&solver, &solved, &result, out))?;
        result.common.tell_time();
    }
    written?;
    Ok(Exit::after_search(objective.is_some(), &interrupt))
}

fn why_none(solved: &Solved, hopeless: Option<String>) -> String {
    match hopeless {
        Some(row) => format!("Proved impossible: no assignment meets the constraint {row:?}"),
        None if solved.is_impossible => "Proved impossible: no assignment meets all the constraints".into(),
        None => "No valid solution was found in the time; one may exist, so allow more with --time-limit".into(),
    }
}

fn summary(
    solver: &Solver,
    solved: &Solved,
    result: &SolveResult,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (model, structure) = (solver.model(), solver.structure());
    write!(out, "Variables: {}, couplings: {}", model.variable_count(), model.coupling_count())?;
    for (kind, count) in [
        ("k-hot groups", structure.groups.len()),
        ("1-hot/k-hot matrices", structure.matrices.len()),
        (
            "other constraints",
            model.rows().len() + model.constraints().len() - structure.kept().len(),
        ),
    ] {
        if count > 0 {
            write!(out, ", {kind}: {count}")?;
        }
    }
    let Some(solution @ Named(_, labels)) = result.solution else {
        return writeln!(out, "\n{}", result.reason.as_deref().unwrap_or_default());
    };
    let sense = if labels.maximizes() { "maximized" } else { "minimized" };
    let proof =
        if solved.status == Status::Optimal { "proved optimal" } else { "not proved optimal" };
    writeln!(out, "\nObjective {} ({sense}, {proof})", result.objective)?;
    if labels.noted_offset() != 0.0 {
        writeln!(
            out,
            "With the offset that the file notes: {}",
            labels.value(solved.best.energy()) + labels.noted_offset()
        )?;
    }
    let ones = solution.0.iter().filter(|&&bit| bit).count();
    write!(out, "Variables at 1 ({ones}):")?;
    for (name, _) in solution.entries().filter(|&(_, bit)| bit == 1).take(MAX_NAMES) {
        write!(out, " {}", printable(&excerpt(&name)))?;
    }
    writeln!(out, "{}", if ones > MAX_NAMES { " ... (--json or -o gives all)" } else { "" })
}
