//! `car-sequencing solve`.

use std::io::{self, Write};
use std::path::PathBuf;

use car_sequencing::{Method, Problem, Score, Settings, Solved};
use clap::Args;
use serde::Serialize;
use user_files::OutputFile;

use super::bounds::BoundFields;
use super::day::{Source, headline};
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags, one_of};

/// Find a good order of the day's cars
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  car-sequencing solve data/plant -o sequence.txt --report sequence.html
  car-sequencing solve data/plant --method star-relinking --time-limit 10 --json")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// How to search
    #[arg(long, value_name = "NAME", default_value_t = Method::Auto, value_parser = one_of(Method::ALL.iter().copied()))]
    method: Method,
    #[command(flatten)]
    search: SearchFlags,
    /// Write a page with the colors and each ratio's violations along the day
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
    /// Let auto use the paint shop solver to trade colors among cars with equal options
    #[arg(long)]
    recolor: bool,
    /// Do not use the paint shop solver; this is the default
    #[arg(long, conflicts_with = "recolor")]
    no_recolor: bool,
}

impl Flags {
    /// The name of the day's folder, or of its CSPLib file.
    fn title(&self) -> String {
        let files = Problem::files(&self.source.folder);
        let path = files[0].canonicalize().unwrap_or_else(|_| files[0].clone());
        let named = if files.len() > 1 { path.parent().unwrap_or(&path) } else { &path };
        named.file_name().unwrap_or_default().to_string_lossy().into()
    }
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct Fields<'a> {
    #[serde(flatten)]
    score: Score,
    objective: i64,
    /// The objective of the file's own order, if that order is valid.
    given_objective: Option<i64>,
    #[serde(flatten)]
    bounds: BoundFields,
    order: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<Vec<usize>>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let mut search = Search::start(&flags.search);
    let problem = flags.source.read()?;
    let inputs = &Problem::files(&flags.source.folder);
    let extensions = &["txt", "csv", "json"];
    let output =
        shell::destination(flags.search.output.as_ref(), inputs, "a sequence", extensions)?;
    let report = shell::destination(flags.report.as_ref(), inputs, "a report", &["html", "htm"])?;
    let files = Vec::from_iter(output.into_iter().chain(report));

    let mut settings = Settings::default();
    settings.method = flags.method;
    settings.seed = flags.search.seed;
    settings.threads = flags.search.run.threads;
    settings.recolor = flags.recolor;
    let solved = search.run(
        |value| format!("objective {value}"),
        |budget, observer| car_sequencing::solve(&problem, &settings, budget, observer),
    )??;

    let Solved { ref sequence, status, stop, iterations, evaluations, .. } = solved;
    let method = flags.method.to_string();
    let ending = Ending { method, status, stop, iterations, evaluations, reason: None };
    let fields = Fields {
        score: sequence.score(),
        objective: sequence.objective(),
        given_objective: problem.given().ok().map(|given| given.objective()),
        bounds: BoundFields::new(&solved.bounds),
        order: sequence.order().iter().map(|&car| problem.ident(car)).collect(),
        classes: sequence.order().iter().map(|&car| problem.class(car)).collect(),
    };
    let write = |file: &OutputFile| match file.extension().as_str() {
        "txt" | "csv" => sequence.write(&problem, file),
        _ => solved.write_report(&problem, &flags.title(), file),
    };
    search.finish(&ending, fields, &files, write, |out| summary(&problem, &solved, out))
}

fn summary(problem: &Problem, solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let proof = shell::proof(solved.status);
    let found = headline(problem, &solved.sequence);
    writeln!(out, "{} cars, {found} ({proof})", problem.car_count())?;
    match problem.given() {
        Ok(given) => writeln!(out, "As given, {}", headline(problem, &given))?,
        Err(reason) => writeln!(out, "As given, not valid: {reason}")?,
    }
    for &criterion in problem.criteria() {
        writeln!(out, "Lower bound on {criterion}: {}", solved.bounds.statement(criterion))?;
    }
    Ok(())
}
