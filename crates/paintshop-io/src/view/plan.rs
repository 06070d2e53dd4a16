//! A plan beside the list as given.

use paintshop_model::{Cost, Moves, Plan};
use serde::Serialize;

use super::list::{ListView, indices};
use crate::buffer::BufferFields;
use crate::figures::{Tile, bound_tile, headline, tiles};
use crate::loaded::Loaded;
use crate::parts::Parts;
use crate::report::{RuleRow, Stay, rule_rows, stays};
use crate::rule_fields::late_in_words;

/// All that a page shows of a plan.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PlanView {
    /// The plan's figures in a sentence.
    headline: String,
    /// The figures at the top of the report.
    tiles: Vec<Tile>,
    /// What is proved of it. This stands apart from the two above, since it is true only under the plan's own rules.
    bound: Option<Tile>,
    switches: u64,
    /// Null if the switches alone count.
    cost: Option<f64>,
    /// Whether it is proved that no plan is better.
    is_optimal: bool,
    /// How many orders leave their places. Null if the day has none in place.
    moved: Option<usize>,
    /// A sentence on a rule that the list as given breaks, other than the plant's own.
    fault_as_given: Option<String>,
    rules: Vec<RuleRow>,
    /// A sentence on each late order.
    late: Vec<String>,
    list: ListView,
    /// The color in each place. It is null if the list is sent without its places, and so are the next two.
    colors: Option<Vec<usize>>,
    /// For each place, the place that its order came from.
    sources: Option<Vec<usize>>,
    buffer: Option<BufferView>,
}

/// How the bodies go through a buffer.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct BufferView {
    /// The places of each lane.
    sizes: Vec<usize>,
    stays: Vec<Stay>,
    /// The buffer's fields of the JSON result, which a search needs to start from this plan.
    result: BufferFields,
}

impl PlanView {
    /// No plan of the day costs less than `lower_bound`.
    pub fn new(loaded: &Loaded, plan: &Plan, lower_bound: Option<Cost>) -> Self {
        let (day, problem, moves) = (&loaded.day, loaded.problem(), plan.moves());
        let parts = &Parts::new(day, problem);
        let list = ListView::new(parts, problem, Some(plan));
        let has_places = list.places.is_some();
        let buffer = || {
            Some(BufferView {
                sizes: problem.buffer()?.lanes().to_vec(),
                stays: stays(problem, plan)?,
                result: BufferFields::new(problem, Some(plan))?,
            })
        };
        Self {
            headline: headline(loaded, plan, None),
            tiles: tiles(day, problem, plan, moves, None),
            bound: lower_bound.map(|bound| bound_tile(problem, plan, bound)),
            switches: plan.switches(),
            cost: problem.is_priced().then(|| plan.cost().value()),
            is_optimal: lower_bound == Some(plan.cost()),
            moved: moves.map(Moves::moved),
            fault_as_given: loaded.fault_as_given(),
            rules: rule_rows(day, parts, problem, moves),
            late: late_in_words(day, parts, problem, moves),
            list,
            colors: has_places.then(|| indices(plan.colors())),
            sources: if has_places { moves.map(|own| own.sources().to_vec()) } else { None },
            buffer: if has_places { buffer() } else { None },
        }
    }
}
