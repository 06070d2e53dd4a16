//! A curve for each method: its best value against the time, or against the moves evaluated.

use std::ops::Range;

use plotters::prelude::*;

use super::canvas::{Area, Tick, chart, color, figure, label, span, tick};
use super::results::{Cell, Panel, Results, mean};

const HEIGHT: u32 = 340;
/// The time axis spans this many powers of ten up to the limit, in this many points.
const DECADES: f64 = 4.0;
const POINTS: u32 = 120;

/// One chart, whose x values are powers of ten.
struct Curves {
    caption: String,
    powers: Range<f64>,
    /// Higher points are left out.
    ceiling: f64,
    x_name: &'static str,
    y_name: &'static str,
    /// For each of the panel's methods.
    points: Vec<Vec<(f64, f64)>>,
}

/// On each panel's largest size. A method's curve is the mean over its valid runs, from the moment that
/// all of them have a plan.
pub(super) fn against_time(results: &Results, title: &str) -> anyhow::Result<String> {
    figure(results, title, HEIGHT, |area, panel| {
        let Some(size) = panel.sizes.last() else { return Ok(()) };
        let runs = size.cells.iter().flat_map(|cell| &cell.0);
        let seconds = runs.map(|run| run.time_limit.max(run.result.elapsed_seconds));
        let end = seconds.fold(1e-3, f64::max).log10();
        let curve = |cell: &Cell| {
            (0..=POINTS)
                .map(|point| end + DECADES * (f64::from(point) / f64::from(POINTS) - 1.0))
                .filter_map(|power| Some((power, mean_at(cell, 10f64.powf(power + 1e-9))?)))
                .collect()
        };
        let finals = size.cells.iter().filter_map(|cell| mean_at(cell, f64::INFINITY));
        let curves = Curves {
            caption: format!("{}, {}: {}", panel.name, panel.axis, label(size.name, 60)),
            powers: end - DECADES..end,
            // Random starts are far worse than any result, and would flatten the rest.
            ceiling: 1.5 * span(finals).end,
            x_name: "seconds",
            y_name: "mean of the best so far",
            points: size.cells.iter().map(curve).collect(),
        };
        curves.draw(results, area, panel)
    })
}

/// A method's curve has a point for each budget under which all of its runs were valid.
pub(super) fn against_moves(results: &Results, title: &str) -> anyhow::Result<String> {
    figure(results, title, HEIGHT, |area, panel| {
        let powers: Vec<f64> =
            panel.sizes.iter().map(|size| (size.move_limit.unwrap_or(1) as f64).log10()).collect();
        let curve = |method: usize| {
            let cells = panel.sizes.iter().map(|size| &size.cells[method]).zip(&powers);
            cells
                .filter(|(cell, _)| cell.valid_percent() == Some(100.0))
                .filter_map(|(cell, &power)| Some((power, cell.mean_score()?)))
                .collect()
        };
        let points: Vec<Vec<(f64, f64)>> = (0..panel.methods.len()).map(curve).collect();
        let curves = Curves {
            caption: label(panel.name, 60),
            powers: powers[0] - 0.1..powers[powers.len() - 1] + 0.1,
            ceiling: span(points.iter().flatten().map(|point| point.1)).end,
            x_name: panel.axis,
            y_name: "mean switches",
            points,
        };
        curves.draw(results, area, panel)
    })
}

impl Curves {
    fn draw(self, results: &Results, area: &Area, panel: &Panel) -> anyhow::Result<()> {
        let Self { caption, powers, ceiling, x_name, y_name, points } = self;
        let above = area.margin(0, 44, 0, 0);
        let mut chart = chart(&above, &caption, powers.clone(), 0.0..ceiling, y_name)?;
        for (points, method) in points.into_iter().zip(panel.methods) {
            let shown = points.into_iter().filter(|&(_, value)| value <= ceiling);
            let line = LineSeries::new(shown, color(results, method).filled().stroke_width(2));
            chart.draw_series(line.point_size(if results.is_by_moves { 3 } else { 0 }))?;
        }
        for power in powers.start.ceil() as i32..=powers.end.floor() as i32 {
            let text = format!("{:.*}", (-power).max(0) as usize, 10f64.powi(power));
            tick(area, &chart, power.into(), Tick::Value, text)?;
        }
        tick(area, &chart, powers.start.midpoint(powers.end), Tick::Axis, x_name.into())
    }
}

fn mean_at(cell: &Cell, seconds: f64) -> Option<f64> {
    let traces = cell.0.iter().filter(|run| !run.trace.is_empty()).map(|run| &run.trace);
    let values = traces
        .map(|trace| Some(trace[..trace.partition_point(|&(at, _)| at <= seconds)].last()?.1));
    mean(values.collect::<Option<Vec<f64>>>()?)
}
