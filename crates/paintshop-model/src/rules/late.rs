//! Orders that may be late. The end of an order's own window is then a wish, and no longer a limit.

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::plan::Lateness;
use crate::primitive::{OfOrders, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Late(pub(crate) bool);

impl InstanceBuilder {
    /// Lets orders come after the end of their own windows. A plan is then judged first by its
    /// [`Lateness`], and only then by its cost. The limit on delay still holds.
    pub fn allow_late(&mut self) {
        self.rules.late = Late(true);
    }
}

impl Instance {
    /// Whether orders may come after the end of their own windows.
    pub fn allows_late(&self) -> bool {
        self.rules.late.0
    }

    /// By how many places an order is late in a place. Both are numbered from 0.
    pub fn places_late(&self, order: usize, place: usize) -> usize {
        self.own_window(order).map_or(0, |window| (place + 1).saturating_sub(window.end))
    }

    /// The lateness if each place has the order from its `sources`.
    pub(crate) fn lateness(&self, sources: &[usize]) -> Lateness {
        let mut lateness = Lateness::default();
        if self.allows_late() {
            for (place, &order) in sources.iter().enumerate() {
                let places = self.places_late(order, place);
                lateness.orders += usize::from(places > 0);
                lateness.places += places as u64;
            }
        }
        lateness
    }
}

impl PlantRule for Late {
    fn kind(&self) -> Option<Rule> {
        self.0.then_some(Rule::Late)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        vec!["Orders may be late".into()]
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, instance: &'a Instance) -> Vec<Primitive<'a>> {
        let due = |order| instance.own_window(order).map_or(usize::MAX, |window| window.end);
        let dues = || OfOrders::DuePlaces((0..instance.car_count()).map(due).collect());
        Vec::from_iter(self.0.then(dues).map(Primitive::OfOrders))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(self.clone())
    }
}
