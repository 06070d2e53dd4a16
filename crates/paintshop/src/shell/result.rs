//! The fields of every JSON result. Scripts rely on these names: add to them, never rename one.

use std::fmt::Display;

use qubo_core::{Budget, Status, Stop};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Common {
    version: u32,
    status: String,
    method: String,
    seed: u64,
    stop: String,
    elapsed_seconds: f64,
    iterations: u64,
    evaluations: u64,
}

impl Common {
    pub(crate) fn new(
        method: impl Display,
        seed: u64,
        status: Status,
        stop: Stop,
        [iterations, evaluations]: [u64; 2],
        budget: &Budget,
    ) -> Self {
        let [status, method, stop] = [status.to_string(), method.to_string(), stop.to_string()];
        let elapsed_seconds = budget.elapsed().as_secs_f64();
        Self { version: 1, status, method, seed, stop, elapsed_seconds, iterations, evaluations }
    }

    /// Says on stderr how long the search took, and why it ended.
    pub(crate) fn tell_time(&self) {
        super::tell(format_args!(
            "{} took {:.2} s (stop: {})",
            self.method, self.elapsed_seconds, self.stop
        ));
    }
}

/// A number for JSON; a whole one has no decimal point.
pub(crate) fn json_number(number: Option<f64>) -> serde_json::Value {
    match number {
        Some(number) if number.fract() == 0.0 && number.abs() < 1e18 => (number as i64).into(),
        number => number.into(),
    }
}
