//! What the pages of a plan and of a sequence share: the title, the figures and the strips of color.

use std::fmt::Display;

use askama::Template;
use paintshop_model::{Color, Instance};

use super::strips::Overview;
use crate::figures::Tile;
use crate::palette::{self, ColorStyle};

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    head: &'a Head,
    style: &'static str,
    details: &'a dyn Display,
}

#[derive(Template)]
#[template(path = "overview.html")]
struct Summary<'a> {
    head: &'a Head,
}

#[derive(Template)]
#[template(path = "palette.css", escape = "none")]
struct Palette<'a> {
    head: &'a Head,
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
pub struct Head {
    title: String,
    facts: Vec<String>,
    tiles: Vec<Tile>,
    pub(super) colors: Vec<ColorStyle>,
    pub(super) overviews: Vec<Overview>,
}

impl Head {
    /// The head of a page that shows the colors in place of `instance`, and then the colors `after`, as one line.
    pub fn new(
        title: String,
        facts: Vec<String>,
        tiles: Vec<Tile>,
        instance: &Instance,
        after: &[Color],
    ) -> Self {
        let overviews = vec![Overview::new(instance, after, 0..after.len())];
        Self { title, facts, tiles, colors: palette::of_colors(instance, after), overviews }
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
            ReportPart::Overview => Summary { head: self }.to_string(),
            ReportPart::Details => details().to_string(),
            ReportPart::Palette => Palette { head: self }.to_string(),
        }
    }
}
