//! A line as the search on orders reads it. This is where the primitives of its rules come in.
//!
//! All that a sequence is judged by is a list of *terms*, each a whole number: its cost, its lateness, and the
//! violations of each rule. An order goes by the place that it stands in as given.

use std::collections::HashMap;
use std::ops::Range;

use paintshop_model::internal::{
    ChangeCost, CountLimits, OfOrders, Primitive, RuleData, RunCost, Strictness, order_kinds,
    primitives,
};
use paintshop_model::{Color, Condition, Cost, Instance, Restriction};

use super::count_rule::CountRule;

/// The terms that every line has. The plant's own rules follow them.
pub(super) mod term {
    /// Changeovers, purges and moves, in ten-thousandths.
    pub(in crate::orders) const COST: usize = 0;
    pub(in crate::orders) const LATE_ORDERS: usize = 1;
    pub(in crate::orders) const LATE_PLACES: usize = 2;
    /// The cars by which runs are too long.
    pub(in crate::orders) const LONG_RUNS: usize = 3;
    pub(in crate::orders) const FORBIDDEN_CHANGES: usize = 4;
    /// The places that are locked to another color than they have.
    pub(in crate::orders) const WRONG_COLORS: usize = 5;
    pub(in crate::orders) const FIRST_RULE: usize = 6;
}

/// How a term counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Counts {
    /// Each unit costs so many ten-thousandths.
    Weight(i64),
    /// A plan may have at most so many.
    Allowance(i64),
    /// Fewer are better at any cost.
    BeforeCost,
}

/// What sequences are compared by, in this order. One without an excess is a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// The violations beyond their allowances.
    pub(super) excess: i64,
    pub(super) late: [i64; 2],
    pub(super) cost: i64,
}

/// The colors of one order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Paint {
    /// The color that is sprayed first: that of the roof, or else that of the body.
    pub(super) first: u32,
    pub(super) body: u32,
}

/// Runs of at least `least[group]` cars.
pub(super) struct MinRunRule {
    pub(super) term: usize,
    /// The group of each order. The orders in none have one more, which may have runs of any length.
    pub(super) groups: Vec<u32>,
    pub(super) least: Vec<usize>,
}

/// Within each range, the `first` orders come before the `later` ones.
pub(super) struct BeforeRule {
    pub(super) term: usize,
    pub(super) first: Vec<bool>,
    pub(super) later: Vec<bool>,
    pub(super) ranges: Vec<Range<usize>>,
}

/// Counts the changes between groups.
pub(super) struct ChangeRule<'a> {
    pub(super) term: usize,
    pub(super) groups: &'a [Option<u32>],
}

pub(super) struct Problem<'a> {
    pub(super) instance: &'a Instance,
    pub(super) cars: usize,
    pub(super) colors: usize,
    pub(super) terms: Vec<Counts>,
    pub(super) paints: Vec<Paint>,
    /// An order may take only the places that have the `body_type` of its own place. That is its model, and
    /// each locked place has one of its own.
    pub(super) body_types: Vec<u32>,
    /// For each place, the first later one with another body type.
    pub(super) same_body_until: Vec<usize>,
    /// A number for each order, which is equal for two that only their windows tell apart.
    pub(super) kinds: Vec<usize>,
    pub(super) previous: Option<u32>,
    costs: Option<&'a [Cost]>,
    forbidden: Option<&'a [bool]>,
    /// Whether each change of color costs one switch, and is one from body to body.
    pub(super) has_plain_switches: bool,
    /// Whether some cars cost as much in reverse.
    pub(super) is_symmetric: bool,
    pub(super) max_run: Option<usize>,
    /// The cars after which a purge is due, and its cost.
    pub(super) purge: Option<(usize, i64)>,
    pub(super) windows: Option<&'a [Range<usize>]>,
    /// For each order, the first place in which it is late.
    pub(super) dues: Option<Vec<usize>>,
    pub(super) move_cost: i64,
    /// The colors that each place allows, apart from those that keep their orders. Empty if all allow all.
    pub(super) allowed: Vec<Option<Vec<Color>>>,
    pub(super) count_rules: Vec<CountRule>,
    pub(super) min_runs: Vec<MinRunRule>,
    pub(super) befores: Vec<BeforeRule>,
    pub(super) change_rules: Vec<ChangeRule<'a>>,
}

impl<'a> Problem<'a> {
    /// `given` are the instance's colors in place.
    pub(super) fn new(instance: &'a Instance, given: &[Color]) -> Self {
        let cars = instance.car_count();
        let body_type = |car: usize| match instance.keeps_order(car) {
            true => (instance.model_count() + car) as u32,
            false => instance.sequence()[car].index() as u32,
        };
        let body_types = Vec::from_iter((0..cars).map(body_type));
        let mut same_body_until = vec![cars; cars];
        for car in (1..cars).rev() {
            let is_same = body_types[car - 1] == body_types[car];
            same_body_until[car - 1] = if is_same { same_body_until[car] } else { car };
        }
        let mut terms = vec![Counts::Weight(1), Counts::BeforeCost, Counts::BeforeCost];
        terms.resize(term::FIRST_RULE, Counts::Allowance(0));
        let paint =
            |color: &Color| Paint { first: color.index() as u32, body: color.index() as u32 };
        let mut problem = Self {
            instance,
            cars,
            colors: instance.color_count(),
            terms,
            paints: given.iter().map(paint).collect(),
            body_types,
            same_body_until,
            kinds: order_kinds(instance),
            previous: None,
            costs: None,
            forbidden: None,
            has_plain_switches: true,
            is_symmetric: true,
            max_run: None,
            purge: None,
            windows: None,
            dues: None,
            move_cost: 0,
            allowed: Vec::new(),
            count_rules: Vec::new(),
            min_runs: Vec::new(),
            befores: Vec::new(),
            change_rules: Vec::new(),
        };
        primitives(instance).into_iter().for_each(|primitive| problem.add(primitive));
        let has_roofs = problem.has_roofs();
        problem.has_plain_switches = !has_roofs && problem.has_equal_changes();
        let colors = 0..problem.colors as u32;
        let is_symmetric = |a| colors.clone().all(|b| problem.change(a, b) == problem.change(b, a));
        problem.is_symmetric =
            problem.has_plain_switches || !has_roofs && colors.clone().all(is_symmetric);
        problem.allow_history();
        problem
    }

    fn add(&mut self, primitive: Primitive<'a>) {
        match primitive {
            Primitive::AllowedColors { car, .. } if self.instance.keeps_order(car) => {}
            Primitive::AllowedColors { car, colors } => {
                self.allowed.resize(self.cars, None);
                self.allowed[car]
                    .get_or_insert_with(|| colors.clone())
                    .retain(|own| colors.contains(own));
            }
            Primitive::ChangeCost(ChangeCost::Initial(color)) => {
                self.previous = Some(color.index() as u32)
            }
            Primitive::ChangeCost(ChangeCost::Table(costs)) => self.costs = Some(costs),
            Primitive::ChangeCost(ChangeCost::Forbidden(changes)) => self.forbidden = Some(changes),
            Primitive::RunCost(RunCost::AtMost(cars)) => self.max_run = Some(cars),
            Primitive::RunCost(RunCost::Periodic { cars, cost }) => {
                self.purge = Some((cars, cost.ticks() as i64))
            }
            Primitive::CountLimits(CountLimits::OrderWindows(windows)) => {
                self.windows = Some(windows)
            }
            Primitive::OfOrders(OfOrders::Roofs(roofs)) => {
                roofs
                    .iter()
                    .for_each(|(&order, roof)| self.paints[order].first = roof.index() as u32);
            }
            Primitive::OfOrders(OfOrders::MoveCost(cost)) => self.move_cost = cost.ticks() as i64,
            Primitive::OfOrders(OfOrders::DuePlaces(dues)) => self.dues = Some(dues),
            Primitive::OfOrders(OfOrders::Rule { rule, allowance }) => {
                self.add_rule(rule, allowance)
            }
        }
    }

    fn add_rule(&mut self, rule: &'a RuleData, allowance: Option<u64>) {
        let term = self.terms.len();
        self.terms.push(match rule.strictness {
            Strictness::Weighted(weight) => Counts::Weight(weight.ticks() as i64),
            Strictness::Hard | Strictness::NoWorse => {
                Counts::Allowance(allowance.unwrap_or(0) as i64)
            }
        });
        let ranges = rule.ranges_on(&(0..self.cars));
        let members =
            |group: usize| Vec::from_iter(rule.groups.iter().map(|&own| own == Some(group as u32)));
        match rule.condition {
            Condition::Count { at_least, at_most, in_any } => {
                let groups = (0..rule.group_count).map(members);
                self.count_rules.extend(CountRule::of_groups(
                    term,
                    groups,
                    (at_least, at_most),
                    in_any,
                    ranges,
                ));
            }
            Condition::MinRun(cars) => {
                let groups = Vec::from_iter(
                    rule.groups.iter().map(|own| own.unwrap_or(rule.group_count as u32)),
                );
                let mut least = vec![0; rule.group_count + 1];
                for &group in rule.groups.iter().flatten() {
                    least[group as usize] = cars.min(least[group as usize] + 1);
                }
                self.min_runs.push(MinRunRule { term, groups, least });
            }
            Condition::Before(ref is_later) => {
                for first in (0..rule.group_count).map(members) {
                    let later = is_later
                        .iter()
                        .zip(&first)
                        .map(|(&later, &first)| later && !first)
                        .collect();
                    self.befores.push(BeforeRule { term, first, later, ranges: ranges.clone() });
                }
            }
            Condition::NoChange => {
                self.change_rules.push(ChangeRule { term, groups: &rule.groups })
            }
            // The checker still holds every plan to a condition that is not listed here.
            _ => debug_assert!(
                false,
                "the search on orders does not know the condition of {:?}",
                rule.name
            ),
        }
    }

    /// Allows the long runs and the forbidden changes that the locked cars have by themselves. No sequence has
    /// fewer, so one that has no more has no others.
    fn allow_history(&mut self) {
        let locked = Vec::from_iter((0..self.cars).map(|car| self.instance.locked(car)));
        let runs = locked.chunk_by(|a, b| a == b).filter(|run| run[0].is_some());
        self.terms[term::LONG_RUNS] =
            Counts::Allowance(runs.map(|run| self.too_long(run.len())).sum());
        let has_roofs = self.has_roofs();
        let mut changes = 0;
        let mut in_nozzle = self.previous;
        for (car, color) in locked.iter().enumerate() {
            let paint = match color.map(|color| color.index() as u32) {
                _ if self.instance.keeps_order(car) => Some(self.paints[car]),
                Some(body) if !has_roofs => Some(Paint { first: body, body }),
                _ => None,
            };
            changes += paint.map_or(0, |paint| self.entering(in_nozzle, paint)[1]);
            in_nozzle = paint.map(|paint| paint.body);
        }
        self.terms[term::FORBIDDEN_CHANGES] = Counts::Allowance(changes);
    }

    pub(super) fn has_roofs(&self) -> bool {
        self.paints.iter().any(|paint| paint.first != paint.body)
    }

    /// Whether every change of color is allowed, and costs one switch.
    pub(super) fn has_equal_changes(&self) -> bool {
        self.costs.is_none() && self.forbidden.is_none()
    }

    /// The cost of a change of color, and 1 if it is forbidden.
    #[inline(always)]
    pub(super) fn change(&self, from: u32, to: u32) -> [i64; 2] {
        let at = from as usize * self.colors + to as usize;
        let cost =
            self.costs.map_or(Cost::ONE.ticks() * u64::from(from != to), |all| all[at].ticks());
        [cost as i64, self.forbidden.map_or(0, |all| all[at].into())]
    }

    /// The same for all that is sprayed on one car, after the color that is `in_nozzle`.
    pub(super) fn entering(&self, in_nozzle: Option<u32>, paint: Paint) -> [i64; 2] {
        let before = in_nozzle.map_or([0; 2], |from| self.change(from, paint.first));
        let within = self.change(paint.first, paint.body);
        [before[0] + within[0], before[1] + within[1]]
    }

    /// The cars by which a run is too long.
    #[inline(always)]
    pub(super) fn too_long(&self, run: usize) -> i64 {
        self.max_run.map_or(0, |limit| run.saturating_sub(limit) as i64)
    }

    /// What the purges of a run cost.
    #[inline(always)]
    pub(super) fn purge_cost(&self, run: usize) -> i64 {
        self.purge.map_or(0, |(cars, cost)| cost * (run.saturating_sub(1) / cars) as i64)
    }

    /// Whether an order may stand in a place.
    #[inline(always)]
    pub(super) fn may_take(&self, order: usize, place: usize) -> bool {
        self.body_types[order] == self.body_types[place]
            && self.windows.is_none_or(|windows| windows[order].contains(&place))
    }

    /// Whether [`add_placement`](Self::add_placement) ever adds anything.
    pub(super) fn prices_places(&self) -> bool {
        self.dues.is_some() || self.move_cost > 0 || !self.allowed.is_empty()
    }

    /// Adds `sign` times what an order brings to the `values` of the terms by standing in a place.
    #[inline]
    pub(super) fn add_placement(&self, order: usize, place: usize, sign: i64, values: &mut [i64]) {
        values[term::COST] += sign * self.move_cost * i64::from(order != place);
        if let Some(dues) = &self.dues {
            let late = (place + 1).saturating_sub(dues[order]) as i64;
            values[term::LATE_ORDERS] += sign * late.min(1);
            values[term::LATE_PLACES] += sign * late;
        }
        if let Some(Some(colors)) = self.allowed.get(place) {
            let color = Color::new(self.paints[order].body as usize);
            values[term::WRONG_COLORS] += sign * i64::from(!colors.contains(&color));
        }
    }

    /// Whether a rule sees only the body types, which no plan moves, and these break it.
    pub(super) fn is_broken_by_bodies(&self, values: &[i64]) -> bool {
        let follows_bodies = |property: &dyn Fn(usize) -> u32| {
            // If all orders are alike, it is their number that breaks the rule, which counting shows.
            if (0..self.cars).all(|car| property(car) == property(0)) {
                return false;
            }
            let mut of_body = HashMap::new();
            (0..self.cars).all(|car| {
                *of_body.entry(self.body_types[car]).or_insert(property(car)) == property(car)
            })
        };
        let mut is_fixed = vec![true; values.len()];
        self.each_property(|term, property| is_fixed[term] &= follows_bodies(property));
        let is_broken = |term: usize| matches!(self.terms[term], Counts::Allowance(most) if values[term] > most);
        (term::FIRST_RULE..values.len()).any(|term| is_fixed[term] && is_broken(term))
    }

    /// Calls `visit` with each property of the orders that a plant's rule reads, and with the rule's term.
    pub(super) fn each_property(&self, mut visit: impl FnMut(usize, &dyn Fn(usize) -> u32)) {
        self.count_rules.iter().for_each(|rule| visit(rule.term, &|car| rule.has[car].into()));
        self.min_runs.iter().for_each(|rule| visit(rule.term, &|car| rule.groups[car]));
        for rule in &self.change_rules {
            visit(rule.term, &|car| rule.groups[car].unwrap_or(u32::MAX));
        }
        for rule in &self.befores {
            visit(rule.term, &|car| u32::from(rule.first[car]) + 2 * u32::from(rule.later[car]));
        }
    }

    /// The score of a sequence whose terms have these `values`.
    pub(super) fn score(&self, values: &[i64]) -> Score {
        let late = [values[term::LATE_ORDERS], values[term::LATE_PLACES]];
        let mut score = Score { excess: 0, late, cost: 0 };
        for (counts, value) in self.terms.iter().zip(values) {
            match *counts {
                Counts::Weight(weight) => score.cost += weight * value,
                Counts::Allowance(allowed) => score.excess += (value - allowed).max(0),
                Counts::BeforeCost => {}
            }
        }
        score
    }

    /// The rules that a sequence with these `values` breaks.
    pub(super) fn unmet(&self, values: &[i64]) -> Vec<Restriction> {
        let is_broken = |&term: &usize| matches!(self.terms[term], Counts::Allowance(most) if values[term] > most);
        let rule = |term| match term {
            term::LONG_RUNS => Restriction::MaxRun,
            term::FORBIDDEN_CHANGES => Restriction::Forbidden,
            term::WRONG_COLORS => Restriction::Locked,
            _ => Restriction::CarRule(term - term::FIRST_RULE),
        };
        (0..values.len()).filter(is_broken).map(rule).collect()
    }

    /// The cost of each change of color.
    pub(super) fn change_costs(&self) -> impl Iterator<Item = i64> {
        let colors = 0..self.colors as u32;
        colors.clone().flat_map(move |from| colors.clone().map(move |to| self.change(from, to)[0]))
    }

    /// The most that one change, purge or move costs.
    pub(super) fn highest_cost(&self) -> i64 {
        self.change_costs()
            .fold(self.move_cost.max(self.purge.map_or(0, |(_, cost)| cost)), i64::max)
    }

    /// The scale of temperatures and penalties, in ten-thousandths. It is the mean, over the colors, of the
    /// two cheapest changes that cost anything, since a good plan mostly has such changes.
    pub(super) fn typical_cost(&self) -> f64 {
        let colors = 0..self.colors as u32;
        let mut cheap = Vec::new();
        for from in colors.clone().filter(|_| self.costs.is_some()) {
            let changes = colors.clone().map(|to| self.change(from, to));
            let mut costs = Vec::from_iter(
                changes.filter(|&[cost, bans]| cost > 0 && bans == 0).map(|own| own[0]),
            );
            costs.sort_unstable();
            cheap.extend(costs.into_iter().take(2));
        }
        match cheap.len() {
            0 => Cost::ONE.ticks() as f64,
            count => cheap.iter().sum::<i64>() as f64 / count as f64,
        }
    }
}
