//! How many plants run their buffers, as a figure to compare with. It knows only colors, and none of a plant's rules.
//!
//! A body is stored behind one of its own color, else in an empty lane, else in the lane with the most room. The
//! buffer is kept at a set fill. The booth stays with its color while a lane's head has it, and then takes the color
//! with the most cars at the lanes' heads.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use paintshop_model::internal::standing_cars;
use paintshop_model::{Color, Instance};

/// All fills that are tried take about so many steps together, each of which looks at one lane.
const MAX_STEPS: usize = 50_000_000;

/// The switches that the rule of thumb has at the buffer's fill, or else at the fill that suits it best. None if the day
/// has no buffer. For a very large day and buffer, only some evenly spaced fills are tried.
pub fn rule_of_thumb(instance: &Instance) -> Option<u64> {
    let buffer = instance.buffer()?;
    let switches = |fill: usize| {
        let colors = Vec::from_iter(
            instance.lines().flat_map(|cars| run(instance, buffer.lanes(), cars, fill)),
        );
        // A line's runs do not depend on which order stands where, as the instance's count of switches can.
        let lines = instance
            .lines()
            .map(|cars| instance.previous_color().into_iter().chain(colors[cars].iter().copied()));
        lines.map(|line| Vec::from_iter(line).chunk_by(|a, b| a == b).count() as u64 - 1).sum()
    };
    let spacing =
        (buffer.places() * buffer.lanes().len() * instance.car_count()).div_ceil(MAX_STEPS);
    let fills = buffer.fill().map_or(1..=buffer.places(), |fill| fill..=fill);
    fills.rev().step_by(spacing).map(switches).min()
}

/// The colors of one line, in the booth's order.
fn run(instance: &Instance, sizes: &[usize], mut cars: Range<usize>, fill: usize) -> Vec<Color> {
    let given = instance.given_colors().unwrap_or_default();
    let mut lanes = vec![VecDeque::new(); sizes.len()];
    let first = standing_cars(instance, &cars).start;
    let (mut painted, mut held) = (given[cars.start..first].to_vec(), 0);
    cars.start = first;
    let mut at_heads = vec![0; instance.color_count()];
    loop {
        while !cars.is_empty() && (held < fill || instance.lane(cars.start).is_some()) {
            let color = given[cars.start];
            let preference = |&lane: &usize| {
                let own = &lanes[lane];
                (own.back() != Some(&color), !own.is_empty(), Reverse(sizes[lane] - own.len()))
            };
            let with_room = (0..sizes.len()).filter(|&lane| lanes[lane].len() < sizes[lane]);
            let lane = instance.lane(cars.start).or(with_room.min_by_key(preference));
            lanes[lane.expect("the fill is at most the places")].push_back(color);
            (cars.start, held) = (cars.start + 1, held + 1);
        }
        let in_nozzle = painted.last().copied().or(instance.previous_color());
        let lane =
            lanes.iter().position(|lane| in_nozzle.is_some() && lane.front() == in_nozzle.as_ref());
        let Some(lane) = lane.or_else(|| lane_of_commonest_head(&lanes, &mut at_heads)) else {
            return painted;
        };
        painted.extend(lanes[lane].pop_front());
        held -= 1;
    }
}

/// The first lane whose head has the color with the most cars at the heads. `at_heads` is all zeros, and is left so.
fn lane_of_commonest_head(lanes: &[VecDeque<Color>], at_heads: &mut [usize]) -> Option<usize> {
    let heads = || lanes.iter().enumerate().filter_map(|(lane, cars)| Some((lane, *cars.front()?)));
    for (lane, head) in heads() {
        at_heads[head.index()] += lanes[lane].iter().take_while(|&&color| color == head).count();
    }
    let best = heads().min_by_key(|(_, head)| Reverse(at_heads[head.index()]));
    heads().for_each(|(_, head)| at_heads[head.index()] = 0);
    best.map(|(lane, _)| lane)
}
