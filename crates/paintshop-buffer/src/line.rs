//! One line with its buffer and its rules, as the inner loops read it.

use std::ops::Range;

use paintshop_model::internal::{
    ChangeCost, CountLimits, OfOrders, Primitive, RuleData, RunCost, Strictness, primitives,
};
use paintshop_model::{Buffer, Color, Condition, Cost, Instance};

use crate::lanes::Layout;

/// A plant's own rule.
pub(crate) struct CountedRule<'a> {
    pub(crate) data: &'a RuleData,
    /// The places that it counts.
    pub(crate) ranges: Vec<Range<usize>>,
    /// The violations that it may have.
    pub(crate) allowance: u64,
    /// What each of them costs.
    pub(crate) weight: u64,
    /// The orders in each of its groups.
    pub(crate) group_sizes: Vec<u32>,
}

/// Bodies and orders are numbered by their places in the list. Costs are in ten-thousandths.
pub(crate) struct Line<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) buffer: &'a Buffer,
    pub(crate) layout: Layout,
    pub(crate) cars: usize,
    /// The color of each order.
    pub(crate) colors: &'a [Color],
    /// For each place, the end of its day.
    pub(crate) day_ends: Vec<u32>,
    /// The places that each order may take.
    pub(crate) windows: Vec<Range<usize>>,
    /// The color that each place is locked to.
    pub(crate) locks: Vec<Option<Color>>,
    /// Whether each place keeps its body and its order.
    pub(crate) is_fixed: Vec<bool>,
    pub(crate) initial_color: Option<Color>,
    /// By pairs of colors, row by row. Each is empty if the day has no such rule.
    change_costs: &'a [Cost],
    forbidden: &'a [bool],
    /// No change of color costs less.
    pub(crate) cheapest_change: u64,
    pub(crate) max_run: Option<usize>,
    /// The cars after which a purge is due, and its cost.
    pub(crate) purges: Option<(usize, u64)>,
    /// The roof of each order; empty if none has one.
    pub(crate) roofs: Vec<Option<Color>>,
    pub(crate) move_cost: u64,
    /// For each order, the first place in which it is late; empty unless orders may be late.
    pub(crate) due_places: Vec<usize>,
    pub(crate) rules: Vec<CountedRule<'a>>,
    /// From this place on, no lock, window or rule of the plant binds, unless an order has already missed its window.
    pub(crate) limits_end: usize,
    /// Whether a limit can hold back a body and let a later one of its color go.
    pub(crate) holds_back_bodies: bool,
}

impl<'a> Line<'a> {
    /// `at_booth` is `at_the_booth(instance)`, and has the rules.
    pub(crate) fn new(instance: &'a Instance, buffer: &'a Buffer, at_booth: &'a Instance) -> Self {
        let cars = instance.car_count();
        let mut day_ends = Vec::with_capacity(cars);
        for day in at_booth.sequence().chunk_by(|a, b| a == b) {
            let end = day_ends.len() + day.len();
            day_ends.resize(end, end as u32);
        }
        let mut line = Self {
            instance,
            buffer,
            layout: Layout::new(instance, buffer, 0..cars),
            cars,
            colors: at_booth.given_colors().unwrap_or_default(),
            day_ends,
            windows: vec![0..cars; cars],
            locks: vec![None; cars],
            is_fixed: (0..cars).map(|car| at_booth.keeps_order(car)).collect(),
            initial_color: None,
            change_costs: &[],
            forbidden: &[],
            cheapest_change: 0,
            max_run: None,
            purges: None,
            roofs: Vec::new(),
            move_cost: 0,
            due_places: Vec::new(),
            rules: Vec::new(),
            limits_end: 0,
            holds_back_bodies: false,
        };
        primitives(at_booth).into_iter().for_each(|primitive| line.add(primitive));
        line.cheapest_change = at_booth
            .possible_changeovers()
            .map(|(from, to)| line.change_cost(from, to))
            .min()
            .unwrap_or(0);
        line.limits_end = line.find_limits_end();
        line.holds_back_bodies = !line.rules.is_empty()
            || line.locks.iter().any(Option::is_some)
            || !line.windows.is_sorted_by_key(|window| window.start);
        line
    }

    fn add(&mut self, primitive: Primitive<'a>) {
        match primitive {
            Primitive::AllowedColors { car, colors } => {
                assert_eq!(
                    colors.len(),
                    1,
                    "only a lock limits the colors of a place before a buffer"
                );
                self.locks[car] = Some(colors[0]);
            }
            Primitive::ChangeCost(ChangeCost::Initial(color)) => self.initial_color = Some(color),
            Primitive::ChangeCost(ChangeCost::Table(table)) => self.change_costs = table,
            Primitive::ChangeCost(ChangeCost::Forbidden(table)) => self.forbidden = table,
            Primitive::RunCost(RunCost::AtMost(cars)) => self.max_run = Some(cars),
            Primitive::RunCost(RunCost::Periodic { cars, cost }) => {
                self.purges = Some((cars, cost.ticks()))
            }
            Primitive::CountLimits(CountLimits::OrderWindows(windows)) => {
                self.windows = windows.to_vec()
            }
            Primitive::OfOrders(OfOrders::Roofs(roofs)) => {
                self.roofs = (0..self.cars).map(|order| roofs.get(&order).copied()).collect();
            }
            Primitive::OfOrders(OfOrders::MoveCost(cost)) => self.move_cost = cost.ticks(),
            Primitive::OfOrders(OfOrders::DuePlaces(places)) => self.due_places = places,
            Primitive::OfOrders(OfOrders::Rule { rule: data, allowance }) => {
                let mut group_sizes = vec![0; data.group_count];
                data.groups.iter().flatten().for_each(|&group| group_sizes[group as usize] += 1);
                let weight = match data.strictness {
                    Strictness::Weighted(weight) => weight.ticks(),
                    Strictness::Hard | Strictness::NoWorse => 0,
                };
                let (ranges, allowance) =
                    (data.ranges_on(&(0..self.cars)), allowance.unwrap_or(u64::MAX));
                self.rules.push(CountedRule { data, ranges, allowance, weight, group_sizes });
            }
        }
    }

    fn find_limits_end(&self) -> usize {
        if !self.rules.is_empty() || !self.due_places.is_empty() {
            return self.cars;
        }
        let end_of = |order: usize| {
            let window = &self.windows[order];
            let deadline = if window.end < self.cars { window.end.max(order + 1) } else { 0 };
            let lock = if self.locks[order].is_some() { order + 1 } else { 0 };
            window.start.max(deadline).max(lock)
        };
        (0..self.cars).map(end_of).max().unwrap_or(0).min(self.cars)
    }

    /// Whether the locks and the order's window let this body take a place with this order.
    #[inline]
    pub(crate) fn allows(&self, place: usize, body: usize, order: usize) -> bool {
        let is_any_fixed = self.is_fixed[place] || self.is_fixed[body] || self.is_fixed[order];
        self.windows[order].contains(&place)
            && self.locks[place].is_none_or(|color| color == self.colors[order])
            && (!is_any_fixed || body == place && order == place)
    }

    #[inline]
    pub(crate) fn change_cost(&self, from: Color, to: Color) -> u64 {
        match self.change_costs.get(self.pair(from, to)) {
            Some(cost) => cost.ticks(),
            None => Cost::ONE.ticks() * u64::from(from != to),
        }
    }

    #[inline]
    pub(crate) fn is_forbidden(&self, from: Color, to: Color) -> bool {
        self.forbidden.get(self.pair(from, to)) == Some(&true)
    }

    #[inline]
    fn pair(&self, from: Color, to: Color) -> usize {
        from.index() * self.instance.color_count() + to.index()
    }

    /// How many rules limit the number of cars like this order.
    pub(crate) fn upper_limits(&self, order: usize) -> usize {
        let limits = |rule: &&CountedRule| {
            matches!(rule.data.condition, Condition::Count { at_most: Some(_), .. })
                && rule.data.groups[order].is_some()
        };
        self.rules.iter().filter(limits).count()
    }

    /// Whether the longest run or a forbidden change can leave a partial plan without a way to go on.
    pub(crate) fn restricts_colors(&self) -> bool {
        self.max_run.is_some() || !self.forbidden.is_empty()
    }

    /// Whether every change is allowed and costs one switch, and nothing else costs anything.
    pub(crate) fn has_uniform_costs(&self) -> bool {
        !self.instance.is_priced() && self.forbidden.is_empty() && self.roofs.is_empty()
    }
}
