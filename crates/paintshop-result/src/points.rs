//! The result under each limit on moves.

use paintshop_io::internal::{Loaded, RuleFields, TradeoffPoint};
use paintshop_model::{Moves, Plan};
use paintshop_solver::internal::Point;
use serde::Serialize;
use serde_json::Value;

use crate::json::{ConflictFields, number};

/// The best plan under one limit. Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PointFields {
    /// Null for no limit.
    max_shift: Option<usize>,
    status: String,
    switches: Option<u64>,
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    cost: Value,
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    lower_bound: Value,
    moved: Option<usize>,
    max_delay: Option<usize>,
    max_advance: Option<usize>,
    #[serde(flatten)]
    rules: RuleFields,
    #[serde(flatten)]
    conflict: ConflictFields,
}

impl PointFields {
    /// The fields of one point.
    pub fn new(loaded: &Loaded, Point { max_shift, solved, .. }: &Point) -> Self {
        let moves = solved.plan.as_ref().and_then(Plan::moves);
        Self {
            max_shift: *max_shift,
            status: solved.status().to_string(),
            switches: solved.plan.as_ref().map(Plan::switches),
            cost: number(solved.plan.as_ref().map(Plan::cost)),
            lower_bound: number(solved.lower_bound),
            moved: moves.map(Moves::moved),
            max_delay: moves.map(Moves::max_delay),
            max_advance: moves.map(Moves::max_advance),
            rules: RuleFields::new(loaded, moves),
            conflict: ConflictFields::new(loaded, solved),
        }
    }
}

/// A point as a table or a curve shows it.
pub fn tradeoff_point(point: &Point) -> TradeoffPoint {
    let cost = point.solved.plan.as_ref().map(Plan::cost);
    TradeoffPoint {
        limit: point.max_shift.map_or("none".into(), |places| places.to_string()),
        plan: cost.zip(point.solved.plan.as_ref().and_then(Plan::moves).map(Moves::moved)),
        lower_bound: point.solved.lower_bound,
    }
}
