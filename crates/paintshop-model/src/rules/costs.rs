//! What each changeover of the base coat costs. Without a table, each costs one switch.

use std::collections::BTreeMap;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::primitive::{ChangeCost, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Costs {
    /// By name, from and then to, since a plant's table also lists colors that the day lacks.
    named: BTreeMap<String, BTreeMap<String, Cost>>,
    /// For the changeovers that `named` leaves out.
    default: Option<Cost>,
    /// By the colors' numbers, row by row; 0 where the day cannot have the changeover. Empty without costs.
    pub(crate) table: Vec<Cost>,
}

impl InstanceBuilder {
    /// Replaces the table of changeover costs, given as (from, to, cost). Unless there is a default
    /// cost, it must have every changeover that the day can have. It may have others.
    pub fn set_costs<'a>(
        &mut self,
        costs: impl IntoIterator<Item = (&'a str, &'a str, Cost)>,
    ) -> Result<(), InstanceError> {
        self.rules.costs.named.clear();
        for (from, to, cost) in costs {
            if from == to && cost != Cost::ZERO {
                return Err(InstanceError::CostOfNoChange(from.into()));
            }
            // Both coats together add a switch of the filler to the user's cost.
            if cost > Cost::MAX_CHANGEOVER + Cost::ONE {
                return Err(InstanceError::CostTooHigh { from: from.into(), to: to.into() });
            }
            self.rules.costs.named.entry(from.into()).or_default().insert(to.into(), cost);
        }
        Ok(())
    }

    /// Sets the cost of the changeovers that the table of costs leaves out.
    pub fn set_default_cost(&mut self, cost: Cost) {
        self.rules.costs.default = Some(cost.min(Cost::MAX_CHANGEOVER));
    }
}

impl Instance {
    /// Whether changeovers have costs of their own.
    pub fn has_costs(&self) -> bool {
        !self.rules.costs.table.is_empty()
    }

    /// The cost of painting `to` right after `from`.
    pub fn changeover(&self, from: Color, to: Color) -> Cost {
        match self.rules.costs.table.get(from.index() * self.color_count() + to.index()) {
            Some(&cost) => cost,
            None if from == to => Cost::ZERO,
            None => Cost::ONE,
        }
    }

    /// The cost of the changeovers that the table of costs leaves out, if one is set.
    pub fn default_cost(&self) -> Option<Cost> {
        self.rules.costs.default
    }
}

impl Costs {
    /// Gives a changeover of `day` its present cost by name, so that it has one even if it is no longer forbidden.
    pub(crate) fn keep(&mut self, day: &Instance, from: Color, to: Color) {
        if day.has_costs() {
            let row = self.named.entry(day.color_name(from).into()).or_default();
            row.insert(day.color_name(to).into(), day.changeover(from, to));
        }
    }

    /// The `table` for the colors of a day that is being built. Fails if a changeover has no cost.
    pub(crate) fn tabulate(&self, instance: &Instance) -> Result<Vec<Cost>, InstanceError> {
        // The colors in place can have a forbidden changeover, which then counts as the most expensive.
        let all = self.named.values().flat_map(BTreeMap::values).chain(&self.default);
        let Some(&highest) = all.max() else { return Ok(Vec::new()) };
        let mut table = vec![Cost::ZERO; instance.color_count().pow(2)];
        for (from, to) in instance.possible_changeovers() {
            let cell = &mut table[from.index() * instance.color_count() + to.index()];
            let if_forbidden = instance.is_forbidden(from, to).then_some(highest);
            let [from, to] = [from, to].map(|color| instance.color_name(color));
            let named = self.named.get(from).and_then(|row| row.get(to)).copied();
            let missing = || InstanceError::NoCost { from: from.into(), to: to.into() };
            *cell = named.or(if_forbidden).or(self.default).ok_or_else(missing)?;
        }
        Ok(table)
    }
}

impl PlantRule for Costs {
    fn kind(&self) -> Option<Rule> {
        (!self.table.is_empty()).then_some(Rule::Costs)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::new()
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, instance: &Instance, colors: &[Color], sources: &[usize]) -> Cost {
        let mut sum = Cost::ZERO;
        instance.each_change(colors, sources, |change| {
            sum = sum + instance.changeover(change.from, change.to)
        });
        sum
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        Vec::from_iter(self.kind().map(|_| Primitive::ChangeCost(ChangeCost::Table(&self.table))))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self::default())
    }
}
