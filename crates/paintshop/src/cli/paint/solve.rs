//! Reads a day, solves it, and writes and prints the result.

use std::path::PathBuf;

use clap::Args;
use paintshop_io::Day;
use paintshop_model::Instance;
use paintshop_result::{Fields, summary};
use paintshop_solver::{Method, Settings};
use user_files::internal::is_same_output;

use super::day::DayFlags;
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags};

#[derive(Args, Debug)]
#[group(skip)]
pub(super) struct Flags {
    #[command(flatten)]
    search: SearchFlags,
    /// Write a page that shows the line before and after
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
    /// Write each step of the buffer's conveyor: store this body in that lane, or release it
    #[arg(long, value_name = "FILE.csv", help_heading = "Buffer before the booth")]
    buffer_moves: Option<PathBuf>,
    #[command(flatten)]
    day: DayFlags,
}

pub(super) fn run(
    flags: &Flags,
    mut settings: Settings,
    method: impl FnOnce(&Instance) -> Method,
) -> anyhow::Result<Exit> {
    let mut search = Search::start(&flags.search);
    let inputs = &flags.day.inputs();
    let plan_extensions = &[&["json"], Day::PLAN_EXTENSIONS].concat();
    let output =
        shell::destination(flags.search.output.as_ref(), inputs, "a plan", plan_extensions)?;
    let report = shell::destination(flags.report.as_ref(), inputs, "a report", &["html", "htm"])?;
    let steps = flags.buffer_moves.clone().or_else(|| flags.day.buffer_moves());
    let steps =
        shell::destination(steps.as_ref(), inputs, "a list of the buffer's moves", &["csv"])?;
    if let Some((steps, output)) = steps.as_ref().zip(output.as_ref()) {
        anyhow::ensure!(!is_same_output(steps, output), "-o and --buffer-moves name the same file");
    }
    let mut loaded = flags.day.load()?;
    anyhow::ensure!(
        steps.is_none() || loaded.instance.buffer().is_some(),
        "--buffer-moves needs a buffer; --buffer names one"
    );
    let instance = &loaded.instance;
    let problem = loaded.problem();
    settings.method = method(instance);
    settings.coats = loaded.coat.into();
    settings.seed = flags.search.seed;
    settings.threads = flags.search.run.threads;

    tracing::info!(cars = instance.car_count(), method = %settings.method, "searching");
    let unit = if problem.is_priced() { "in cost" } else { "switches" };
    let solved = search.run(
        |value| format!("{value} {unit}"),
        |budget, observer| paintshop_solver::solve(instance, &settings, budget, observer),
    )?;
    let solved = solved.map_err(|error| flags.day.solve_error(error))?;

    let ending = Ending {
        method: settings.method.to_string(),
        status: solved.status(),
        stop: solved.stop,
        iterations: solved.iterations,
        evaluations: solved.evaluations,
        reason: solved.plan.is_none().then(|| summary::why_no_plan(&loaded, &solved).to_string()),
    };
    // The list is written first, so that the result can have the notes on how it was written.
    let mut written = Ok(());
    if let Some((plan, file)) = solved.plan.as_ref().zip(output.as_ref())
        && file.extension() != "json"
    {
        written = loaded.write_plan(plan, file).map(|notes| {
            shell::tell_diagnostics(&notes);
            loaded.notes.extend(notes);
        });
    }
    let title = flags.day.title();
    search.finish(
        &ending,
        Fields::new(&loaded, &solved),
        &Vec::from_iter(output.into_iter().chain(report).chain(steps.clone())),
        |file| match &solved.plan {
            Some(plan) if file.extension().starts_with("htm") => {
                loaded.day.write_report(&title, loaded.problem(), plan, solved.lower_bound, file)
            }
            Some(plan) if steps.as_ref().is_some_and(|steps| steps.path() == file.path()) => {
                loaded.day.write_buffer_moves(loaded.problem(), plan, file)
            }
            _ => written.clone(),
        },
        |out| summary::write(&loaded, &solved, out),
    )
}
