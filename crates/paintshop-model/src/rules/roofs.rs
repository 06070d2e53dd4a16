//! Two-tone cars whose roofs the same booth paints, each just before its body.

use std::collections::BTreeMap;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::primitive::{OfOrders, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

/// The roof's color of each order that has one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Roofs(pub(crate) BTreeMap<usize, Color>);

impl InstanceBuilder {
    /// Gives the order at a car, numbered from 0, a roof that is painted before its body. Switches, costs
    /// and forbidden changes then follow the colors as they are sprayed. A run is still one of bodies.
    pub fn set_roof(&mut self, order: usize, color: &str) -> Result<(), InstanceError> {
        let color = self.color(color)?;
        self.rules.roofs.0.insert(order, color);
        Ok(())
    }
}

impl Instance {
    /// The color of an order's roof, if the booth paints that first.
    pub fn roof(&self, order: usize) -> Option<Color> {
        self.rules.roofs.0.get(&order).copied()
    }
}

impl PlantRule for Roofs {
    fn kind(&self) -> Option<Rule> {
        (!self.0.is_empty()).then_some(Rule::TwoTone)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        vec![format!("Two-tone cars: {}, each with its roof painted first", self.0.len())]
    }

    fn validate(&self, instance: &Instance) -> Result<(), InstanceError> {
        match self.0.range(instance.car_count()..).next() {
            Some((order, _)) => Err(InstanceError::NoSuchRoof(order.saturating_add(1))),
            None => Ok(()),
        }
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        // The changes to and from a roof are changeovers, which `costs` counts.
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        Vec::from_iter(self.kind().map(|_| Primitive::OfOrders(OfOrders::Roofs(&self.0))))
    }

    fn on_part(&self, _: &Instance, cars: &[usize]) -> Self {
        let renumbered = |(new, old)| Some((new, *self.0.get(old)?));
        Self(cars.iter().enumerate().filter_map(renumbered).collect())
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        // A car has one filler under both of its colors.
        Ok(Self::default())
    }
}
