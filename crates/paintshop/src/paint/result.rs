//! The JSON result of a solve. Scripts rely on these names: add to them, never rename one.

use std::time::Duration;

use paintshop_model::{Instance, Plan};
use paintshop_solver::{Settings, Solved};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct SolveResult<'a> {
    version: u32,
    status: String,
    method: String,
    seed: u64,
    stop: String,
    pub(super) elapsed_seconds: f64,
    iterations: u64,
    evaluations: u64,
    switches: Option<u64>,
    lower_bound: Option<u64>,
    given_switches: Option<u64>,
    colors: Option<Vec<&'a str>>,
}

impl<'a> SolveResult<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        settings: &Settings,
        solved: &Solved,
        elapsed: Duration,
    ) -> Self {
        let names =
            |plan: &Plan| plan.colors().iter().map(|&color| instance.color_name(color)).collect();
        Self {
            version: 1,
            status: solved.status().to_string(),
            method: settings.method.to_string(),
            seed: settings.seed,
            stop: solved.stop.to_string(),
            elapsed_seconds: elapsed.as_secs_f64(),
            iterations: solved.iterations,
            evaluations: solved.evaluations,
            switches: solved.plan.as_ref().map(Plan::switches),
            lower_bound: solved.lower_bound.map(|bound| bound.value() as u64),
            given_switches: instance.given().map(Plan::switches),
            colors: solved.plan.as_ref().map(names),
        }
    }
}
