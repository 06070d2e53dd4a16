//! The JSON fields that relate a result to the user's sheet, for a caller that reads nothing else. Scripts
//! rely on these names: add to them, never rename one.

use std::collections::BTreeMap;

use order_sheet::internal::Part;
use paintshop_model::internal::switches_at;
use paintshop_model::{Moves, Plan};
use serde::Serialize;
use user_files::internal::Diagnostic;

use crate::Role;
use crate::loaded::Loaded;

/// What a result says of how the files were read, of the order in each place, and of each day and line.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct SheetFields {
    /// Every note and warning.
    notes: Vec<ResultNote>,
    /// The order number in each place. It is left out if the sheet has none, and null without a plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    orders: Option<Option<Vec<String>>>,
    /// The figures of each day of each line.
    parts: Vec<PartFigures>,
}

/// A note or a warning.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ResultNote {
    /// `note` or `warning`.
    level: &'static str,
    text: String,
    /// The number of the first row that it is about, if it is about any.
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<usize>,
}

impl From<&Diagnostic> for ResultNote {
    fn from(note: &Diagnostic) -> Self {
        Self { level: note.level.name(), text: note.to_string(), row: note.place.row }
    }
}

/// One day of one line. A switch counts in the part of the car that gets the new color.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct PartFigures {
    /// Null if the input names no days.
    day: Option<String>,
    /// Null if the input names no lines.
    line: Option<String>,
    cars: usize,
    given_switches: Option<u64>,
    switches: Option<u64>,
}

impl SheetFields {
    /// The fields for a plan, or for the day alone.
    pub(crate) fn new(loaded: &Loaded, plan: Option<&Plan>, moves: Option<&Moves>) -> Self {
        let sheet =
            loaded.day.orders.as_ref().filter(|sheet| sheet.columns.of(Role::Order).is_some());
        let orders = sheet.map(|sheet| {
            let number =
                |&source: &usize| sheet.cell(source, Role::Order).unwrap_or_default().into();
            Some(moves?.sources().iter().map(number).collect())
        });
        Self {
            notes: loaded.notes.iter().map(Into::into).collect(),
            orders,
            parts: parts(loaded, plan, moves),
        }
    }
}

fn parts(loaded: &Loaded, plan: Option<&Plan>, moves: Option<&Moves>) -> Vec<PartFigures> {
    let problem = loaded.problem();
    let sheet = loaded.day.orders.as_ref();
    let given = problem.given_colors().map(|colors| switches_at(problem, colors, None));
    let planned = plan.map(|plan| switches_at(problem, plan.colors(), moves));
    let mut parts = BTreeMap::new();
    for (line, cars) in problem.lines().enumerate() {
        for car in cars {
            let part = sheet.map_or(Part { line, day: 0 }, |sheet| sheet.places[car].part);
            let figures = parts.entry(part).or_insert_with(|| {
                let named = |name: &String| Some(name.clone()).filter(|name| !name.is_empty());
                let number = (problem.lines().len() > 1).then(|| (line + 1).to_string());
                let day = sheet.and_then(|sheet| named(&sheet.days[part.day]));
                let line = sheet.map_or(number, |sheet| named(&sheet.lines[part.line]));
                PartFigures { day, line, cars: 0, given_switches: None, switches: None }
            });
            figures.cars += 1;
            for (sum, of_cars) in
                [(&mut figures.given_switches, &given), (&mut figures.switches, &planned)]
            {
                *sum = of_cars.as_ref().map(|all| sum.unwrap_or(0) + u64::from(all[car]));
            }
        }
    }
    parts.into_values().collect()
}
