//! A longest run of one color in the base coat.

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::primitive::{Primitive, RunCost};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MaxRun(Option<usize>);

impl InstanceBuilder {
    /// Allows at most `cars` in a row to have one color.
    pub fn set_max_run(&mut self, cars: usize) -> Result<(), InstanceError> {
        if cars == 0 {
            return Err(InstanceError::ZeroMaxRun);
        }
        self.rules.max_run = MaxRun(Some(cars));
        Ok(())
    }
}

impl Instance {
    /// The most cars in a row that may have one color. Cars before the first do not count, and a
    /// run that lies wholly in locked cars is history and may be longer.
    pub fn max_run(&self) -> Option<usize> {
        self.rules.max_run.0
    }
}

impl PlantRule for MaxRun {
    fn kind(&self) -> Option<Rule> {
        self.0.map(|_| Rule::MaxRun)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::from_iter(self.0.map(|cars| format!("Longest run allowed: {cars}")))
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        let Some(limit) = self.0 else { return Ok(()) };
        let mut last = 0;
        for (color, cars) in plan.runs() {
            last += cars;
            if cars > limit && (last - cars..last).any(|car| instance.locked(car).is_none()) {
                let color = instance.color_name(color).into();
                return Err(PlanError::LongRun { first: last + 1 - cars, last, color, limit });
            }
        }
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        // Presolve shortens the locked runs that are longer, so the solver needs no exception for them.
        Vec::from_iter(self.0.map(|cars| Primitive::RunCost(RunCost::AtMost(cars))))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self::default())
    }
}
