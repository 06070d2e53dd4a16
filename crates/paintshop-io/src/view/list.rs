//! A list's colors, parts and places, which a day and a plan both show.

use paintshop_model::{Color, Instance, Plan};
use serde::Serialize;

use crate::Role;
use crate::palette::{self, ColorStyle};
use crate::parts::{Part, PartFigures, Parts};

/// A longer list is sent without anything that is as long as it is.
const MAX_PLACES: usize = 50_000;

/// The list as given.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct ListView {
    colors: Vec<ColorStyle>,
    /// Each day of each line, in line order.
    pub(super) parts: Vec<PartView>,
    /// Null for a list of more than 50,000 cars.
    pub(super) places: Option<Places>,
}

/// One day of one line.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct PartView {
    /// Empty if it is the only one.
    name: String,
    /// Its first place.
    start: usize,
    #[serde(flatten)]
    figures: PartFigures,
}

/// Lists with an entry for each place.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct Places {
    /// The list's own position, or else the number within the day and line.
    position: Vec<String>,
    /// The number of the sheet's row, or of the place if the day is no sheet. Both count from 1.
    row: Vec<usize>,
    /// The number of the order that stands there, if it has one.
    order: Vec<Option<String>>,
    /// That order's color. The list is null if the day has only a demand.
    color: Option<Vec<usize>>,
}

impl ListView {
    /// The list whose `parts` these are, with the figures of a `plan` of `problem` if there is one.
    pub(super) fn new(parts: &Parts, problem: &Instance, plan: Option<&Plan>) -> Self {
        let all = || 0..problem.car_count();
        let places = (problem.car_count() <= MAX_PLACES).then(|| Places {
            position: all().map(|place| parts.position(place)).collect(),
            row: all().map(|place| parts.row(place)).collect(),
            order: all().map(|place| parts.cell(place, Role::Order)).collect(),
            color: problem.given_colors().map(indices),
        });
        let colors = plan.map(Plan::colors).or(problem.given_colors()).unwrap_or_default();
        Self { colors: palette::of_colors(problem, colors), parts: part_views(parts, plan), places }
    }
}

/// The figures of each part, for a plan or for the day alone.
pub(super) fn part_views(parts: &Parts, plan: Option<&Plan>) -> Vec<PartView> {
    let figures = parts.figures(plan, plan.and_then(Plan::moves));
    let view = |(part, figures): (&Part, _)| PartView {
        name: part.name.clone(),
        start: part.places.start,
        figures,
    };
    parts.all.iter().zip(figures).map(view).collect()
}

pub(super) fn indices(colors: &[Color]) -> Vec<usize> {
    colors.iter().map(|color| color.index()).collect()
}
