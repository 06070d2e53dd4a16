//! A cost for each order that leaves its place, so that planning again after a disruption changes little.

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::primitive::{OfOrders, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MoveCost(Cost);

impl InstanceBuilder {
    /// Adds this cost for each order that leaves its place.
    pub fn set_move_cost(&mut self, cost: Cost) {
        self.rules.move_cost = MoveCost(cost.min(Cost::MAX_CHANGEOVER));
    }
}

impl PlantRule for MoveCost {
    fn kind(&self) -> Option<Rule> {
        (self.0 > Cost::ZERO).then_some(Rule::MoveCost)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        vec![format!("Each moved order costs {}", self.0)]
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], sources: &[usize]) -> Cost {
        let moved = sources.iter().enumerate().filter(|(place, order)| place != *order);
        self.0.times(moved.count() as u64)
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        Vec::from_iter(self.kind().map(|_| Primitive::OfOrders(OfOrders::MoveCost(self.0))))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(self.clone())
    }
}
