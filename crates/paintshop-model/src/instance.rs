//! A validated paint shop problem.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use search_core::internal::Jagged;

use crate::names::Names;
use crate::orders::Orders;
use crate::rules::Rules;
use crate::{Color, Model, Moves, Plan};

/// The order of the cars and each model's demand for each color. There is at least one car, and
/// every model's demand adds up to its number of cars. Cars are numbered from 0 by position.
///
/// A *quota* is a model's demand for one color, where that is not 0. Quotas are numbered model by
/// model, and there are never more of them than cars.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) model_names: Names,
    pub(crate) color_names: Names,
    pub(crate) sequence: Vec<Model>,
    pub(crate) cars_of: Jagged<u32>,
    pub(crate) demand: Jagged<(Color, u32)>,
    /// The filler under each color, by name, since it may be known for colors that the day lacks.
    pub(crate) fillers: BTreeMap<String, String>,
    pub(crate) rules: Rules,
    /// None if the day has only a demand.
    pub(crate) orders: Option<Arc<Orders>>,
    pub(crate) given: Option<Plan>,
    pub(crate) follows_orders: bool,
}

impl Instance {
    /// The most cars that an instance may have.
    pub const MAX_CARS: usize = 1_000_000;
    /// The most colors that an instance may have.
    pub const MAX_COLORS: usize = 1_000;

    /// The most lines that an instance may have.
    pub const MAX_LINES: usize = 100;

    /// The number of cars.
    pub fn car_count(&self) -> usize {
        self.sequence.len()
    }

    /// The number of models.
    pub fn model_count(&self) -> usize {
        self.model_names.len()
    }

    /// The number of colors, including those that are named but have no demand.
    pub fn color_count(&self) -> usize {
        self.color_names.len()
    }

    /// The model of each car, in line order.
    pub fn sequence(&self) -> &[Model] {
        &self.sequence
    }

    /// Every model.
    pub fn models(&self) -> impl Iterator<Item = Model> + Clone + use<> {
        (0..self.model_count() as u32).map(Model)
    }

    /// Every color.
    pub fn colors(&self) -> impl Iterator<Item = Color> + Clone + use<> {
        (0..self.color_count()).map(Color::new)
    }

    /// The cars of a model, in line order.
    pub fn cars_of(&self, model: Model) -> &[u32] {
        &self.cars_of[model.index()]
    }

    /// The colors that a model needs, in order, and how many cars of each.
    #[inline]
    pub fn demand_of(&self, model: Model) -> &[(Color, u32)] {
        &self.demand[model.index()]
    }

    /// How many cars of a model need a color.
    pub fn demand(&self, model: Model, color: Color) -> u32 {
        self.quota(model, color).map_or(0, |quota| self.quotas()[quota].1)
    }

    /// The color and the number of cars of every quota.
    #[inline]
    pub fn quotas(&self) -> &[(Color, u32)] {
        self.demand.items()
    }

    /// The numbers of a model's quotas.
    #[inline]
    pub fn quotas_of(&self, model: Model) -> Range<usize> {
        self.demand.range(model.index())
    }

    /// The number of a model's quota for a color, if it needs that color.
    #[inline]
    pub fn quota(&self, model: Model, color: Color) -> Option<usize> {
        let at = self.demand_of(model).binary_search_by_key(&color, |&(color, _)| color).ok()?;
        Some(self.quotas_of(model).start + at)
    }

    /// A model's name.
    pub fn model_name(&self, model: Model) -> &str {
        self.model_names.name(model.index())
    }

    /// A color's name.
    pub fn color_name(&self, color: Color) -> &str {
        self.color_names.name(color.index())
    }

    /// The color with this name.
    pub fn color_named(&self, name: &str) -> Option<Color> {
        self.color_names.find(name).map(Color::new)
    }

    /// The filler under a color, if the instance gives one.
    pub fn filler(&self, color: Color) -> Option<&str> {
        self.fillers.get(self.color_name(color)).map(String::as_str)
    }

    /// The colors in place, if the instance came from a list of orders. They meet the demand, but
    /// may break a rule.
    pub fn given_colors(&self) -> Option<&[Color]> {
        self.orders.as_ref().map(|orders| orders.colors.as_slice())
    }

    /// The colors in place, if there are any and they keep the rules.
    pub fn given(&self) -> Option<&Plan> {
        self.given.as_ref()
    }

    /// Whether a rule tells orders of one model and color apart. A plan is then given by the order in each
    /// place, as in [`Plan::from_sources`]. Colors alone stand for the fewest moves that lead to them.
    pub fn follows_orders(&self) -> bool {
        self.follows_orders
    }

    /// The order in each place after some `moves`, or else as given.
    pub(crate) fn sources_or_given(&self, moves: Option<&Moves>) -> Vec<usize> {
        moves.map_or_else(|| (0..self.car_count()).collect(), |moves| moves.sources().to_vec())
    }

    /// The order in each place that some `colors` stand for. It is empty if no rule asks for it.
    pub(crate) fn sources_of(&self, colors: &[Color]) -> Vec<usize> {
        let Some(orders) = self.orders.as_ref().filter(|_| self.follows_orders) else {
            return Vec::new();
        };
        let moves = (colors != orders.colors && colors.len() == self.car_count())
            .then(|| orders.moves_to(colors));
        self.sources_or_given(moves.flatten().as_ref())
    }

    /// Every changeover that a plan can have: to a color with demand or on a roof, from another on its line or
    /// from the previous color.
    pub fn possible_changeovers(&self) -> impl Iterator<Item = (Color, Color)> + use<> {
        // For each color, the lines that need it, one bit each.
        let mut lines_of = vec![0u128; self.color_count()];
        for model in self.models() {
            let line = self.rules.lines.of(self.cars_of(model)[0] as usize);
            for &(color, _) in self.demand_of(model) {
                lines_of[color.index()] |= 1 << line;
            }
        }
        for (&order, roof) in &self.rules.roofs.0 {
            lines_of[roof.index()] |= 1 << self.rules.lines.of(order);
        }
        let (previous, colors) = (self.previous_color(), self.colors());
        let pairs = self.colors().flat_map(move |from| colors.clone().map(move |to| (from, to)));
        pairs.filter(move |&(from, to)| {
            let lines_before = if previous == Some(from) { !0 } else { lines_of[from.index()] };
            from != to && lines_before & lines_of[to.index()] != 0
        })
    }
}
