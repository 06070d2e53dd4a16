//! How many plants run their buffers, as a figure to compare with. It knows only the bodies' colors and days, and none of
//! a plant's rules.
//!
//! A body is stored behind one of its own color, else in an empty lane, else in the lane with the most room. The
//! buffer is kept at a set fill. The booth stays with its color while a lane's head has it, and then takes the color
//! with the most cars at the lanes' heads.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use paintshop_model::internal::{are_of_one_day, standing_cars};
use paintshop_model::{Color, Instance, Plan, Schedule};
use search_core::Budget;

/// All fills that are tried take about so many steps together, each of which looks at one lane.
const MAX_STEPS: usize = 20_000_000;
/// The fills nearest to this share of the places are tried first.
const LIKELY_FILL: f64 = 0.8;

/// What the rule of thumb makes of a day.
pub struct RuleOfThumb {
    /// Its switches.
    pub switches: u64,
    /// Its plan, if that happens to keep the day's rules.
    pub plan: Option<Plan>,
}

/// The rule of thumb at the buffer's fill, or else at the fill that suits it best. None if the day has no buffer. For a
/// very large day and buffer, only some evenly spaced fills are tried, and once the budget's time has ended, no further one.
pub fn rule_of_thumb(instance: &Instance, budget: &Budget) -> Option<RuleOfThumb> {
    let buffer = instance.buffer()?;
    let at_fill = |fill: usize| {
        let mut lanes = vec![0; instance.car_count()];
        let lines = Vec::from_iter(
            instance.lines().map(|line| sort(instance, buffer.lanes(), line, fill, &mut lanes)),
        );
        (
            lines.iter().map(|bodies| switches(instance, bodies)).sum(),
            Schedule::new(lines.concat(), lanes),
        )
    };
    let spacing =
        (buffer.places() * buffer.lanes().len() * instance.car_count()).div_ceil(MAX_STEPS);
    let likely = buffer.fill().unwrap_or((LIKELY_FILL * buffer.places() as f64).ceil() as usize);
    let mut others = Vec::from_iter((1..=buffer.places()).filter(|fill| {
        buffer.fill().is_none() && *fill != likely && fill.abs_diff(likely).is_multiple_of(spacing)
    }));
    others.sort_by_key(|fill| fill.abs_diff(likely));
    let in_time = others.into_iter().take_while(|_| budget.halted().is_none());
    let (switches, schedule) =
        [likely].into_iter().chain(in_time).map(at_fill).min_by_key(|&(switches, _)| switches)?;
    let sources = schedule.bodies().to_vec();
    Some(RuleOfThumb { switches, plan: Plan::from_schedule(instance, schedule, sources).ok() })
}

fn color_of(instance: &Instance, body: usize) -> Color {
    instance.given_colors().unwrap_or_default()[body]
}

/// The switches if the bodies of one line are painted in this order, with their roofs.
fn switches(instance: &Instance, bodies: &[usize]) -> u64 {
    let sprayed = bodies
        .iter()
        .flat_map(|&body| instance.roof(body).into_iter().chain([color_of(instance, body)]));
    let colors = Vec::from_iter(instance.previous_color().into_iter().chain(sprayed));
    colors.chunk_by(|a, b| a == b).count() as u64 - 1
}

/// The bodies of one `line`, in the booth's order. It writes the lane of each to `lane_of`.
fn sort(
    instance: &Instance,
    sizes: &[usize],
    line: Range<usize>,
    fill: usize,
    lane_of: &mut [usize],
) -> Vec<usize> {
    let color = |body: &usize| color_of(instance, *body);
    let mut lanes = vec![VecDeque::new(); sizes.len()];
    let standing = standing_cars(instance, &line);
    let mut painted = Vec::from_iter(line.start..standing.start);
    let mut arrived = standing.start;
    let mut at_heads = vec![0; instance.color_count()];
    for place in standing.start..line.end {
        while arrived < line.end.min(place + fill).max(standing.end) {
            let preference = |&lane: &usize| {
                let own = &lanes[lane];
                (
                    own.back().map(color) != Some(color(&arrived)),
                    !own.is_empty(),
                    Reverse(sizes[lane] - own.len()),
                )
            };
            let with_room = (0..sizes.len()).filter(|&lane| lanes[lane].len() < sizes[lane]);
            let lane = instance.lane(arrived).or(with_room.min_by_key(preference));
            lane_of[arrived] = lane.expect("the fill is at most the places");
            lanes[lane_of[arrived]].push_back(arrived);
            arrived += 1;
        }
        let is_today = |body: &&usize| are_of_one_day(instance, **body, place);
        let heads =
            Vec::from_iter(lanes.iter().enumerate().filter_map(|(lane, bodies)| {
                Some((lane, color(bodies.front().filter(is_today)?)))
            }));
        for &(lane, head) in &heads {
            at_heads[head.index()] +=
                lanes[lane].iter().take_while(|body| color(body) == head).count();
        }
        let in_nozzle = painted.last().map(color).or(instance.previous_color());
        let chosen = heads
            .iter()
            .min_by_key(|&&(_, head)| (Some(head) != in_nozzle, Reverse(at_heads[head.index()])));
        let &(lane, _) = chosen.expect("the earliest body that waits is at the head of its lane");
        painted.extend(lanes[lane].pop_front());
        heads.iter().for_each(|(_, head)| at_heads[head.index()] = 0);
    }
    painted
}
