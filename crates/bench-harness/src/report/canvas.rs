//! What all figures share: the title, the legend, the methods' colors and one area for each panel.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::results::{Panel, Results};

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

const WIDTH: u32 = 1000;
const LEGEND_COLUMNS: usize = 5;
pub(super) const FONT: &str = "sans-serif";

/// Paul Tol's muted palette, which stays distinct for color-blind readers, and three more of his.
const PALETTE: [u32; 12] = [
    0xcc6677, 0x88ccee, 0xddcc77, 0x44aa99, 0x117733, 0xaa4499, 0x332288, 0x999933, 0x882255,
    0xee7733, 0x0077bb, 0xcc3311,
];

/// Our default is black and the baseline gray, in every figure.
pub(super) fn color(results: &Results, method: &str) -> RGBColor {
    let before = results.experiment.methods.iter().take_while(|name| *name != method);
    let colored = before.filter(|name| !["auto", "maintain-color", "neh"].contains(&name.as_str()));
    let rgb = match method {
        "auto" => 0,
        "maintain-color" | "neh" => 0x999999,
        _ => PALETTE[colored.count() % PALETTE.len()],
    };
    let [_, red, green, blue] = rgb.to_be_bytes();
    RGBColor(red, green, blue)
}

/// An SVG in which `draw` fills an area of `height` for each panel.
pub(super) fn figure(
    results: &Results,
    title: &str,
    height: u32,
    draw: impl Fn(&Area, &Panel) -> anyhow::Result<()>,
) -> anyhow::Result<String> {
    let methods = &results.experiment.methods;
    let top = 76 + 20 * methods.len().div_ceil(LEGEND_COLUMNS) as u32;
    let mut svg = String::new();
    {
        let size = (WIDTH, top + height * results.panels.len() as u32);
        let whole = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        whole.fill(&WHITE)?;
        whole.draw(&Text::new(title, (16, 10), (FONT, 22)))?;
        whole.draw(&Text::new(label(&results.experiment.title, 120), (16, 34), (FONT, 16)))?;
        let red = (FONT, 16).into_font().color(&RGBColor(160, 40, 0));
        whole.draw(&Text::new(label(&results.profile_line(), 130), (16, 53), red))?;
        for (method, name) in methods.iter().enumerate() {
            let x = 16 + 190 * (method % LEGEND_COLUMNS) as i32;
            let y = 78 + 20 * (method / LEGEND_COLUMNS) as i32;
            let swatch = Rectangle::new([(x, y), (x + 12, y + 12)], color(results, name).filled());
            whole.draw(&swatch)?;
            whole.draw(&Text::new(label(name, 26), (x + 18, y + 1), (FONT, 16)))?;
        }
        let areas = whole.split_vertically(top).1.split_evenly((results.panels.len(), 1));
        areas.iter().zip(&results.panels).try_for_each(|(area, panel)| draw(area, panel))?;
        whole.present()?;
    }
    Ok(svg)
}

/// A chart with its grid and its y axis. The caller labels the x axis, with `tick`.
pub(super) fn chart<'a, 'b>(
    area: &'a Area<'b>,
    caption: &str,
    x: Range<f64>,
    y: Range<f64>,
    y_name: &str,
) -> anyhow::Result<Chart<'a, 'b>> {
    let is_strip = caption.is_empty();
    let mut builder = ChartBuilder::on(area);
    builder
        .margin_top(8)
        .margin_left(6)
        .margin_right(16)
        .margin_bottom(if is_strip { 44 } else { 4 })
        .y_label_area_size(70);
    if !is_strip {
        builder.caption(caption, (FONT, 18));
    }
    let mut chart = builder.build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225))
        .y_labels(if is_strip { 3 } else { 8 })
        .y_label_formatter(&|value| ((value * 100.0).round() / 100.0 + 0.0).to_string())
        .y_desc(y_name)
        .label_style((FONT, 15))
        .draw()?;
    Ok(chart)
}

/// Where a text stands below a chart.
#[derive(Clone, Copy)]
pub(super) enum Tick {
    Value,
    /// A long value, read from below.
    Upright,
    /// The axis's name, under the values.
    Axis,
}

/// Writes `text` under `x` below the chart, which is in `area`.
pub(super) fn tick(
    area: &Area,
    chart: &Chart,
    x: f64,
    place: Tick,
    text: String,
) -> anyhow::Result<()> {
    use plotters::style::text_anchor::{HPos, Pos, VPos};
    let level = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Center, VPos::Top));
    let (style, drop) = match place {
        Tick::Value => (level, 6),
        Tick::Upright => {
            (level.pos(Pos::new(HPos::Right, VPos::Center)).transform(FontTransform::Rotate270), 6)
        }
        Tick::Axis => (level, 22),
    };
    let (left, top) = chart.backend_coord(&(x, chart.y_range().start));
    let corner = area.get_base_pixel();
    Ok(area.draw(&Text::new(text, (left - corner.0, top - corner.1 + drop), style))?)
}

/// A user's text for an SVG: without control characters, and cut to its last `most` characters.
pub(super) fn label(text: &str, most: usize) -> String {
    let characters: Vec<char> = text.chars().filter(|c| !c.is_control()).collect();
    let cut = characters.len().saturating_sub(most);
    (cut > 0).then_some('…').into_iter().chain(characters[cut..].iter().copied()).collect()
}

/// A range that holds 0 and all `values`, with a little room.
pub(super) fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) =
        values.fold((0.0f64, 1.0f64), |(low, high), value| (low.min(value), high.max(value)));
    1.05 * low..1.05 * high
}
