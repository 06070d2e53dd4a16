//! A purge of the nozzle after so many cars of one color in the base coat.

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::plan::runs;
use crate::primitive::{Primitive, RunCost};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Purges {
    after: Option<usize>,
    cost: Cost,
}

impl Default for Purges {
    fn default() -> Self {
        Self { after: None, cost: Cost::ONE }
    }
}

impl InstanceBuilder {
    /// Purges the nozzle after this many cars of one color.
    pub fn set_purge_after(&mut self, cars: usize) -> Result<(), InstanceError> {
        if cars == 0 {
            return Err(InstanceError::ZeroPurge);
        }
        self.rules.purges.after = Some(cars);
        Ok(())
    }

    /// Sets what a purge costs. By default, that is as much as a plain switch.
    pub fn set_purge_cost(&mut self, cost: Cost) {
        self.rules.purges.cost = cost.min(Cost::MAX_CHANGEOVER);
    }
}

impl Instance {
    /// The cars of one color after which the nozzle is purged.
    pub fn purge_after(&self) -> Option<usize> {
        self.rules.purges.after
    }

    /// What a purge costs.
    pub fn purge_cost(&self) -> Cost {
        self.rules.purges.cost
    }

    /// The purges along `colors`. If one is due after N cars, a run has one for every N cars, or part
    /// of N, after its first N.
    pub fn purges(&self, colors: &[Color]) -> u64 {
        let Some(cars) = self.purge_after() else { return 0 };
        runs(colors, &self.rules.lines.starts).map(|(_, run)| ((run - 1) / cars) as u64).sum()
    }
}

impl PlantRule for Purges {
    fn kind(&self) -> Option<Rule> {
        self.after.map(|_| Rule::Purges)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        let price = if self.cost == Cost::ONE {
            String::new()
        } else {
            format!(", at a cost of {}", self.cost)
        };
        Vec::from_iter(self.after.map(|cars| format!("A purge after {cars} cars{price}")))
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, instance: &Instance, colors: &[Color], _: &[usize]) -> Cost {
        self.cost.times(instance.purges(colors))
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        let periodic = |cars| Primitive::RunCost(RunCost::Periodic { cars, cost: self.cost });
        Vec::from_iter(self.after.filter(|_| self.cost > Cost::ZERO).map(periodic))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self::default())
    }
}
