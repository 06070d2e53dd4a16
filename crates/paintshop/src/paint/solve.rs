//! Reads a day, solves it, and writes and prints the result.

use std::path::PathBuf;

use clap::Args;
use paintshop_io::Day;
use paintshop_model::Instance;
use paintshop_solver::{Method, Settings, SolveError};

use super::day::DayFlags;
use super::result::SolveResult;
use super::summary;
use crate::shell::{self, Exit, SearchFlags};

#[derive(Args, Debug)]
#[group(skip)]
pub(super) struct Flags {
    #[command(flatten)]
    search: SearchFlags,
    /// Write a page that shows the line before and after
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    day: DayFlags,
}

pub(super) fn run(
    flags: &Flags,
    mut settings: Settings,
    method: impl FnOnce(&Instance) -> Method,
) -> anyhow::Result<Exit> {
    let budget = flags.search.budget();
    let inputs = flags.day.inputs();
    let plan_extensions = [&["json"], Day::PLAN_EXTENSIONS].concat();
    let output = flags
        .search
        .output
        .as_deref()
        .map(|path| shell::destination(path, &inputs, "a plan", &plan_extensions))
        .transpose()?;
    let report = flags
        .report
        .as_deref()
        .map(|path| shell::destination(path, &inputs, "a report", &["html", "htm"]))
        .transpose()?;
    let loaded = flags.day.load()?;
    let (instance, problem) = (&loaded.instance, loaded.problem());
    (settings.method, settings.coats) = (method(instance), loaded.coats);
    (settings.seed, settings.threads) = (flags.search.seed, flags.search.threads.map(usize::from));

    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    tracing::info!(cars = instance.car_count(), method = %settings.method, "searching");
    let unit = if problem.has_costs() { "in cost" } else { "switches" };
    let solved = shell::with_progress(
        &budget,
        |value| format!("{value} {unit}"),
        |observer| paintshop_solver::solve(instance, &settings, &budget, observer),
    );
    let solved = solved.map_err(|error| match error {
        SolveError::Formulation(_) | SolveError::Rule { .. } => flags.day.error(error).into(),
        _ => anyhow::Error::from(error),
    })?;
    let result = SolveResult::new(&loaded, &settings, &solved, &budget);

    // The result is printed even if a file cannot be written, so that the search is not lost.
    let written = solved.plan.as_ref().map_or(Ok(()), |plan| {
        let plan_written = output.map_or(Ok(()), |file| match file.extension().as_str() {
            "json" => file.write(|out| shell::write_json(&result, out)),
            _ => loaded.day.write_plan(problem, plan, &file),
        });
        let title = flags
            .day
            .file
            .file_name()
            .filter(|&name| name != "-")
            .map_or("the day".into(), |name| name.to_string_lossy());
        plan_written.and(report.map_or(Ok(()), |file| {
            loaded.day.write_report(&title, problem, plan, solved.lower_bound, &file)
        }))
    });
    if flags.search.json {
        shell::print(|out| shell::write_json(&result, out))?;
        result.reason.iter().for_each(shell::tell);
    } else {
        shell::print(|out| summary::write(&loaded, &solved, out))?;
        result.common.tell_time();
    }
    written?;
    Ok(Exit::after_search(solved.plan.is_some(), &interrupt))
}
