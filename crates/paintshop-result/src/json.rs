//! The JSON results. Scripts rely on these names: add to them, never rename one.

use paintshop_io::internal::{Counts, Loaded};
use paintshop_model::{Cost, Plan};
use paintshop_solver::Solved;
use serde::Serialize;
use serde_json::Value;
use user_files::internal::document::json_number;

/// What a result says of the plan and its bound.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Fields {
    #[serde(flatten)]
    counts: Counts,
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    lower_bound: Value,
    proved_impossible: bool,
    colors: Option<Vec<String>>,
}

impl Fields {
    /// The fields of a solve.
    pub fn new(loaded: &Loaded, solved: &Solved) -> Self {
        let plan = solved.plan.as_ref();
        let name = |&color| loaded.problem().color_name(color).to_owned();
        Self {
            counts: Counts::new(loaded, plan, plan.and_then(Plan::moves)),
            lower_bound: number(solved.lower_bound),
            proved_impossible: solved.impossible.is_some(),
            colors: plan.map(|plan| plan.colors().iter().map(name).collect()),
        }
    }
}

/// A cost for JSON.
pub(crate) fn number(cost: Option<Cost>) -> Value {
    json_number(cost.map(Cost::value))
}
