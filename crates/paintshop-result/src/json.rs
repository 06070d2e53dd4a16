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
    /// Where orders may be late: whether it is proved that no plan is less late.
    #[serde(skip_serializing_if = "Option::is_none")]
    late_is_minimal: Option<bool>,
    #[serde(flatten)]
    conflict: ConflictFields,
    colors: Option<Vec<String>>,
}

/// Why there is no plan. Each field is left out unless it has something to say.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct ConflictFields {
    /// Rules that are proved not to hold together. A plant's own rule goes by its name, and any other by its key.
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<Vec<String>>,
    /// Whether it is also proved that none of them can be left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict_is_minimal: Option<bool>,
    /// Without a proof, the rules that the closest sequence still broke.
    #[serde(skip_serializing_if = "Option::is_none")]
    unmet: Option<Vec<String>>,
}

impl ConflictFields {
    pub(crate) fn new(loaded: &Loaded, Solved { conflict, unmet, .. }: &Solved) -> Self {
        let keys = |rules| loaded.name_restrictions(rules).into_iter().map(|own| own.key).collect();
        Self {
            conflict: conflict.as_ref().map(|conflict| keys(&conflict.rules)),
            conflict_is_minimal: conflict.as_ref().map(|conflict| conflict.is_minimal),
            unmet: (!unmet.is_empty()).then(|| keys(unmet)),
        }
    }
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
            late_is_minimal: loaded.problem().allows_late().then_some(solved.is_least_late),
            conflict: ConflictFields::new(loaded, solved),
            colors: plan.map(|plan| plan.colors().iter().map(name).collect()),
        }
    }
}

/// A cost for JSON.
pub(crate) fn number(cost: Option<Cost>) -> Value {
    json_number(cost.map(Cost::value))
}
