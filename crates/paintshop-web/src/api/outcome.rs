//! The JSON result, with the fields that `paintshop solve --json` prints.

use paintshop_io::internal::Loaded;
use paintshop_result::{Fields, summary};
use paintshop_solver::{Settings, Solved};
use serde::Serialize;
use utoipa::ToSchema;

/// A plan with its figures, or why there is none.
#[derive(Serialize, ToSchema)]
pub(super) struct Outcome {
    version: u32,
    /// `optimal` only with a proof, `feasible`, or `no-valid-solution`.
    status: String,
    method: String,
    seed: u64,
    /// Why the search ended.
    stop: String,
    elapsed_seconds: f64,
    iterations: u64,
    evaluations: u64,
    /// Why there is no plan.
    reason: Option<String>,
    #[serde(flatten)]
    fields: Fields,
}

impl Outcome {
    pub(super) fn new(loaded: &Loaded, solved: &Solved, seed: u64, elapsed_seconds: f64) -> Self {
        Self {
            version: 1,
            status: solved.status().to_string(),
            method: Settings::default().method.to_string(),
            seed,
            stop: solved.stop.to_string(),
            elapsed_seconds,
            iterations: solved.iterations,
            evaluations: solved.evaluations,
            reason: solved.plan.is_none().then(|| summary::why_no_plan(loaded, solved).to_string()),
            fields: Fields::new(loaded, solved),
        }
    }
}
