//! What each limit on moves is worth, and each size of buffer.

use paintshop_buffer::{refit, rule_of_thumb};
use paintshop_model::{Buffer, Instance, InstanceBuilder};
use search_core::{Budget, Observer};

use crate::{Settings, Solve, SolveError, Solved};

/// The share of a buffer's time in which the rule of thumb may try further fills.
const RULE_OF_THUMB_SHARE: f64 = 0.25;

/// The result under one limit, or with one buffer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The most places that an order may move either way; none for no limit but the day's own.
    pub max_shift: Option<usize>,
    /// Where buffers are compared: the buffer, and the switches that the rule of thumb has with it.
    pub buffer: Option<(Buffer, u64)>,
    /// The best plan, and a bound.
    pub solved: Solved,
}

/// Solves a day under each of the `shifts`, from the tightest, and then without one. They share the
/// budget. Each starts from the plan of the tighter limit, so a looser limit is never worse, and its bound
/// also holds for every tighter one.
pub fn tradeoff(
    instance: &Instance,
    shifts: &[usize],
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Vec<Point>, SolveError> {
    let shifts = std::collections::BTreeSet::from_iter(shifts.iter().copied());
    let (mut points, mut spent) = (Vec::<Point>::new(), 0);
    for max_shift in shifts.iter().copied().map(Some).chain([None]) {
        let mut builder = InstanceBuilder::from(instance.clone());
        if let Some(places) = max_shift {
            builder.set_max_delay(instance.max_delay().map_or(places, |own| own.min(places)));
            builder.set_max_advance(instance.max_advance().map_or(places, |own| own.min(places)));
        }
        let limited = builder.build()?;
        let part = budget.part_of_rest(1.0 / (shifts.len() + 1 - points.len()) as f64, spent);
        let mut solve = Solve::new(&limited, settings, &part).with_observer(observer);
        if let Some(tighter) = points.iter().rev().find_map(|point| point.solved.plan.as_ref()) {
            solve = solve.with_start(tighter);
        }
        let solved = solve.run()?;
        spent += solved.iterations;
        // A tighter limit can make orders later, and its plan may then cost less than this bound.
        let is_bounded =
            |point: &&mut Point| point.solved.impossible.is_none() && !instance.allows_late();
        for point in points.iter_mut().filter(is_bounded) {
            point.solved.lower_bound = point.solved.lower_bound.max(solved.lower_bound);
        }
        points.push(Point { max_shift, buffer: None, solved });
    }
    Ok(points)
}

/// Solves the same day with several buffers, each of which is an instance, and gives their points in that order. They share
/// the budget. The smallest is solved first, and each starts from the best earlier plan that it can run, or from the rule of
/// thumb's. So a buffer whose lanes are at least as many and as long as another's is never worse.
pub fn buffer_tradeoff(
    days: &[Instance],
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Vec<Point>, SolveError> {
    let mut order = Vec::from_iter(0..days.len());
    order.sort_by_key(|&index| {
        days[index].buffer().map(|buffer| (buffer.places(), buffer.lanes().len()))
    });
    let (mut points, mut spent) = (Vec::<(usize, Point)>::new(), 0);
    for index in order {
        let day = &days[index];
        let share = 1.0 / (days.len() - points.len()) as f64;
        let by_thumb = rule_of_thumb(day, &budget.part(RULE_OF_THUMB_SHARE * share, None));
        let buffer = day.buffer().cloned().zip(by_thumb.as_ref().map(|own| own.switches));
        let mut earlier = Vec::from_iter(
            points
                .iter()
                .filter_map(|(_, point)| point.solved.plan.as_ref().zip(point.buffer.as_ref())),
        );
        earlier.sort_by_key(|(plan, _)| (plan.lateness(), plan.cost()));
        let refitted = earlier.into_iter().find_map(|(plan, (old, _))| refit(plan, old, day));
        let start = refitted
            .into_iter()
            .chain(by_thumb.and_then(|own| own.plan))
            .min_by_key(|plan| (plan.lateness(), plan.cost()));
        let part = budget.part_of_rest(share, spent);
        let mut solve = Solve::new(day, settings, &part).with_observer(observer);
        if let Some(start) = &start {
            solve = solve.with_start(start);
        }
        let solved = solve.run()?;
        spent += solved.iterations;
        points.push((index, Point { max_shift: None, buffer, solved }));
    }
    points.sort_by_key(|&(index, _)| index);
    Ok(points.into_iter().map(|(_, point)| point).collect())
}
