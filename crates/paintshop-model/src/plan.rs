//! A plan that has passed the checker.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::orders::Orders;
use crate::{Color, Cost, Moves, Schedule};

/// A color for each car that meets the demand and the rules, and the order that stands in each place.
/// The only way to get one is through the checker.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) colors: Vec<Color>,
    pub(crate) switches: u64,
    pub(crate) cost: Cost,
    pub(crate) lateness: Lateness,
    /// Whether a rule has looked at the order in each place, so that the moves are part of the plan.
    pub(crate) follows_orders: bool,
    /// The first car of each line but the first.
    pub(crate) line_starts: Vec<usize>,
    pub(crate) orders: Option<Arc<Orders>>,
    /// A search discards most of its plans, so the moves are worked out when they are first needed.
    pub(crate) moves: OnceLock<Option<Moves>>,
    pub(crate) schedule: Option<Schedule>,
}

/// How late a plan's orders are, where [they may be](crate::InstanceBuilder::allow_late). The lesser is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Lateness {
    /// The orders that come after the end of their own windows.
    pub orders: usize,
    /// By how many places they do so, in all.
    pub places: u64,
}

impl Plan {
    /// The color of each car, in line order.
    pub fn colors(&self) -> &[Color] {
        &self.colors
    }

    /// Which order stands where; none if the day has only a demand, and no orders in place.
    pub fn moves(&self) -> Option<&Moves> {
        self.moves.get_or_init(|| self.orders.as_ref()?.moves_to(&self.colors)).as_ref()
    }

    /// How the bodies go through the buffer; none if the day has no buffer.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    /// The order in each place; empty unless a rule asks for it.
    pub(crate) fn followed_sources(&self) -> &[usize] {
        if self.follows_orders { self.moves().map_or(&[], Moves::sources) } else { &[] }
    }

    /// How late its orders are. Plans are compared by this first, and then by their cost.
    pub fn lateness(&self) -> Lateness {
        self.lateness
    }

    /// Each run of one color, with its number of cars. A run ends with its line.
    pub fn runs(&self) -> impl Iterator<Item = (Color, usize)> {
        runs(&self.colors, &self.line_starts)
    }

    /// What it costs under the day's rules, which is what solvers minimize: its switches, unless the
    /// instance [is priced](crate::Instance::is_priced).
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// How often the color changes, starting from the instance's previous color if it has one.
    pub fn switches(&self) -> u64 {
        self.switches
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        (&self.colors, self.switches, self.cost) == (&other.colors, other.switches, other.cost)
            && self.followed_sources() == other.followed_sources()
            && self.schedule == other.schedule
    }
}

impl Eq for Plan {}

/// The cars of each line, among the first `cars`, if the lines after the first have these `starts`.
pub(crate) fn line_ranges(
    starts: &[usize],
    cars: usize,
) -> impl ExactSizeIterator<Item = Range<usize>> {
    let end = move |line: usize| starts.get(line).map_or(cars, |&next| next.min(cars));
    (0..starts.len() + 1).map(move |line| line.checked_sub(1).map_or(0, end)..end(line))
}

/// The color and the length of each run.
pub(crate) fn runs(
    colors: &[Color],
    line_starts: &[usize],
) -> impl Iterator<Item = (Color, usize)> {
    let lines = line_ranges(line_starts, colors.len()).map(|cars| &colors[cars]);
    lines.flat_map(|line| line.chunk_by(|a, b| a == b)).map(|run| (run[0], run.len()))
}
