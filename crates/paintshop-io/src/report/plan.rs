//! The page of a paint plan.

use askama::Template;
use paintshop_model::internal::descriptions;
use paintshop_model::{Cost, Instance, Moves, Plan};
use user_files::internal::{FileError, OutputFile, excerpt};

use super::frame::{Head, ReportPart};
use super::lanes::{self, Chart};
use super::rules::{self, RuleRow};
use super::strips::{self, MAX_LISTED, Row, Run};
use crate::figures::tiles;
use crate::loaded::Loaded;
use crate::palette::ColorStyle;
use crate::parts::Parts;
use crate::rule_fields::late_in_words;
use crate::{Day, Role};

#[derive(Template)]
#[template(path = "plan.html")]
struct Details<'a> {
    colors: &'a [ColorStyle],
    rules: Vec<RuleRow>,
    late: Vec<String>,
    /// None if the day has no buffer.
    lanes: Option<Chart>,
    rows: Vec<Row>,
    /// The name and the runs of each day of each line.
    runs: Vec<(&'a str, Vec<Run>)>,
    parts: &'a Parts<'a>,
    /// None if the day has no orders in place.
    moves: Option<Vec<Move>>,
    /// How many moves are left out of that list.
    more_moves: usize,
    /// Whether there are more cars, and more runs, than the page shows.
    has_more_cars: bool,
    has_more_runs: bool,
}

/// An order that changes places. `from` and `to` are as the list numbers its positions.
struct Move {
    /// The car that had it, from 0.
    source: usize,
    order: String,
    model: String,
    color: usize,
    from: String,
    to: String,
    /// How many places later it comes.
    shift: i64,
}

impl Day {
    /// The orders that move, sorted by order number.
    fn moves(&self, parts: &Parts, instance: &Instance, plan: &Plan, moves: &Moves) -> Vec<Move> {
        // The instance names a model with its line and day, or has only one if the list may be reordered.
        let own_models = parts.sheet.and_then(|sheet| sheet.models().ok());
        let model = |car: usize| {
            own_models
                .as_ref()
                .map_or(instance.model_name(instance.sequence()[car]), |all| &all[car])
        };
        let moved = moves.sources().iter().enumerate().filter(|(place, source)| place != *source);
        let mut moves: Vec<Move> = moved
            .map(|(place, &source)| Move {
                source,
                order: parts.cell(source, Role::Order).unwrap_or_else(|| parts.position(source)),
                model: excerpt(model(source)),
                color: plan.colors()[place].index(),
                from: parts.named_span(&(source..source + 1)),
                to: parts.position(place),
                shift: place as i64 - source as i64,
            })
            .collect();
        moves.sort_by(|a, b| (a.order.len(), &a.order).cmp(&(b.order.len(), &b.order)));
        moves.truncate(MAX_LISTED);
        moves
    }

    /// Writes the page for `plan`, which solves `instance`: this day's problem, or one derived from
    /// it. No plan costs less than `lower_bound`.
    pub fn write_report(
        &self,
        title: &str,
        instance: &Instance,
        plan: &Plan,
        lower_bound: Option<Cost>,
        file: &OutputFile,
    ) -> Result<(), FileError> {
        let page = self.report(title, instance, plan, lower_bound, ReportPart::Whole);
        file.write(|out| out.write_all(page.as_bytes()))
    }

    /// The size of the day, and the rules of its `problem`.
    fn facts(&self, problem: &Instance) -> Vec<String> {
        let size =
            [format!("Cars: {}", problem.car_count()), format!("Models: {}", self.model_count)];
        size.into_iter().chain(descriptions(problem)).collect()
    }

    fn report(
        &self,
        title: &str,
        instance: &Instance,
        plan: &Plan,
        lower_bound: Option<Cost>,
        part: ReportPart,
    ) -> String {
        let moves = Moves::of(instance, plan);
        let moves = moves.as_ref();
        let parts = &Parts::new(self, instance);
        let tiles = tiles(self, instance, plan, moves, lower_bound);
        let title = format!("Paint plan: {title}");
        let mut head = Head::new(title, self.facts(instance), tiles, instance, plan.colors());
        head.overviews = strips::overviews(parts, instance, plan, moves);
        let details = || {
            let (runs, has_more_runs) = strips::runs(parts, plan);
            Details {
                colors: &head.colors,
                rules: rules::rows(self, parts, instance, moves),
                late: late_in_words(self, parts, instance, moves),
                lanes: lanes::chart(instance, plan),
                rows: strips::rows(self, parts, instance, plan, moves.map(Moves::sources)),
                moves: moves.map(|moves| self.moves(parts, instance, plan, moves)),
                more_moves: moves.map_or(0, |moves| moves.moved().saturating_sub(MAX_LISTED)),
                runs,
                parts,
                has_more_cars: instance.car_count() > MAX_LISTED,
                has_more_runs,
            }
        };
        head.render(part, include_str!("../../templates/plan.css"), details)
    }
}

impl Loaded {
    /// The report of a plan, or a part of it.
    pub fn report(
        &self,
        title: &str,
        plan: &Plan,
        bound: Option<Cost>,
        part: ReportPart,
    ) -> String {
        self.day.report(title, self.problem(), plan, bound, part)
    }
}
