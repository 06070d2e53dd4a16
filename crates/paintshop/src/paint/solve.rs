//! Reads a day, solves it, and writes and prints the result.

use std::path::Path;

use clap::Args;
use paintshop_io::{Day, FileError, OutputFile};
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
    day: DayFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(super) fn run(
    flags: &Flags,
    mut settings: Settings,
    method: impl FnOnce(&Instance) -> Method,
) -> anyhow::Result<Exit> {
    let budget = flags.search.budget();
    let output =
        flags.search.output.as_deref().map(|path| plan_file(path, &flags.day.file)).transpose()?;
    let day = flags.day.read()?;
    let instance = &*flags.day.problem(&day)?;
    settings.method = method(instance);
    settings.seed = flags.search.seed;
    settings.threads = flags.search.threads.map(usize::from);

    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    tracing::info!(cars = instance.car_count(), method = %settings.method, "searching");
    let solved = shell::with_progress(&budget, "switches", |observer| {
        paintshop_solver::solve(instance, &settings, &budget, observer)
    });
    let solved = solved.map_err(|error| match error {
        SolveError::Formulation(_) => flags.day.error(error).into(),
        _ => anyhow::Error::from(error),
    })?;
    let result = SolveResult::new(instance, &settings, &solved, budget.elapsed());

    // The result is printed even if its file cannot be written, so that the search is not lost.
    let written = match (&output, &solved.plan) {
        (Some(file), Some(_)) if file.extension() == "json" => {
            file.write(|out| shell::write_json(&result, out))
        }
        (Some(file), Some(plan)) => day.write_plan(instance, plan, file),
        _ => Ok(()),
    };
    if flags.search.json {
        shell::print(|out| shell::write_json(&result, out))?;
    } else {
        shell::print(|out| summary::write(instance, &solved, out))?;
        shell::tell(format_args!(
            "{} took {:.2} s (stop: {})",
            settings.method, result.elapsed_seconds, solved.stop
        ));
    }
    written?;
    Ok(match solved.plan {
        _ if interrupt.is_raised() => Exit::Interrupted,
        Some(_) => Exit::Success,
        None => Exit::Invalid,
    })
}

fn plan_file(path: &Path, input: &Path) -> Result<OutputFile, FileError> {
    let file = OutputFile::new(path, &[input])?;
    if file.extension() != "json" && !Day::PLAN_EXTENSIONS.contains(&file.extension().as_str()) {
        let cause = format!("a plan is written as .json or .{}", Day::PLAN_EXTENSIONS.join(", ."));
        return Err(FileError::new(path, cause));
    }
    Ok(file)
}
