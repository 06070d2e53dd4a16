//! What the pages of a plan and of a sequence share: the title, the figures and the strips of color.

use std::fmt::Display;

use askama::Template;
use paintshop_model::{Color, Instance};

use super::labels;
use super::strips::{self, Band};
use crate::figures::Tile;
use crate::swatch::Swatch;

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    head: &'a Head<'a>,
    style: &'static str,
    details: &'a dyn Display,
}

#[derive(Template)]
#[template(path = "overview.html")]
struct Overview<'a> {
    head: &'a Head<'a>,
}

#[derive(Template)]
#[template(path = "palette.css", escape = "none")]
struct Palette<'a> {
    head: &'a Head<'a>,
}

/// The style sheet of the report's parts. The palette comes on top of it.
pub const REPORT_STYLE: &str =
    concat!(include_str!("../../templates/page.css"), include_str!("../../templates/plan.css"));

/// A report, or a part of it that another page can hold.
#[derive(Clone, Copy, Debug)]
pub enum ReportPart {
    /// The page.
    Whole,
    /// The HTML of its figures, strips and legend.
    Overview,
    /// The HTML of all that follows those.
    Details,
    /// The CSS that gives the day's colors their look.
    Palette,
}

/// What every page starts with.
pub struct Head<'a> {
    title: String,
    facts: Vec<String>,
    tiles: Vec<Tile>,
    pub(super) colors: Vec<ColorStyle<'a>>,
    /// The caption and the bands of the whole line, before and after.
    overviews: Vec<(&'static str, Vec<Band>)>,
    cars: usize,
}

/// How a page shows one color.
pub(super) struct ColorStyle<'a> {
    pub(super) name: &'a str,
    pub(super) label: String,
    swatch: Swatch,
    cars: usize,
}

impl<'a> Head<'a> {
    /// The head of a page that shows the colors in place of `instance`, and then the colors `after`.
    pub fn new(
        title: String,
        facts: Vec<String>,
        tiles: Vec<Tile>,
        instance: &'a Instance,
        after: &[Color],
    ) -> Self {
        let mut cars = vec![0; instance.color_count()];
        after.iter().for_each(|color| cars[color.index()] += 1);
        let swatches = labels::of_colors(instance).into_iter().zip(Swatch::of_colors(instance));
        let style = |(color, (label, swatch)): (Color, (String, Swatch))| ColorStyle {
            name: instance.color_name(color),
            label,
            swatch,
            cars: cars[color.index()],
        };
        let before =
            instance.given_colors().map(|given| ("Before", strips::bands(instance, given)));
        let after = ("After", strips::bands(instance, after));
        Self {
            title,
            facts,
            tiles,
            colors: instance.colors().zip(swatches).map(style).collect(),
            overviews: before.into_iter().chain([after]).collect(),
            cars: instance.car_count(),
        }
    }

    /// One part of the page that has this style sheet and these details.
    pub fn render<D: Template>(
        &self,
        part: ReportPart,
        style: &'static str,
        details: impl FnOnce() -> D,
    ) -> String {
        match part {
            ReportPart::Whole => Page { head: self, style, details: &details() }.to_string(),
            ReportPart::Overview => Overview { head: self }.to_string(),
            ReportPart::Details => details().to_string(),
            ReportPart::Palette => Palette { head: self }.to_string(),
        }
    }
}
