//! The page of what each limit on moves is worth, or each buffer.

use askama::Template;
use paintshop_model::{Cost, Instance};
use user_files::{FileError, OutputFile};

/// The plot's area within its picture, in the picture's units.
const LEFT: f64 = 60.0;
const TOP: f64 = 30.0;
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 260.0;

/// The result under one limit, or with one buffer.
#[derive(Clone, Debug)]
pub struct TradeoffPoint {
    /// The limit or the buffer, as a label.
    pub limit: String,
    /// What the best plan costs, and how many orders it moves; none without a plan.
    pub plan: Option<(Cost, usize)>,
    /// No plan under the limit costs less.
    pub lower_bound: Option<Cost>,
    /// Only where buffers are compared.
    pub buffer: Option<BufferFigures>,
}

/// What a tradeoff says of a buffer besides.
#[derive(Clone, Copy, Debug)]
pub struct BufferFigures {
    /// The places of all its lanes.
    pub places: usize,
    /// The switches of the rule of thumb.
    pub rule_of_thumb: u64,
    /// The places that a store after the booth needs under the best plan.
    pub store_needed: Option<usize>,
}

/// A limit's marks in the picture.
struct Column<'a> {
    point: &'a TradeoffPoint,
    x: f64,
    y: Option<f64>,
    bound_y: Option<f64>,
    /// The rule of thumb has one only if the curve is one of switches.
    thumb_y: Option<f64>,
}

#[derive(Template)]
#[template(path = "tradeoff.html", blocks = ["curve"])]
struct Page<'a> {
    title: &'a str,
    unit: &'a str,
    given: Option<(Cost, f64)>,
    columns: Vec<Column<'a>>,
    plan_curve: String,
    bound_curve: String,
    thumb_curve: String,
    is_of_buffers: bool,
}

/// The points of an SVG polyline through the columns that have a `y`.
fn polyline(columns: &[Column], y: fn(&Column) -> Option<f64>) -> String {
    columns
        .iter()
        .filter_map(|column| Some(format!("{:.1},{:.1} ", column.x, y(column)?)))
        .collect()
}

/// Writes the curve and its table.
pub fn write_tradeoff(
    title: &str,
    instance: &Instance,
    points: &[TradeoffPoint],
    file: &OutputFile,
) -> Result<(), FileError> {
    file.write(|out| page(title, instance, points).write_into(out))
}

/// The HTML of the curve alone.
pub fn tradeoff_curve(instance: &Instance, points: &[TradeoffPoint]) -> String {
    page("", instance, points).as_curve().to_string()
}

/// The limits stand evenly spaced, since the last is no limit at all.
fn page<'a>(title: &'a str, instance: &Instance, points: &'a [TradeoffPoint]) -> Page<'a> {
    let given = instance.given_colors().map(|given| instance.cost(given));
    let by_thumb = |point: &TradeoffPoint| {
        let figures = point.buffer.filter(|_| !instance.is_priced())?;
        Some(Cost::from_ticks(figures.rule_of_thumb * Cost::ONE.ticks()))
    };
    let costs = points
        .iter()
        .filter_map(|point| Some(point.plan?.0))
        .chain(given)
        .chain(points.iter().filter_map(by_thumb));
    let highest = costs.max().map_or(1.0, |cost| cost.value().max(1e-4));
    let y = |cost: Cost| (TOP + HEIGHT * (1.0 - cost.value() / highest)).round();
    let column = |(at, point): (usize, &'a TradeoffPoint)| Column {
        point,
        x: (LEFT + WIDTH * (at as f64 + 0.5) / points.len() as f64).round(),
        y: point.plan.map(|(cost, _)| y(cost)),
        bound_y: point.lower_bound.map(y),
        thumb_y: by_thumb(point).map(y),
    };
    let columns: Vec<Column> = points.iter().enumerate().map(column).collect();
    Page {
        title,
        unit: if instance.is_priced() { "Cost" } else { "Switches" },
        given: given.map(|cost| (cost, y(cost))),
        plan_curve: polyline(&columns, |column| column.y),
        bound_curve: polyline(&columns, |column| column.bound_y),
        thumb_curve: polyline(&columns, |column| column.thumb_y),
        is_of_buffers: points.iter().any(|point| point.buffer.is_some()),
        columns,
    }
}
