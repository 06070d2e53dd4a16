//! Runs a search without the GIL, and ends it on Ctrl-C.

use std::fmt::Display;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qubo_core::{Budget, Observer};

/// The keywords that every search takes.
#[derive(FromPyObject)]
pub(crate) struct Search {
    method: String,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    target: Option<f64>,
    /// Takes the best objective so far.
    report: Option<Py<PyAny>>,
}

impl Search {
    /// The one of `methods` that is asked for.
    pub(crate) fn method<T: Display>(&self, methods: impl Iterator<Item = T>) -> PyResult<T> {
        user_files::named("method", &self.method, methods).map_err(refusal)
    }

    /// Runs `work` on a thread of its own, while this one watches for signals and reports progress.
    pub(crate) fn run<T: Send>(
        &self,
        python: Python,
        work: impl FnOnce(&Budget, Observer) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let mut budget = Budget::start();
        if let Some(seconds) = self.time_limit {
            budget = budget.with_time_limit(Duration::try_from_secs_f64(seconds).map_err(refusal)?);
        }
        if let Some(iterations) = self.iterations {
            budget = budget.with_iterations(iterations);
        }
        let budget = &self.target.map_or(budget.clone(), |target| budget.with_target(target));
        let (best, mut told) = (&Mutex::new(f64::INFINITY), f64::INFINITY);
        let observer = &|objective: f64| {
            best.lock().into_iter().for_each(|mut best| *best = best.min(objective))
        };
        let mut watch = |python: Python| {
            let best = best.lock().map_or(told, |best| *best);
            if let Some(report) = self.report.as_ref().filter(|_| best < told) {
                told = best;
                report.call1(python, (best,))?;
            }
            python.check_signals()
        };
        python.detach(|| {
            std::thread::scope(|scope| {
                let (running, ended) = mpsc::channel::<()>();
                let worker = scope.spawn(move || {
                    let _running = running;
                    work(budget, observer)
                });
                while ended.recv_timeout(Duration::from_millis(20))
                    == Err(RecvTimeoutError::Timeout)
                {
                    Python::attach(&mut watch).inspect_err(|_| budget.interrupt().raise())?;
                }
                Python::attach(watch)?;
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }
}

pub(crate) fn refusal(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
