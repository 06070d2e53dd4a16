//! The paper's figures: results against the size, over a strip of the valid runs' share.

use plotters::prelude::*;

use super::canvas::{Area, Chart, Tick, chart, color, figure, label, span, tick};
use super::results::{Cell, Panel, Results};
use crate::record::Record;

const HEIGHT: u32 = 400;
const STRIP: u32 = 104;
/// The added height for names that stand upright.
const UPRIGHT: u32 = 200;
/// Of more sizes than this, only some are named.
const MAX_LEVEL_NAMES: usize = 12;
const MAX_UPRIGHT_NAMES: usize = 60;

/// Figures 4 and 6: a box of quartiles for each method and size, with whiskers to the extremes.
pub(super) fn boxes(results: &Results, title: &str) -> anyhow::Result<String> {
    let relatives = |cell: &Cell| cell.each(Record::relative);
    over_strip(results, title, results.labels.boxes.axis, relatives, |chart, panel| {
        shade_every_other(chart, panel)?;
        for (method, (left, right), cell) in slots(panel) {
            let mut values = cell.each(Record::relative);
            values.sort_by(f64::total_cmp);
            let Some(last) = values.len().checked_sub(1) else { continue };
            let [low, first, median, third, high] = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
                let at = share * last as f64;
                let [below, above] = [values[at as usize], values[at.ceil() as usize]];
                below + at.fract() * (above - below)
            });
            let color = color(results, &panel.methods[method]);
            let middle = (left + right) / 2.0;
            let corners = [(left, first), (right, third)];
            chart.draw_series([Rectangle::new(corners, color.mix(0.65).filled())])?;
            chart.draw_series([
                PathElement::new([(middle, low), (middle, high)], color),
                PathElement::new([(left, median), (right, median)], color.stroke_width(3)),
            ])?;
        }
        Ok(())
    })
}

/// Figures 5 and 7: a bar of the mean score for each method and size. Lines would hide each
/// other wherever methods tie, which they often do.
pub(super) fn means(results: &Results, title: &str) -> anyhow::Result<String> {
    let mean = |cell: &Cell| Vec::from_iter(cell.mean_score());
    over_strip(results, title, results.labels.bars.axis, mean, |chart, panel| {
        bars(results, chart, panel, |cell| cell.mean_score())
    })
}

/// For each panel, a chart that holds the cells' `values` for `draw` to fill, and the strip below it.
fn over_strip(
    results: &Results,
    title: &str,
    y_name: &str,
    values: impl Fn(&Cell) -> Vec<f64>,
    draw: impl Fn(&mut Chart, &Panel) -> anyhow::Result<()>,
) -> anyhow::Result<String> {
    let room = if results.panels.iter().any(has_long_names) { UPRIGHT } else { 0 };
    figure(results, title, HEIGHT + room, |area, panel| {
        let x = 0.0..panel.sizes.len() as f64;
        let y = slots(panel).flat_map(|slot| values(slot.2));
        let (above, below) = area.split_vertically(HEIGHT - STRIP);
        draw(&mut chart(&above, panel.name, x.clone(), span(y), y_name)?, panel)?;
        let strip = below.split_vertically(STRIP).0;
        let mut valid = chart(&strip, "", x, 0.0..100.0, "valid, %")?;
        bars(results, &mut valid, panel, |cell| cell.valid_percent())?;
        name_sizes(&below, &valid, panel)
    })
}

/// Whether the sizes' names are too long to stand side by side.
fn has_long_names(panel: &Panel) -> bool {
    let most = 120 / panel.sizes.len().clamp(1, MAX_LEVEL_NAMES);
    panel.sizes.iter().any(|size| size.name.chars().count() > most)
}

fn name_sizes(area: &Area, chart: &Chart, panel: &Panel) -> anyhow::Result<()> {
    let count = panel.sizes.len();
    let is_upright = has_long_names(panel);
    let most = if is_upright { MAX_UPRIGHT_NAMES } else { MAX_LEVEL_NAMES };
    let place = if is_upright { Tick::Upright } else { Tick::Value };
    for (at, size) in panel.sizes.iter().enumerate().step_by(count.div_ceil(most)) {
        let name = label(size.name, if is_upright { 28 } else { 120 });
        tick(area, chart, at as f64 + 0.5, place, name)?;
    }
    if !is_upright {
        tick(area, chart, count as f64 / 2.0, Tick::Axis, panel.axis.into())?;
    }
    Ok(())
}

fn bars(
    results: &Results,
    chart: &mut Chart,
    panel: &Panel,
    height: impl Fn(&Cell) -> Option<f64>,
) -> anyhow::Result<()> {
    let bar = |(method, (left, right), cell): (usize, _, _)| {
        let style = color(results, &panel.methods[method]).filled();
        Some(Rectangle::new([(left, 0.0), (right, height(cell)?)], style))
    };
    chart.draw_series(slots(panel).filter_map(bar))?;
    Ok(())
}

fn shade_every_other(chart: &mut Chart, panel: &Panel) -> anyhow::Result<()> {
    let y = chart.y_range();
    let band = |place: usize| {
        let corners = [(place as f64, y.start), (place as f64 + 1.0, y.end)];
        Rectangle::new(corners, BLACK.mix(0.04).filled())
    };
    chart.draw_series((1..panel.sizes.len()).step_by(2).map(band))?;
    Ok(())
}

/// Each cell with its method, and its left and right edge along the axis of sizes.
fn slots<'a>(panel: &'a Panel) -> impl Iterator<Item = (usize, (f64, f64), &'a Cell<'a>)> {
    panel.sizes.iter().enumerate().flat_map(|(place, size)| {
        let width = 0.84 / size.cells.len() as f64;
        size.cells.iter().enumerate().map(move |(method, cell)| {
            let left = place as f64 + 0.08 + width * method as f64;
            (method, (left, left + 0.88 * width), cell)
        })
    })
}
