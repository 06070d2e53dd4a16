//! Runs a search without the GIL, and ends it on Ctrl-C.

use std::fmt::Display;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qubo_core::{Budget, Observer};

/// How often the calling thread checks for Ctrl-C and for a better objective.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// The keywords that every search takes.
#[derive(FromPyObject)]
pub(crate) struct Search {
    method: String,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    target: Option<f64>,
    /// The function to call with each better objective.
    report: Option<Py<PyAny>>,
    /// The colors of a paint plan to start from.
    pub(crate) start: Option<Vec<String>>,
    /// The order in each place of that plan, if it is known.
    pub(crate) start_source: Option<Vec<usize>>,
    /// Its bodies and their lanes, if it is a plan for a buffer.
    pub(crate) start_schedule: Option<(Vec<usize>, Vec<usize>)>,
    /// The function to call with each better paint plan, as JSON.
    pub(crate) report_plan: Option<Py<PyAny>>,
}

/// What the searching thread is given.
pub(crate) struct Context<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) observer: Observer<'a>,
    /// Sends plans as JSON to the calling thread. Dropping it tells that thread that the work has ended.
    pub(crate) plans: Sender<String>,
}

impl Search {
    /// The method that the user named, out of `methods`.
    pub(crate) fn method<T: Display>(&self, methods: impl Iterator<Item = T>) -> PyResult<T> {
        user_files::internal::named("method", &self.method, methods).map_err(value_error)
    }

    /// Runs `work` on a thread of its own, while this one watches for signals and calls the user's
    /// functions. If either raises an exception, the search is interrupted and the exception returned.
    pub(crate) fn run<T: Send>(
        &self,
        python: Python,
        work: impl FnOnce(&Context) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let mut budget = Budget::start();
        if let Some(seconds) = self.time_limit {
            budget =
                budget.with_time_limit(Duration::try_from_secs_f64(seconds).map_err(value_error)?);
        }
        if let Some(iterations) = self.iterations {
            budget = budget.with_iterations(iterations);
        }
        if let Some(target) = self.target {
            budget = budget.with_target(target);
        }
        let best = Mutex::new(f64::INFINITY);
        let observer = |objective: f64| {
            if let Ok(mut best) = best.lock() {
                *best = best.min(objective);
            }
        };
        let mut reported = f64::INFINITY;
        let mut call_back = |python: Python, plan: Option<String>| {
            if let (Some(report_plan), Some(plan)) = (&self.report_plan, plan) {
                report_plan.call1(python, (plan,))?;
            }
            let best = best.lock().map_or(reported, |best| *best);
            if let Some(report) = &self.report
                && best < reported
            {
                reported = best;
                report.call1(python, (best,))?;
            }
            python.check_signals()
        };
        python.detach(|| {
            std::thread::scope(|scope| {
                let (plans, received) = mpsc::channel();
                let context = Context { budget: &budget, observer: &observer, plans };
                let worker = scope.spawn(move || work(&context));
                loop {
                    let plan = received.recv_timeout(POLL_INTERVAL);
                    let has_ended = plan == Err(RecvTimeoutError::Disconnected);
                    Python::attach(|python| call_back(python, plan.ok()))
                        .inspect_err(|_| budget.interrupt().raise())?;
                    if has_ended {
                        return worker
                            .join()
                            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                    }
                }
            })
        })
    }
}

pub(crate) fn value_error(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
