//! Carries a plan over to another buffer.

use std::cmp::Reverse;

use paintshop_model::{Buffer, Instance, Plan, Schedule};

use crate::lanes::{Lanes, Layout};
use crate::plans::parts;

/// A `plan` that was made for the buffer `old`, as a plan of the same day with the buffer of `instance`. This always
/// succeeds if each old lane has a new one of its own that is no shorter, and no car stands in a lane.
pub fn refit(plan: &Plan, old: &Buffer, instance: &Instance) -> Option<Plan> {
    let (schedule, sources) = parts(plan);
    let new = instance.buffer()?;
    let with_lanes = |lanes: Vec<usize>| {
        Plan::from_schedule(
            instance,
            Schedule::new(schedule.bodies().to_vec(), lanes),
            sources.to_vec(),
        )
        .ok()
    };
    with_lanes(schedule.lanes().to_vec())
        .or_else(|| with_lanes(matched_by_size(schedule.lanes(), old, new)?))
        .or_else(|| with_lanes(chosen_anew(schedule.bodies(), new, instance)?))
}

/// The longest old lane becomes the longest new one, and so on.
fn matched_by_size(lanes: &[usize], old: &Buffer, new: &Buffer) -> Option<Vec<usize>> {
    let [old, new] = [old, new].map(|buffer| {
        let mut lanes = Vec::from_iter(0..buffer.lanes().len());
        lanes.sort_by_key(|&lane| Reverse(buffer.lanes()[lane]));
        lanes
    });
    let mut new_of = vec![None; old.len()];
    old.into_iter().zip(new).for_each(|(old, new)| new_of[old] = Some(new));
    lanes.iter().map(|&lane| *new_of.get(lane)?).collect()
}

/// Each body takes the lane that suits it best, if one lets it leave.
fn chosen_anew(bodies: &[usize], buffer: &Buffer, instance: &Instance) -> Option<Vec<usize>> {
    let mut chosen = vec![0; bodies.len()];
    for cars in instance.lines() {
        let layout = &Layout::new(instance, buffer, cars);
        let mut lanes = Lanes::new(layout);
        for &body in &bodies[layout.bodies.clone()] {
            let rank = lanes
                .waiting
                .binary_search(&(body as u32))
                .ok()
                .filter(|&rank| rank < layout.reach)?;
            chosen[body] = lanes.best_lane(layout, rank)?;
            lanes.release(layout, rank, chosen[body]);
        }
    }
    Some(chosen)
}
