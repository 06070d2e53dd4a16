//! `car-sequencing solve`.

use std::io::{self, Write};
use std::path::PathBuf;

use car_sequencing::{Method, Problem, Score, Settings, Solved};
use clap::Args;
use qubo_core::Status;
use serde::Serialize;
use user_files::{FileError, OutputFile};

use super::bounds::Stated;
use super::{Source, headline};
use crate::shell::{self, Common, Exit, SearchFlags, one_of};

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
    /// Do not use the paint shop solver inside auto
    #[arg(long)]
    no_recolor: bool,
}

impl Flags {
    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.method, settings.seed) = (self.method, self.search.seed);
        (settings.threads, settings.recolor) =
            (self.search.threads.map(usize::from), !self.no_recolor);
        settings
    }

    /// The files to write, checked before the search.
    fn destinations(&self) -> Result<Vec<OutputFile>, FileError> {
        let inputs = &Problem::files(&self.source.folder);
        let output =
            self.search.output.iter().map(|path| {
                shell::destination(path, inputs, "a sequence", &["txt", "csv", "json"])
            });
        output
            .chain(
                self.report
                    .iter()
                    .map(|path| shell::destination(path, inputs, "the page", &["html", "htm"])),
            )
            .collect()
    }

    /// The name of the day's folder, or of its CSPLib file.
    fn title(&self) -> String {
        let files = Problem::files(&self.source.folder);
        let path = files[0].canonicalize().unwrap_or_else(|_| files[0].clone());
        let named = path.parent().filter(|_| files.len() > 1).unwrap_or(&path);
        named.file_name().unwrap_or_default().to_string_lossy().into()
    }
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct SolveResult<'a> {
    #[serde(flatten)]
    common: Common,
    #[serde(flatten)]
    score: Score,
    objective: i64,
    /// Of the file's own order, if that is valid.
    given_objective: Option<i64>,
    #[serde(flatten)]
    bounds: Stated,
    order: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<Vec<usize>>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let (budget, settings) = (flags.search.budget(), flags.settings());
    let (problem, files) = (flags.source.read()?, flags.destinations()?);
    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    let solved = shell::with_progress(
        &budget,
        |value| format!("objective {value}"),
        |observer| car_sequencing::solve(&problem, &settings, &budget, observer),
    )?;
    let (Solved { sequence, status, stop, .. }, work) =
        (&solved, [solved.iterations, solved.evaluations]);
    let result = SolveResult {
        common: Common::new(flags.method, settings.seed, *status, *stop, work, &budget),
        score: sequence.score(),
        objective: sequence.objective(),
        given_objective: problem.given().ok().map(|given| given.objective()),
        bounds: Stated::new(&solved.bounds),
        order: sequence.order().iter().map(|&car| problem.ident(car)).collect(),
        classes: sequence.order().iter().map(|&car| problem.class(car)).collect(),
    };

    // The result is printed even if a file cannot be written, so that the search is not lost.
    let written = files.iter().try_for_each(|file| match file.extension().as_str() {
        "json" => file.write(|out| shell::write_json(&result, out)),
        "txt" | "csv" => sequence.write(&problem, file),
        _ => solved.write_report(&problem, &flags.title(), file),
    });
    if flags.search.json {
        shell::print(|out| shell::write_json(&result, out))?;
    } else {
        shell::print(|out| summary(&problem, &solved, out))?;
        result.common.tell_time();
    }
    written?;
    Ok(Exit::after_search(true, &interrupt))
}

fn summary(problem: &Problem, solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let proof =
        if solved.status == Status::Optimal { "proved optimal" } else { "not proved optimal" };
    writeln!(
        out,
        "{} cars, {} ({proof})",
        problem.car_count(),
        headline(problem, &solved.sequence)
    )?;
    match problem.given() {
        Ok(given) => writeln!(out, "As given, {}", headline(problem, &given))?,
        Err(reason) => writeln!(out, "As given, not valid: {reason}")?,
    }
    for &criterion in problem.criteria() {
        writeln!(out, "Lower bound on {criterion}: {}", solved.bounds.statement(criterion))?;
    }
    Ok(())
}
