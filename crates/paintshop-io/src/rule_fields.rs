//! What a result says of a plant's own rules and of late orders. Scripts rely on the JSON names: add to them, never
//! rename one.

use paintshop_model::{Instance, Moves};
use serde::Serialize;
use user_files::internal::printable;

use crate::Day;
use crate::loaded::Loaded;
use crate::parts::Parts;
use crate::plural::counted;

/// A summary names this many late orders.
const MAX_NAMED: usize = 12;
/// A page names this many.
const MAX_ON_PAGE: usize = 5_000;

/// The violations of each rule, and the late orders. A field that does not apply is left out; one that applies but
/// has no plan to count is null.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct RuleFields {
    /// The plant's own rules, in their order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "openapi", schema(required = false))]
    rules: Vec<RuleFigures>,
    /// How many orders are late.
    #[serde(skip_serializing_if = "Option::is_none")]
    late: Option<Option<usize>>,
    /// By how many places they are late, in all.
    #[serde(skip_serializing_if = "Option::is_none")]
    late_places: Option<Option<usize>>,
    /// Each of them, in line order.
    #[serde(skip_serializing_if = "Option::is_none")]
    late_orders: Option<Option<Vec<LateOrder>>>,
}

/// One rule. For a cost of changes, the violations are the changes.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct RuleFigures {
    name: String,
    violations: Option<u64>,
    given_violations: u64,
}

/// An order that comes after its last place.
#[derive(Clone, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct LateOrder {
    /// What messages call it.
    order: String,
    /// The place that it came from, and the place that it has, both from 1.
    source: usize,
    place: usize,
    /// By how many places it is late.
    places: usize,
}

fn late_orders(
    problem: &Instance,
    moves: &Moves,
    name: impl Fn(usize) -> String,
) -> Vec<LateOrder> {
    let late = |(place, &order): (usize, &usize)| {
        let places = problem.places_late(order, place);
        (places > 0).then(|| LateOrder {
            order: name(order),
            source: order + 1,
            place: place + 1,
            places,
        })
    };
    moves.sources().iter().enumerate().filter(|_| problem.allows_late()).filter_map(late).collect()
}

/// A sentence on each of the first late orders, for a page.
pub(crate) fn late_in_words(
    day: &Day,
    parts: &Parts,
    problem: &Instance,
    moves: Option<&Moves>,
) -> Vec<String> {
    let late =
        moves.into_iter().flat_map(|own| late_orders(problem, own, |car| day.order_name(car)));
    let sentence = |LateOrder { order, place, places, .. }| {
        let position = parts.named_span(&(place - 1..place));
        format!(
            "{order} comes at position {position}, {} too late",
            counted(places as u64, "place")
        )
    };
    late.take(MAX_ON_PAGE).map(sentence).collect()
}

impl RuleFields {
    /// The fields for the plan with these moves, or for the day alone.
    pub fn new(loaded: &Loaded, moves: Option<&Moves>) -> Self {
        let problem = loaded.problem();
        let violations =
            moves.filter(|_| problem.follows_orders()).map(|moves| problem.violations(Some(moves)));
        let rules = problem.car_rules().iter().zip(problem.violations(None)).enumerate();
        let rules = rules.map(|(index, (rule, given_violations))| RuleFigures {
            name: rule.name().into(),
            violations: violations.as_ref().map(|all| all[index]),
            given_violations,
        });
        let late = problem
            .allows_late()
            .then(|| Some(late_orders(problem, moves?, |car| loaded.order_name(car))));
        Self {
            rules: rules.collect(),
            late: late.as_ref().map(|late| late.as_ref().map(Vec::len)),
            late_places: late
                .as_ref()
                .map(|late| Some(late.as_ref()?.iter().map(|own| own.places).sum())),
            late_orders: late,
        }
    }

    /// The same for a person, with a line for each rule and each late order.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for RuleFigures { name, violations, given_violations } in &self.rules {
            let Some(violations) = violations else { continue };
            lines.push(format!(
                "{}: {}, from {given_violations}",
                printable(name),
                counted(*violations, "violation")
            ));
        }
        match self.late_orders.as_ref().and_then(Option::as_deref) {
            None => {}
            Some([]) => lines.push("No order is late".into()),
            Some(late) => {
                let places = counted(late.iter().map(|own| own.places as u64).sum(), "place");
                lines.push(format!(
                    "{} late, by {places} in all:",
                    counted(late.len() as u64, "order")
                ));
                let line = |own: &LateOrder| {
                    format!("  {}, by {}", own.order, counted(own.places as u64, "place"))
                };
                lines.extend(late.iter().take(MAX_NAMED).map(line));
                lines.extend((late.len() > MAX_NAMED).then(|| {
                    format!("  and {} more; --json lists them all", late.len() - MAX_NAMED)
                }));
            }
        }
        lines
    }
}
