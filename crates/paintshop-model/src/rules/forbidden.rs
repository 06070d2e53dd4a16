//! Changeovers of the base coat that may not happen.

use std::collections::BTreeSet;

use super::plant_rule::{FillerOf, PlantRule, Rule};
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
}

impl Instance {
    /// Whether `to` may not be painted right after `from`.
    pub fn is_forbidden(&self, from: Color, to: Color) -> bool {
        self.rules.forbidden.table.get(from.index() * self.color_count() + to.index())
            == Some(&true)
    }
}

impl Forbidden {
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
        for (car, from, to) in instance.changes(plan.colors()) {
            if instance.is_forbidden(from, to) {
                let [from, to] = [from, to].map(|color| instance.color_name(color).into());
                return Err(PlanError::Forbidden { position: car + 1, from, to });
            }
        }
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color]) -> Cost {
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
