//! From a pass's releases to a checked plan, and back to the order on each body.

use paintshop_model::{Moves, Plan, PlanError, Schedule};

use crate::beam::Release;
use crate::line::Line;
use crate::supply::Kinds;

/// The plan of some releases, once the checker has replayed it.
pub(crate) fn of_releases(line: &Line, releases: &[Release]) -> Result<Plan, PlanError> {
    let mut lanes = vec![0; line.cars];
    releases.iter().for_each(|release| lanes[release.body as usize] = release.lane.into());
    let have_left = 0..line.layout.bodies.start;
    let bodies =
        have_left.clone().chain(releases.iter().map(|release| release.body as usize)).collect();
    let sources = have_left.chain(releases.iter().map(|release| release.order as usize)).collect();
    Plan::from_schedule(line.instance, Schedule::new(bodies, lanes), sources)
}

/// The schedule of a plan for a day with a buffer, and the order in each place.
pub(crate) fn parts(plan: &Plan) -> (&Schedule, &[usize]) {
    plan.schedule()
        .zip(plan.moves().map(Moves::sources))
        .expect("a plan for a buffer has a schedule and orders")
}

/// The order that each body has under a plan.
pub(crate) fn orders_on_bodies(plan: &Plan) -> Vec<u32> {
    let (schedule, sources) = parts(plan);
    let mut orders = vec![0; sources.len()];
    schedule.bodies().iter().zip(sources).for_each(|(&body, &order)| orders[body] = order as u32);
    orders
}

/// The same plan with its needless trades taken back: a body that has an order of its own order's kind gets its own
/// back, if the windows allow that. The result may cost more, where moves have a cost.
pub(crate) fn with_fewer_trades(
    line: &Line,
    kinds: &Kinds,
    plan: &Plan,
) -> Result<Plan, PlanError> {
    let (schedule, sources) = parts(plan);
    let mut sources = sources.to_vec();
    let mut place_of = vec![0; line.cars];
    sources.iter().enumerate().for_each(|(place, &order)| place_of[order] = place);
    let fits = |order: usize, place: usize| {
        line.windows[order].contains(&place)
            && line.due_places.get(order).is_none_or(|&due| place < due)
    };
    for (place, &own) in schedule.bodies().iter().enumerate() {
        let (other, other_place) = (sources[place], place_of[own]);
        if kinds.kind_of[own] == kinds.kind_of[other]
            && fits(own, place)
            && fits(other, other_place)
        {
            sources.swap(place, other_place);
            place_of.swap(own, other);
        }
    }
    Plan::from_schedule(line.instance, schedule.clone(), sources)
}
