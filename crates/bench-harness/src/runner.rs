//! Makes runs, and appends a record as each one finishes.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::Context;
use search_core::Interrupt;
use search_core::internal::on_plain_threads;

use crate::grid::{Grid, Run};
use crate::progress::Progress;
use crate::provenance;
use crate::record::{Record, VERSION};
use crate::store::Writer;

/// Of improvements closer in time than this ratio, a trace keeps the last.
const TRACE_RESOLUTION: f64 = 1.1;

pub(crate) struct Runner<'a> {
    pub(crate) grid: &'a Grid,
    pub(crate) commit: String,
    /// How many runs go on at once.
    pub(crate) jobs: usize,
}

impl Runner<'_> {
    /// Makes the runs until Ctrl-C or SIGTERM. A run that is cut short leaves no record.
    pub(crate) fn run_all(&self, runs: &[Run], writer: Writer) -> anyhow::Result<Ending> {
        let interrupt = Interrupt::default();
        let raised = interrupt.clone();
        ctrlc::set_handler(move || raised.raise())?;
        let machine = provenance::machine();
        let output = Mutex::new((writer, Progress::new(runs, self.jobs)));
        let work = |run: &Run| {
            let record = self.run_one(run, &machine, &interrupt)?;
            if !interrupt.is_raised() {
                let (writer, progress) = &mut *lock(&output);
                writer.append(&record)?;
                progress.finish(run);
            }
            anyhow::Ok(())
        };
        // An error in one job stops the others.
        let results = on_plain_threads(runs.len(), self.jobs, |number| {
            if interrupt.is_raised() {
                return Ok(());
            }
            work(&runs[number]).inspect_err(|_| interrupt.raise())
        });
        results.into_iter().collect::<anyhow::Result<()>>()?;
        Ok(if interrupt.is_raised() { Ending::Interrupted } else { Ending::Complete })
    }

    fn run_one(&self, run: &Run, machine: &str, interrupt: &Interrupt) -> anyhow::Result<Record> {
        let protocol = &self.grid.setup.protocol;
        let budget = run.case.budget(run.method).with_context(|| run.describe())?;
        let budget = budget.with_interrupt(interrupt.clone());
        let trace = Mutex::new(Vec::new());
        let observer = |value| add_to_trace(&mut lock(&trace), budget.elapsed(), value);
        let result = (run.case.solve)(run.method, run.seed, &budget, &observer);
        let mut result = result.with_context(|| run.describe())?;
        result.elapsed_seconds = budget.elapsed().as_secs_f64();
        Ok(Record {
            version: VERSION,
            instance: run.case.facts.clone(),
            method: run.method.to_string(),
            seed: run.seed,
            threads: protocol.threads,
            jobs: self.jobs,
            time_limit: run.case.seconds,
            result,
            trace: std::mem::take(&mut lock(&trace)),
            commit: self.commit.clone(),
            machine: machine.into(),
            experiment: self.grid.experiment.clone(),
        })
    }
}

/// Adds a value to the trace if it is the best so far.
fn add_to_trace(trace: &mut Vec<(f64, f64)>, elapsed: Duration, value: f64) {
    if trace.last().is_some_and(|&(_, best)| best <= value) {
        return;
    }
    let seconds = (elapsed.as_micros() + 1) as f64 / 1e6;
    let slot = |seconds: f64| seconds.log(TRACE_RESOLUTION).floor();
    trace.pop_if(|(last, _)| slot(*last) == slot(seconds));
    trace.push((seconds, value));
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether all runs were made.
#[derive(PartialEq)]
pub(crate) enum Ending {
    Complete,
    Interrupted,
}
