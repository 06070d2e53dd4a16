//! A purge of the nozzle after so many cars of one color in the base coat.

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::plan::runs;
use crate::primitive::{Primitive, RunCost};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Purges(Option<usize>);

impl InstanceBuilder {
    /// Purges the nozzle after this many cars of one color, at the cost of a plain switch.
    pub fn set_purge_after(&mut self, cars: usize) -> Result<(), InstanceError> {
        if cars == 0 {
            return Err(InstanceError::ZeroPurge);
        }
        self.rules.purges = Purges(Some(cars));
        Ok(())
    }
}

impl Instance {
    /// The cars of one color after which the nozzle is purged.
    pub fn purge_after(&self) -> Option<usize> {
        self.rules.purges.0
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
        self.0.map(|_| Rule::Purges)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::from_iter(self.0.map(|cars| format!("A purge after {cars} cars")))
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, instance: &Instance, colors: &[Color]) -> Cost {
        Cost::from_ticks(instance.purges(colors) * Cost::ONE.ticks())
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        let periodic = |cars| Primitive::RunCost(RunCost::Periodic { cars, cost: Cost::ONE });
        Vec::from_iter(self.0.map(periodic))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self::default())
    }
}
