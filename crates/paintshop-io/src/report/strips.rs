//! Draws the line as strips of color, once as an overview and once car by car.

use std::iter::repeat;
use std::ops::Range;

use paintshop_model::{Color, Instance, Plan};
use user_files::internal::excerpt;

use crate::{Day, Role};

/// The most cars that a page shows one by one, and the most runs and moves that it lists.
pub(super) const MAX_LISTED: usize = 5_000;
const CARS_PER_ROW: usize = 50;
/// The overview of a longer line shows an evenly spaced sample of this many cars.
const MAX_OVERVIEW_CARS: usize = 3_000;
/// The most columns of an order that a car's tooltip shows.
const MAX_TOOLTIP_COLUMNS: usize = 10;

pub(super) struct Run {
    pub(super) color: usize,
    /// Positions, from 1.
    pub(super) first: usize,
    pub(super) last: usize,
}

/// A rectangle of the overview, in percent of its width.
pub(super) struct Band {
    pub(super) color: usize,
    pub(super) left: f64,
    pub(super) width: f64,
}

/// One row of the view car by car.
pub(super) struct Row {
    /// Positions, from 1.
    pub(super) first: usize,
    pub(super) last: usize,
    /// The cars before and after, each strip with its caption.
    pub(super) strips: Vec<(&'static str, Vec<Car>)>,
}

pub(super) struct Car {
    pub(super) color: usize,
    /// Whether a run starts here, or the row does; only then is the label shown.
    pub(super) starts: bool,
    pub(super) is_locked: bool,
    pub(super) tooltip: String,
}

pub(super) fn runs(plan: &Plan) -> impl Iterator<Item = Run> {
    plan.runs().scan(0, |last, (color, cars)| {
        let first = *last + 1;
        *last += cars;
        Some(Run { color: color.index(), first, last: *last })
    })
}

pub(super) fn bands(instance: &Instance, colors: &[Color]) -> Vec<Band> {
    let with_lines = instance.lines().flat_map(|cars| cars.clone().zip(repeat(cars.start)));
    let sample = with_lines.step_by(colors.len().div_ceil(MAX_OVERVIEW_CARS));
    let sample: Vec<(Color, usize)> = sample.map(|(car, line)| (colors[car], line)).collect();
    let percent = |cars: usize| 100.0 * cars as f64 / sample.len() as f64;
    let bands = sample.chunk_by(|a, b| a == b).scan(0, |before, run| {
        let left = percent(*before);
        *before += run.len();
        Some(Band { color: run[0].0.index(), left, width: percent(run.len()) })
    });
    bands.collect()
}

/// `sources` has the place that each place's order came from, if the day has orders in place.
pub(super) fn rows(
    day: &Day,
    instance: &Instance,
    plan: &Plan,
    sources: Option<&[usize]>,
) -> Vec<Row> {
    let strip = |places: Range<usize>, colors: &[Color], sources: Option<&[usize]>| {
        let car = |place: usize| {
            let source = sources.map_or(place, |sources| sources[place]);
            Car {
                color: colors[place].index(),
                starts: place == places.start
                    || colors[place] != colors[place - 1]
                    || instance.lines().any(|line| line.start == place),
                is_locked: instance.locked(place).is_some(),
                tooltip: tooltip(day, instance, place, source, colors[place]),
            }
        };
        places.clone().map(car).collect()
    };
    let shown = instance.car_count().min(MAX_LISTED);
    let row = |start: usize| {
        let end = shown.min(start + CARS_PER_ROW);
        let before =
            instance.given_colors().map(|given| ("before", strip(start..end, given, None)));
        let after = ("after", strip(start..end, plan.colors(), sources));
        Row { first: start + 1, last: end, strips: before.into_iter().chain([after]).collect() }
    };
    (0..shown).step_by(CARS_PER_ROW).map(row).collect()
}

/// What is known about the car at `place`, whose order was at `source`, with one fact on each line.
fn tooltip(day: &Day, instance: &Instance, place: usize, source: usize, color: Color) -> String {
    let moved =
        if source == place { String::new() } else { format!(", moved from {}", source + 1) };
    let model = instance.model_name(instance.sequence()[source]);
    let mut lines = vec![
        format!("Position {}{moved}", place + 1),
        match excerpt(instance.color_name(color)) {
            color if day.options.reorder || day.options.no_trades => color,
            color => format!("{}, {color}", excerpt(model)),
        },
    ];
    if let Some(orders) = &day.orders {
        let others = orders.order(source).filter(|(column, text)| {
            Some(*column) != orders.columns.of(Role::Color) && text != model
        });
        for (column, text) in others.take(MAX_TOOLTIP_COLUMNS) {
            let header = orders.table.cell(orders.header.row, column).trim();
            lines.push(format!("{}: {}", excerpt(header), excerpt(&text)));
        }
    }
    lines.join("\n")
}
