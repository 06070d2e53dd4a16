//! The paper's figures: results against the size, over a strip of the valid runs' share.

use plotters::prelude::*;

use super::canvas::{Area, Chart, chart, color, figure, label, span, tick};
use super::results::{Cell, Panel, Results};
use crate::record::Record;

const HEIGHT: u32 = 400;
const STRIP: u32 = 104;

/// Figures 4 and 6: a box of quartiles for each method and size, with whiskers to the extremes.
pub(super) fn boxes(results: &Results, title: &str) -> anyhow::Result<String> {
    figure(results, title, HEIGHT, |area, panel| {
        let values = span(
            panel
                .sizes
                .iter()
                .flat_map(|size| &size.cells)
                .flat_map(|cell| cell.each(Record::relative)),
        );
        let (above, strip) = area.split_vertically(HEIGHT - STRIP);
        let mut chart = chart(
            &above,
            panel.name,
            0.0..panel.sizes.len() as f64,
            values,
            results.words.boxes[2],
        )?;
        shade_every_other(&mut chart, panel)?;
        for (method, (left, right), cell) in slots(panel) {
            let mut values = cell.each(Record::relative);
            values.sort_by(f64::total_cmp);
            let Some(last) = values.len().checked_sub(1) else { continue };
            let [low, first, median, third, high] = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
                let at = share * last as f64;
                values[at as usize]
                    + at.fract() * (values[at.ceil() as usize] - values[at as usize])
            });
            let (color, middle) = (color(results, &panel.methods[method]), (left + right) / 2.0);
            chart.draw_series([Rectangle::new(
                [(left, first), (right, third)],
                color.mix(0.65).filled(),
            )])?;
            chart.draw_series([
                PathElement::new([(middle, low), (middle, high)], color),
                PathElement::new([(left, median), (right, median)], color.stroke_width(3)),
            ])?;
        }
        valid_share(results, &strip, panel)
    })
}

/// Figures 5 and 7: a bar of the mean score for each method and size. Lines would hide each
/// other wherever methods tie, which they often do.
pub(super) fn means(results: &Results, title: &str) -> anyhow::Result<String> {
    figure(results, title, HEIGHT, |area, panel| {
        let values = span(slots(panel).filter_map(|(_, _, cell)| cell.mean_score()));
        let (above, strip) = area.split_vertically(HEIGHT - STRIP);
        let mut chart = chart(
            &above,
            panel.name,
            0.0..panel.sizes.len() as f64,
            values,
            results.words.bars[2],
        )?;
        bars(results, &mut chart, panel, |cell| cell.mean_score())?;
        valid_share(results, &strip, panel)
    })
}

fn valid_share(results: &Results, area: &Area, panel: &Panel) -> anyhow::Result<()> {
    let count = panel.sizes.len();
    let mut chart = chart(area, "", 0.0..count as f64, 0.0..100.0, "valid, %")?;
    bars(results, &mut chart, panel, |cell| cell.valid_percent())?;
    for (place, size) in panel.sizes.iter().enumerate().step_by(count.div_ceil(12)) {
        tick(area, &chart, place as f64 + 0.5, 0, label(size.name, (120 / count).max(10)))?;
    }
    tick(area, &chart, count as f64 / 2.0, 1, panel.axis.into())
}

fn bars(
    results: &Results,
    chart: &mut Chart,
    panel: &Panel,
    height: impl Fn(&Cell) -> Option<f64>,
) -> anyhow::Result<()> {
    let bar = |(method, (left, right), cell): (usize, _, _)| {
        Some(Rectangle::new(
            [(left, 0.0), (right, height(cell)?)],
            color(results, &panel.methods[method]).filled(),
        ))
    };
    chart.draw_series(slots(panel).filter_map(bar))?;
    Ok(())
}

fn shade_every_other(chart: &mut Chart, panel: &Panel) -> anyhow::Result<()> {
    let y = chart.y_range();
    let band = |place: usize| {
        Rectangle::new(
            [(place as f64, y.start), (place as f64 + 1.0, y.end)],
            BLACK.mix(0.04).filled(),
        )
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
