//! Draws the lanes of a buffer over time. Each body is a bar, from when it enters its lane until it leaves.

use std::ops::Range;

use paintshop_model::internal::{lane_ranges, standing_cars};
use paintshop_model::{Instance, Plan, Step};
use serde::Serialize;

use super::strips::MAX_LISTED;

/// The places at the booth that one panel spans.
const PANEL_WIDTH: usize = 200;
/// A place of a lane is so many pixels high, unless the panel would be higher than the most.
const ROW_PIXELS: f64 = 8.0;
const MAX_PIXELS: f64 = 480.0;
/// A lane's name needs so many pixels.
const LABEL_PIXELS: f64 = 11.0;

/// A body in a lane. `left` and `width` are in places at the booth, from the panel's first.
pub(super) struct Bar {
    pub(super) color: usize,
    pub(super) row: usize,
    pub(super) left: usize,
    pub(super) width: usize,
    /// The body, its lane and its place at the booth, from 0.
    pub(super) body: usize,
    pub(super) lane: usize,
    pub(super) place: usize,
}

pub(super) struct Panel {
    /// Its places at the booth, from 0.
    pub(super) places: Range<usize>,
    pub(super) bars: Vec<Bar>,
}

pub(super) struct Chart {
    /// The rows of each lane. It has one for each of its places, and its bodies take them in turn.
    pub(super) lanes: Vec<Range<usize>>,
    pub(super) rows: usize,
    /// The places of the longest panel.
    pub(super) width: usize,
    pub(super) row_pixels: f64,
    /// Whether every lane is high enough for its name.
    pub(super) has_labels: bool,
    pub(super) panels: Vec<Panel>,
}

/// A body's time in its lane. Time is counted by the place at the booth that is next. All count from 0.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct Stay {
    /// The body, by its place in the list.
    body: usize,
    lane: usize,
    /// The place that is next when it enters its lane.
    from: usize,
    /// The place that it takes at the booth.
    place: usize,
}

/// The stay of each body that goes through the buffer, in the booth's order. None if the day has no buffer.
pub(crate) fn stays(instance: &Instance, plan: &Plan) -> Option<Vec<Stay>> {
    instance.buffer()?;
    // No body enters sooner than its line's first release.
    let mut entered = vec![0; instance.car_count()];
    for cars in instance.lines() {
        entered[cars.clone()].fill(standing_cars(instance, &cars).start);
    }
    let mut stays = Vec::new();
    let mut next_place = 0;
    for step in instance.steps(plan).ok()? {
        if let Step::Store { body, .. } = step {
            entered[body] = entered[body].max(next_place);
        } else if let Step::Release { body, lane, place } = step {
            next_place = place + 1;
            stays.push(Stay { body, lane, from: entered[body], place });
        }
    }
    Some(stays)
}

/// None if the day has no buffer.
pub(super) fn chart(instance: &Instance, plan: &Plan) -> Option<Chart> {
    let buffer = instance.buffer()?;
    let lanes = lane_ranges(buffer);
    let shown = instance.lines().map(|cars| cars.start..cars.end.min(MAX_LISTED));
    let spans = shown.flat_map(|cars| {
        cars.clone().step_by(PANEL_WIDTH).map(move |start| start..cars.end.min(start + PANEL_WIDTH))
    });
    let mut panels = Vec::from_iter(spans.map(|places| Panel { places, bars: Vec::new() }));

    let mut released = vec![0; lanes.len()];
    for Stay { body, lane, from: start, place } in stays(instance, plan)? {
        let row = lanes[lane].start + released[lane] % lanes[lane].len();
        released[lane] += 1;
        let first = panels.partition_point(|panel| panel.places.end <= start);
        for Panel { places, bars } in
            panels[first..].iter_mut().take_while(|panel| panel.places.start <= place)
        {
            let (from, to) = (start.max(places.start), (place + 1).min(places.end));
            let color = plan.colors()[place].index();
            bars.push(Bar {
                color,
                row,
                left: from - places.start,
                width: to - from,
                body,
                lane,
                place,
            });
        }
    }
    let shortest = buffer.lanes().iter().min().map_or(1.0, |&places| places as f64);
    let row_pixels =
        ROW_PIXELS.max(LABEL_PIXELS / shortest).min(MAX_PIXELS / buffer.places() as f64);
    let width = panels.iter().map(|panel| panel.places.len()).max()?;
    Some(Chart {
        lanes,
        width,
        rows: buffer.places(),
        row_pixels,
        has_labels: row_pixels * shortest >= LABEL_PIXELS,
        panels,
    })
}
