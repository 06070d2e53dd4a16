//! The page of a car sequence.

use askama::Template;
use paintshop_model::{Instance, InstanceBuilder, InstanceError};
use user_files::{FileError, OutputFile, excerpt};

use super::{Head, Tile};
use crate::sequencing::Vehicles;

/// What the page of a sequence says.
#[derive(Clone, Debug)]
pub struct SequencePage {
    /// The day's name.
    pub title: String,
    /// One line below the title.
    pub facts: Vec<String>,
    /// The figures.
    pub tiles: Vec<Tile>,
    /// One for each ratio.
    pub tracks: Vec<Track>,
}

/// A ratio's violations along the day.
#[derive(Clone, Debug)]
pub struct Track {
    /// The option's column.
    pub name: String,
    /// At most so many cars in so many.
    pub limit: (usize, usize),
    /// Its priority, in words.
    pub priority: &'static str,
    /// Before and after: the excess of each window that holds a place of today or reaches it.
    pub excess: [Vec<u32>; 2],
}

#[derive(Template)]
#[template(path = "sequence.html")]
struct Page<'a> {
    head: Head<'a>,
    ratios: Vec<Bars>,
}

struct Bars {
    name: String,
    limit: String,
    priority: &'static str,
    totals: [u64; 2],
    height: u32,
    /// SVG paths.
    outlines: [String; 2],
}

impl SequencePage {
    /// Writes the page for today's cars in this order.
    pub fn write(
        self,
        vehicles: &Vehicles,
        order: &[usize],
        file: &OutputFile,
    ) -> Result<(), FileError> {
        let instance = palette(vehicles).map_err(|error| FileError::new(file.path(), error))?;
        let given = instance.given_colors().unwrap_or_default();
        let after: Vec<_> = order.iter().map(|&car| given[car]).collect();
        let title = format!("Car sequence: {}", self.title);
        let page = Page {
            head: Head::new(title, self.facts, self.tiles, &instance, &after),
            ratios: self.tracks.iter().map(|track| bars(track, order.len())).collect(),
        };
        file.write(|out| page.write_into(out))
    }
}

/// The day as a paint shop sees it, for its swatches and labels.
fn palette(vehicles: &Vehicles) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::default();
    vehicles
        .today
        .iter()
        .try_for_each(|car| builder.add_order("car", &vehicles.colors[car.color]))?;
    builder.build()
}

fn bars(track: &Track, cars: usize) -> Bars {
    let (most, window) = track.limit;
    let height = track.excess.iter().flatten().copied().fold(1, u32::max);
    let outline = |excess: &Vec<u32>| {
        let mut tallest = vec![0; cars];
        for (last, &excess) in excess.iter().enumerate() {
            let middle = last.saturating_sub(window / 2).min(cars - 1);
            tallest[middle] = excess.max(tallest[middle]);
        }
        let (mut path, mut left) = (String::new(), 0);
        for bar in tallest.chunk_by(|a, b| a == b) {
            if let (top @ 1.., width) = (bar[0], bar.len()) {
                path += &format!("M{left} {height}v-{top}h{width}v{top}z");
            }
            left += bar.len();
        }
        path
    };
    Bars {
        name: excerpt(&track.name),
        limit: format!("{most}/{window}"),
        priority: track.priority,
        totals: track.excess.each_ref().map(|excess| excess.iter().copied().map(u64::from).sum()),
        height,
        outlines: track.excess.each_ref().map(outline),
    }
}
