//! The parts of a list, each of which is one day of one line, and the numbers that a planner knows its places by.

use std::ops::Range;

use order_sheet::internal::OrderSheet;
use paintshop_model::internal::switches_at;
use paintshop_model::{Instance, Moves, Plan};
use serde::Serialize;
use user_files::internal::excerpt;

use crate::{Day, Role};

/// One day of one line.
pub(crate) struct Part {
    day: Option<String>,
    line: Option<String>,
    /// Such as "Line L1, 2027-03-16", as far as the list has several lines and days. Otherwise it is empty.
    pub(crate) name: String,
    pub(crate) places: Range<usize>,
}

// Scripts rely on these names: add to them, never rename one.
/// One day of one line. A switch counts in the part of the car that gets the new color.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct PartFigures {
    /// Null if the input names no days.
    day: Option<String>,
    /// Null if the input names no lines.
    line: Option<String>,
    pub(crate) cars: usize,
    pub(crate) given_switches: Option<u64>,
    pub(crate) switches: Option<u64>,
}

/// All parts of a problem, in line order.
pub(crate) struct Parts<'a> {
    pub(crate) all: Vec<Part>,
    /// The list whose places these are, if the day is one.
    pub(crate) sheet: Option<&'a OrderSheet>,
    problem: &'a Instance,
}

impl<'a> Parts<'a> {
    /// `problem` is the day's own, or one derived from it.
    pub(crate) fn new(day: &'a Day, problem: &'a Instance) -> Self {
        let sheet = day.orders.as_ref().filter(|sheet| sheet.places.len() == problem.car_count());
        let all = match sheet {
            Some(sheet) => sheet.parts().into_iter().map(|own| of_sheet(sheet, own)).collect(),
            None => {
                let has_several = problem.lines().len() > 1;
                let part = |(number, places): (usize, _)| {
                    let line = has_several.then(|| number.to_string());
                    let name = line.as_deref().map(line_name).unwrap_or_default();
                    Part { day: None, line, name, places }
                };
                (1..).zip(problem.lines()).map(part).collect()
            }
        };
        Self { all, sheet, problem }
    }

    /// The part that has this place.
    pub(crate) fn at(&self, place: usize) -> &Part {
        &self.all[self.all.partition_point(|part| part.places.end <= place)]
    }

    /// The cell of a role in the row of a place, unless it is empty.
    pub(crate) fn cell(&self, place: usize, role: Role) -> Option<String> {
        Some(excerpt(&self.sheet?.cell(place, role)?)).filter(|cell| !cell.is_empty())
    }

    /// The number of a place's row, or its own number if the day is no sheet. Both count from 1.
    pub(crate) fn row(&self, place: usize) -> usize {
        self.sheet.map_or(place, |sheet| sheet.places[place].row) + 1
    }

    /// The list's own position of a place, or else its number within its part.
    pub(crate) fn position(&self, place: usize) -> String {
        let number = || (place + 1 - self.at(place).places.start).to_string();
        self.cell(place, Role::Position).unwrap_or_else(number)
    }

    /// The positions of some places: "2041–2048", or "2041" for one.
    pub(crate) fn span(&self, places: &Range<usize>) -> String {
        let [first, last] = [places.start, places.end - 1].map(|place| self.position(place));
        if first == last { first } else { format!("{first}–{last}") }
    }

    /// The [`span`](Self::span) with the name of its first part, if there are several: "3–5 (Line L1)".
    pub(crate) fn named_span(&self, places: &Range<usize>) -> String {
        match &*self.at(places.start).name {
            "" => self.span(places),
            name => format!("{} ({name})", self.span(places)),
        }
    }

    /// The figures of each part, for a plan or for the day alone.
    pub(crate) fn figures(&self, plan: Option<&Plan>, moves: Option<&Moves>) -> Vec<PartFigures> {
        let problem = self.problem;
        let given = problem.given_colors().map(|colors| switches_at(problem, colors, None));
        let planned = plan.map(|plan| switches_at(problem, plan.colors(), moves));
        let figures = |Part { day, line, places, .. }: &Part| {
            let sum = |all: &Vec<u8>| all[places.clone()].iter().copied().map(u64::from).sum();
            PartFigures {
                day: day.clone(),
                line: line.clone(),
                cars: places.len(),
                given_switches: given.as_ref().map(sum),
                switches: planned.as_ref().map(sum),
            }
        };
        self.all.iter().map(figures).collect()
    }
}

fn of_sheet(sheet: &OrderSheet, places: Range<usize>) -> Part {
    let part = sheet.places[places.start].part;
    let [line, day] = [&sheet.lines[part.line], &sheet.days[part.day]];
    let names = [
        (sheet.lines.len() > 1).then(|| line_name(line)),
        (sheet.days.len() > 1).then(|| excerpt(day)),
    ];
    let named = |name: &String| (!name.is_empty()).then(|| name.clone());
    let name = Vec::from_iter(names.into_iter().flatten()).join(", ");
    Part { day: named(day), line: named(line), name, places }
}

/// A short name such as "2" or "L1" says little alone, so it is called a line.
fn line_name(name: &str) -> String {
    if name.chars().count() <= 3 { format!("Line {name}") } else { excerpt(name) }
}
