//! What every solver command does around its search: the clock, Ctrl-C, the progress bar and the result.

use std::io::{self, Write};

use qubo_core::{Budget, Observer, Status, Stop};
use serde::Serialize;
use user_files::{FileError, OutputFile};

use super::progress::with_progress;
use super::{Exit, SearchFlags, catch_interrupt, print, tell, write_json};

/// One run of a solver command, from its start to its printed result.
pub(crate) struct Search<'a> {
    flags: &'a SearchFlags,
    budget: Budget,
    /// The seconds from the start to the end of the search.
    elapsed_seconds: f64,
}

/// How a search ended.
pub(crate) struct Ending {
    pub(crate) method: String,
    pub(crate) status: Status,
    pub(crate) stop: Stop,
    pub(crate) iterations: u64,
    pub(crate) evaluations: u64,
    /// Why there is no solution.
    pub(crate) reason: Option<String>,
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct SolveResult<'a, T> {
    version: u32,
    status: String,
    method: &'a str,
    seed: u64,
    stop: String,
    elapsed_seconds: f64,
    iterations: u64,
    evaluations: u64,
    reason: Option<&'a str>,
    #[serde(flatten)]
    fields: T,
}

impl<'a> Search<'a> {
    /// Starts the clock, so that reading the input counts.
    pub(crate) fn start(flags: &'a SearchFlags) -> Self {
        let mut budget = flags.run.budget();
        if let Some(iterations) = flags.iterations {
            budget = budget.with_iterations(iterations);
        }
        Self { flags, budget, elapsed_seconds: 0.0 }
    }

    /// Runs `search`, and shows its best value, formatted by `show`. From here on Ctrl-C ends the search
    /// and not the process.
    pub(crate) fn run<T>(
        &mut self,
        show: impl Fn(f64) -> String + Sync,
        search: impl FnOnce(&Budget, Observer) -> T,
    ) -> anyhow::Result<T> {
        self.budget = self.budget.clone().with_interrupt(catch_interrupt()?);
        let result = with_progress(&self.budget, show, |observer| search(&self.budget, observer));
        self.elapsed_seconds = self.budget.elapsed().as_secs_f64();
        Ok(result)
    }

    /// If there is a solution, writes the `files`: a .json as the result with these `fields`, and any
    /// other by `write`. Prints the result even if that fails, so that the search is not lost.
    pub(crate) fn finish(
        self,
        ending: &Ending,
        fields: impl Serialize,
        files: &[OutputFile],
        write: impl Fn(&OutputFile) -> Result<(), FileError>,
        summary: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> anyhow::Result<Exit> {
        let result = SolveResult {
            version: 1,
            status: ending.status.to_string(),
            method: &ending.method,
            seed: self.flags.seed,
            stop: ending.stop.to_string(),
            elapsed_seconds: self.elapsed_seconds,
            iterations: ending.iterations,
            evaluations: ending.evaluations,
            reason: ending.reason.as_deref(),
            fields,
        };
        let is_valid = ending.status != Status::NoValidSolution;
        let files = if is_valid { files } else { &[] };
        // Every file is tried, even after one has failed.
        let written = Vec::from_iter(files.iter().map(|file| match file.extension().as_str() {
            "json" => file.write(|out| write_json(&result, out)),
            _ => write(file),
        }));
        if self.flags.run.json {
            print(|out| write_json(&result, out))?;
            if let Some(reason) = result.reason {
                tell(reason);
            }
        } else {
            print(|out| {
                summary(out)?;
                result.reason.map_or(Ok(()), |reason| writeln!(out, "{reason}"))
            })?;
            let SolveResult { method, elapsed_seconds, stop, .. } = &result;
            tell(format_args!("{method} took {elapsed_seconds:.2} s (stop: {stop})"));
        }
        written.into_iter().collect::<Result<(), _>>()?;
        Ok(Exit::after_search(is_valid, self.budget.interrupt()))
    }
}

/// The words in which a summary says whether a valid solution is proved optimal.
pub(crate) fn proof(status: Status) -> &'static str {
    if status == Status::Optimal { "proved optimal" } else { "not proved optimal" }
}
