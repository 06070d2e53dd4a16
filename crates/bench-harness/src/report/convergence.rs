//! The best value against time, on each panel's largest size.

use plotters::prelude::*;

use super::canvas::{Tick, chart, color, figure, label, span, tick};
use super::results::{Cell, Results, mean};

const HEIGHT: u32 = 340;
/// The time axis spans this many powers of ten up to the limit, in this many points.
const DECADES: f64 = 4.0;
const POINTS: u32 = 120;

/// A method's curve is the mean over its valid runs, from the moment that all of them have a plan.
pub(super) fn draw(results: &Results, title: &str) -> anyhow::Result<String> {
    figure(results, title, HEIGHT, |area, panel| {
        let Some(size) = panel.sizes.last() else { return Ok(()) };
        let runs = || size.cells.iter().flat_map(|cell| &cell.0);
        let end =
            runs().map(|run| run.time_limit.max(run.elapsed_seconds)).fold(1e-3, f64::max).log10();
        let times = || {
            (0..=POINTS)
                .map(move |point| end + DECADES * (f64::from(point) / f64::from(POINTS) - 1.0))
        };
        // Random starts are far worse than any result, and would flatten the rest.
        let ceiling =
            1.5 * span(size.cells.iter().filter_map(|cell| mean_at(cell, f64::INFINITY))).end;

        let caption = format!("{}, {}: {}", panel.name, panel.axis, label(size.name, 60));
        let above = area.margin(0, 44, 0, 0);
        let mut chart =
            chart(&above, &caption, end - DECADES..end, 0.0..ceiling, "mean of the best so far")?;
        for (method, cell) in size.cells.iter().enumerate() {
            let points =
                times().filter_map(|power| Some((power, mean_at(cell, 10f64.powf(power + 1e-9))?)));
            chart.draw_series(LineSeries::new(
                points.filter(|&(_, value)| value <= ceiling),
                color(results, &panel.methods[method]).stroke_width(2),
            ))?;
        }
        for power in (end - DECADES).ceil() as i32..=end.floor() as i32 {
            tick(
                area,
                &chart,
                power.into(),
                Tick::Value,
                format!("{:.*}", (-power).max(0) as usize, 10f64.powi(power)),
            )?;
        }
        tick(area, &chart, end - DECADES / 2.0, Tick::Axis, "seconds".into())
    })
}

fn mean_at(cell: &Cell, seconds: f64) -> Option<f64> {
    let traces = cell.0.iter().filter(|run| !run.trace.is_empty()).map(|run| &run.trace);
    let values = traces
        .map(|trace| Some(trace[..trace.partition_point(|&(at, _)| at <= seconds)].last()?.1));
    mean(values.collect::<Option<Vec<f64>>>()?)
}
