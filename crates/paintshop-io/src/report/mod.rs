//! The report pages: each one HTML file without scripts, that works offline and prints.

mod labels;
mod plan;
mod sequence;
mod strips;

use paintshop_model::{Color, Instance};

pub use self::sequence::{SequencePage, Track};
use self::strips::Band;
use crate::swatch::Swatch;

/// A page shows this many cars one by one, and lists this many runs.
const MAX_DETAIL: usize = 5_000;

/// What every page starts with.
struct Head<'a> {
    title: String,
    facts: Vec<String>,
    tiles: Vec<Tile>,
    paints: Vec<Paint<'a>>,
    /// The whole line, before and after.
    overviews: Vec<(&'static str, Vec<Band>)>,
    cars: usize,
}

/// A figure at the top of a page.
#[derive(Clone, Debug)]
pub struct Tile {
    /// In large type.
    pub value: String,
    /// In small type below it.
    pub meaning: String,
}

struct Paint<'a> {
    name: &'a str,
    label: String,
    fill: u32,
    ink: u32,
    cars: usize,
}

impl<'a> Head<'a> {
    fn new(
        title: String,
        facts: Vec<String>,
        tiles: Vec<Tile>,
        instance: &'a Instance,
        after: &[Color],
    ) -> Self {
        let mut cars = vec![0; instance.color_count()];
        after.iter().for_each(|color| cars[color.index()] += 1);
        let looks = labels::of_colors(instance).into_iter().zip(Swatch::of_colors(instance));
        let paint = |(color, (label, swatch)): (Color, (String, Swatch))| Paint {
            name: instance.color_name(color),
            label,
            fill: swatch.fill(),
            ink: swatch.ink(),
            cars: cars[color.index()],
        };
        let lines = instance
            .given_colors()
            .map(|given| ("Before", given))
            .into_iter()
            .chain([("After", after)]);
        Self {
            title,
            facts,
            tiles,
            paints: instance.colors().zip(looks).map(paint).collect(),
            overviews: lines.map(|(name, colors)| (name, strips::bands(colors))).collect(),
            cars: instance.car_count(),
        }
    }
}
