//! Changeovers of the base coat that may not happen.

use std::collections::BTreeSet;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::changes::Change;
use crate::primitive::{ChangeCost, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Forbidden {
    /// By name, from and then to, since a plant's table also lists colors that the day lacks.
    changes: BTreeSet<(String, String)>,
    /// By the colors' numbers, row by row; empty if the day can have none of them.
    pub(crate) table: Vec<bool>,
}

impl InstanceBuilder {
    /// Replaces the changeovers that may not happen, given as (from, to). They need no cost.
    pub fn set_forbidden<'a>(&mut self, changes: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let changes = changes.into_iter().filter(|(from, to)| from != to);
        self.rules.forbidden.changes = changes.map(|(from, to)| (from.into(), to.into())).collect();
    }

    /// Allows a changeover that `day` forbids, at the cost that it has there.
    pub(crate) fn allow_change(&mut self, day: &Instance, from: Color, to: Color) {
        self.rules
            .forbidden
            .changes
            .remove(&(day.color_name(from).into(), day.color_name(to).into()));
        self.rules.costs.keep(day, from, to);
    }
}

impl Instance {
    /// Whether `to` may not be painted right after `from`. Among locked cars alone, such a change is history.
    pub fn is_forbidden(&self, from: Color, to: Color) -> bool {
        self.rules.forbidden.table.get(from.index() * self.color_count() + to.index())
            == Some(&true)
    }
}

/// Whether a change lies among locked cars alone.
fn is_history(instance: &Instance, Change { car, is_within_car, .. }: Change) -> bool {
    let is_locked = |car| match instance.rules.roofs.0.is_empty() {
        true => instance.locked(car).is_some(),
        false => instance.keeps_order(car),
    };
    is_locked(car)
        && (is_within_car || instance.lines().any(|line| line.start == car) || is_locked(car - 1))
}

/// The car that each forbidden change in the colors in place leads to, apart from those that are history.
pub fn forbidden_as_given(instance: &Instance) -> Vec<usize> {
    let mut cars = Vec::new();
    if let Some(given) = instance.given_colors()
        && !instance.rules.forbidden.table.is_empty()
    {
        instance.each_change(given, &instance.sources_or_given(None), |change| {
            if instance.is_forbidden(change.from, change.to) && !is_history(instance, change) {
                cars.push(change.car);
            }
        });
    }
    cars
}

impl Forbidden {
    /// The forbidden changes among locked cars alone.
    pub(crate) fn history(&self, instance: &Instance) -> Vec<Change> {
        let mut found = Vec::new();
        if !self.table.is_empty() {
            // The color of a car that is not locked does not matter.
            let colors =
                (0..instance.car_count()).map(|car| instance.locked(car).unwrap_or(Color::new(0)));
            instance.each_change(
                &Vec::from_iter(colors),
                &instance.sources_or_given(None),
                |change| {
                    if instance.is_forbidden(change.from, change.to) && is_history(instance, change)
                    {
                        found.push(change);
                    }
                },
            );
        }
        found
    }

    /// The `table` for the colors of a day that is being built.
    pub(crate) fn tabulate(&self, instance: &Instance) -> Vec<bool> {
        let mut table = Vec::new();
        if self.changes.is_empty() {
            return table;
        }
        let name = |color| instance.color_name(color).to_owned();
        for (from, to) in instance.possible_changeovers() {
            if self.changes.contains(&(name(from), name(to))) {
                table.resize(instance.color_count().pow(2), false);
                table[from.index() * instance.color_count() + to.index()] = true;
            }
        }
        table
    }
}

impl PlantRule for Forbidden {
    fn kind(&self) -> Option<Rule> {
        (!self.table.is_empty()).then_some(Rule::Forbidden)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::new()
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        if self.table.is_empty() {
            return Ok(());
        }
        let mut first = None;
        instance.each_change(plan.colors(), plan.followed_sources(), |change| {
            if instance.is_forbidden(change.from, change.to) && !is_history(instance, change) {
                first.get_or_insert(change);
            }
        });
        let Some(Change { car, from, to, .. }) = first else { return Ok(()) };
        let [from, to] = [from, to].map(|color| instance.color_name(color).into());
        Err(PlanError::Forbidden { position: car + 1, from, to })
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        Vec::from_iter(
            self.kind().map(|_| Primitive::ChangeCost(ChangeCost::Forbidden(&self.table))),
        )
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self::default())
    }
}
