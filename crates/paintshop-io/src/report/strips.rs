//! Draws the line as strips of color, once as an overview and once car by car.

use std::ops::Range;

use paintshop_model::{Color, Instance, Moves, Plan};
use user_files::internal::excerpt;

use crate::parts::{Part, PartFigures, Parts};
use crate::plural::counted;
use crate::{Day, Role};

/// The most cars that a page shows one by one, and the most runs and moves that it lists.
pub(super) const MAX_LISTED: usize = 5_000;
/// With more in a row, a car's label would be too small to read on paper.
const CARS_PER_ROW: usize = 25;
/// The overview of a longer list shows an evenly spaced sample of this many cars.
const MAX_OVERVIEW_CARS: usize = 6_000;
/// A list with more days and lines than this gets one overview for all of them.
const MAX_OVERVIEWS: usize = 50;
/// The most columns of an order that a car's tooltip shows.
const MAX_TOOLTIP_COLUMNS: usize = 10;

/// Some places before and after, each as one strip.
pub(super) struct Overview {
    /// The name and the figures of a day or a line, if the list has several.
    pub(super) heading: Option<(String, String)>,
    /// The caption and the bands of each strip.
    pub(super) strips: Vec<(&'static str, Vec<Band>)>,
    /// The positions of the first place and the last.
    pub(super) ends: [String; 2],
}

/// A rectangle of an overview, in percent of its width.
pub(super) struct Band {
    pub(super) color: usize,
    pub(super) left: f64,
    pub(super) width: f64,
}

pub(super) struct Run {
    pub(super) color: usize,
    pub(super) positions: String,
    pub(super) cars: usize,
}

/// One row of the view car by car.
pub(super) struct Row {
    pub(super) positions: String,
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

impl Overview {
    /// The `places` of a list whose cars get the colors `after`. They are numbered from 1.
    pub(super) fn new(instance: &Instance, after: &[Color], places: Range<usize>) -> Self {
        let step = after.len().div_ceil(MAX_OVERVIEW_CARS);
        let strip = |colors: &[Color]| bands(&colors[places.clone()], step);
        let before = instance.given_colors().map(|given| ("Before", strip(given)));
        Self {
            heading: None,
            strips: before.into_iter().chain([("After", strip(after))]).collect(),
            ends: [places.start + 1, places.end].map(|number| number.to_string()),
        }
    }
}

/// An overview of each day of each line, with its figures.
pub(super) fn overviews(
    parts: &Parts,
    instance: &Instance,
    plan: &Plan,
    moves: Option<&Moves>,
) -> Vec<Overview> {
    let overview = |places: &Range<usize>| Overview {
        ends: [places.start, places.end - 1].map(|place| parts.position(place)),
        ..Overview::new(instance, plan.colors(), places.clone())
    };
    if !(2..=MAX_OVERVIEWS).contains(&parts.all.len()) {
        return vec![overview(&(0..instance.car_count()))];
    }
    let of_part = |(part, figures): (&Part, PartFigures)| {
        let cars = counted(figures.cars as u64, "car");
        let switches = counted(figures.switches.unwrap_or(0), "switch");
        let given = figures.given_switches.map(|given| format!(", from {given}"));
        let words = format!("{cars}, {switches}{}", given.unwrap_or_default());
        Overview { heading: Some((part.name.clone(), words)), ..overview(&part.places) }
    };
    parts.all.iter().zip(parts.figures(Some(plan), moves)).map(of_part).collect()
}

/// The bands of a strip that shows every `step`-th of these cars.
fn bands(colors: &[Color], step: usize) -> Vec<Band> {
    let sample = Vec::from_iter(colors.iter().step_by(step));
    let percent = |cars: usize| 100.0 * cars as f64 / sample.len() as f64;
    let bands = sample.chunk_by(|a, b| a == b).scan(0, |before, run| {
        let left = percent(*before);
        *before += run.len();
        Some(Band { color: run[0].index(), left, width: percent(run.len()) })
    });
    bands.collect()
}

/// The name and the runs of each day of each line, up to [`MAX_LISTED`] runs in all, and whether there are more.
pub(super) fn runs<'a>(parts: &'a Parts, plan: &Plan) -> (Vec<(&'a str, Vec<Run>)>, bool) {
    let mut lists = Vec::new();
    let mut room = MAX_LISTED;
    for part in &parts.all {
        let mut start = part.places.start;
        let mut colors = plan.colors()[part.places.clone()].chunk_by(|a, b| a == b);
        let runs = Vec::from_iter(colors.by_ref().take(room).map(|run| {
            let positions = parts.span(&(start..start + run.len()));
            start += run.len();
            Run { color: run[0].index(), positions, cars: run.len() }
        }));
        room -= runs.len();
        lists.extend((!runs.is_empty()).then_some((&*part.name, runs)));
        if colors.next().is_some() {
            return (lists, true);
        }
    }
    (lists, false)
}

/// `sources` has the place that each place's order came from, if the day has orders in place.
pub(super) fn rows(
    day: &Day,
    parts: &Parts,
    instance: &Instance,
    plan: &Plan,
    sources: Option<&[usize]>,
) -> Vec<Row> {
    let strip = |places: Range<usize>, colors: &[Color], sources: Option<&[usize]>| {
        let car = |place: usize| {
            let source = sources.map_or(place, |sources| sources[place]);
            Car {
                color: colors[place].index(),
                starts: place == places.start || colors[place] != colors[place - 1],
                is_locked: instance.locked(place).is_some(),
                tooltip: tooltip(day, parts, instance, [source, place], colors[place]),
            }
        };
        places.clone().map(car).collect()
    };
    let row = |places: Range<usize>| {
        let before =
            instance.given_colors().map(|given| ("before", strip(places.clone(), given, None)));
        let after = ("after", strip(places.clone(), plan.colors(), sources));
        let strips = before.into_iter().chain([after]).collect();
        Row { positions: parts.named_span(&places), strips }
    };
    let rows_of = |part: &Part| {
        let end = part.places.end.min(MAX_LISTED);
        let starts = (part.places.start..end).step_by(CARS_PER_ROW);
        starts.map(move |start| start..end.min(start + CARS_PER_ROW))
    };
    parts.all.iter().flat_map(rows_of).map(row).collect()
}

/// What is known about the car at `place`, whose order was at `source`, with one fact on each line.
fn tooltip(
    day: &Day,
    parts: &Parts,
    instance: &Instance,
    [source, place]: [usize; 2],
    color: Color,
) -> String {
    let moved = if source == place {
        String::new()
    } else {
        format!(", moved from {}", parts.position(source))
    };
    let model = instance.model_name(instance.sequence()[source]);
    let mut lines = vec![
        format!("Position {}{moved}", parts.position(place)),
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
