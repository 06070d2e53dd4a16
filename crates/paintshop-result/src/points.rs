//! The result under each limit on moves, or with each buffer.

use paintshop_io::internal::{BufferFigures, Loaded, RuleFields, TradeoffPoint};
use paintshop_model::{Moves, Plan, Schedule};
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
    #[serde(flatten)]
    #[cfg_attr(feature = "openapi", schema(ignore))]
    buffer: Option<BufferPoint>,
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

/// What a point has besides where buffers are compared.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct BufferPoint {
    buffer: String,
    places: usize,
    rule_of_thumb: u64,
    store_needed: Option<usize>,
}

impl PointFields {
    /// The fields of one point.
    pub fn new(loaded: &Loaded, point: &Point) -> Self {
        let Point { max_shift, solved, .. } = point;
        let TradeoffPoint { limit, buffer, .. } = tradeoff_point(point);
        let buffer = buffer.map(|BufferFigures { places, rule_of_thumb, store_needed }| {
            BufferPoint { buffer: limit, places, rule_of_thumb, store_needed }
        });
        let moves = solved.plan.as_ref().and_then(Plan::moves);
        Self {
            max_shift: *max_shift,
            buffer,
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
    let store_needed =
        point.solved.plan.as_ref().and_then(Plan::schedule).map(Schedule::store_needed);
    TradeoffPoint {
        limit: match (&point.buffer, point.max_shift) {
            (Some((buffer, _)), _) => buffer.to_string(),
            (None, Some(places)) => places.to_string(),
            (None, None) => "none".into(),
        },
        buffer: point.buffer.as_ref().map(|&(ref buffer, rule_of_thumb)| BufferFigures {
            places: buffer.places(),
            rule_of_thumb,
            store_needed,
        }),
        plan: cost.zip(point.solved.plan.as_ref().and_then(Plan::moves).map(Moves::moved)),
        lower_bound: point.solved.lower_bound,
    }
}
