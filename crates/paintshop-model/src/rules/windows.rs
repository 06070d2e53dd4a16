//! How far orders may move. Each order has a *window* of places, which limits on delay and advance, a
//! due date and a lock all narrow. An order is known by the car that has it in place.

use std::collections::BTreeMap;
use std::ops::Range;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::assignment::{earliest_deadline_first, for_each_kind};
use crate::primitive::{CountLimits, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Windows {
    max_delay: Option<usize>,
    max_advance: Option<usize>,
    /// The places that single orders may take.
    own: BTreeMap<usize, Range<usize>>,
}

impl InstanceBuilder {
    /// Lets no order come more than this many places later.
    pub fn set_max_delay(&mut self, places: usize) {
        self.rules.windows.max_delay = Some(places);
    }

    /// Lets no order come more than this many places earlier.
    pub fn set_max_advance(&mut self, places: usize) {
        self.rules.windows.max_advance = Some(places);
    }

    /// Keeps the order that stands at a car within some places. All are numbered from 0.
    pub fn set_window(&mut self, order: usize, places: Range<usize>) {
        self.rules.windows.own.insert(order, places);
    }
}

impl Instance {
    /// Whether any rule limits how far orders move, apart from locks.
    pub fn has_windows(&self) -> bool {
        self.rules.windows.kind().is_some()
    }

    /// The most places that an order may come later.
    pub fn max_delay(&self) -> Option<usize> {
        self.rules.windows.max_delay
    }

    /// The most places that an order may come earlier.
    pub fn max_advance(&self) -> Option<usize> {
        self.rules.windows.max_advance
    }

    /// The window that was set for this order alone, if one was.
    pub fn own_window(&self, order: usize) -> Option<Range<usize>> {
        self.rules.windows.own.get(&order).cloned()
    }

    /// The places that an order may take under every rule. It can be empty, and need not hold the
    /// order's own place. A locked order has that place alone, even if it is outside its own window.
    pub fn window(&self, order: usize) -> Range<usize> {
        if self.keeps_order(order) {
            return order..order + 1;
        }
        let most = |limit: Option<usize>| limit.unwrap_or(usize::MAX).min(self.car_count());
        let mut own = self.own_window(order).unwrap_or(0..usize::MAX);
        if self.allows_late() {
            own.end = usize::MAX;
        }
        let start = own.start.max(order.saturating_sub(most(self.max_advance())));
        start..own.end.min(order + most(self.max_delay()) + 1).min(self.car_count())
    }

    /// The window of each of the first `orders`, if any rule limits them.
    pub(crate) fn windows_of(&self, orders: usize) -> Option<Vec<Range<usize>>> {
        self.has_windows().then(|| (0..orders).map(|order| self.window(order)).collect())
    }
}

impl PlantRule for Windows {
    fn kind(&self) -> Option<Rule> {
        let has_limit = self.max_delay.is_some() || self.max_advance.is_some();
        (has_limit || !self.own.is_empty()).then_some(Rule::Windows)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        let delay = self.max_delay.map(|places| format!("At most {places} places later"));
        let advance = self.max_advance.map(|places| format!("At most {places} places earlier"));
        delay.into_iter().chain(advance).collect()
    }

    fn validate(&self, instance: &Instance) -> Result<(), InstanceError> {
        if self.kind().is_some() && instance.orders.is_none() {
            return Err(InstanceError::NoOrders);
        }
        match self.own.range(instance.car_count()..).next() {
            Some((order, _)) => Err(InstanceError::NoSuchOrder(order.saturating_add(1))),
            None => Ok(()),
        }
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        if plan.schedule().is_some() {
            // The bodies have changed places, so the colors do not say which orders fit where.
            let is_outside =
                |&(place, &order): &(usize, &usize)| !instance.window(order).contains(&place);
            let outside = plan.followed_sources().iter().enumerate().find(is_outside);
            return outside
                .map_or(Ok(()), |(_, order)| Err(PlanError::Window { position: order + 1 }));
        }
        // The orders of each model and color must fit the places that the plan has for them.
        let Some(orders) = &instance.orders else { return Ok(()) };
        let Some(windows) = &orders.windows else { return Ok(()) };
        let fit = |own: &[usize], places: &[usize]| {
            earliest_deadline_first(windows, own, places).map(drop)
        };
        for_each_kind(&orders.kinds(&orders.colors), &orders.kinds(plan.colors()), fit)
            .map_err(|order| PlanError::Window { position: order + 1 })
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, instance: &'a Instance) -> Vec<Primitive<'a>> {
        let windows = instance.orders.as_ref().and_then(|orders| orders.windows.as_deref());
        Vec::from_iter(windows.map(|all| Primitive::CountLimits(CountLimits::OrderWindows(all))))
    }

    fn on_part(&self, instance: &Instance, cars: &[usize]) -> Self {
        if self.kind().is_none() {
            return Self::default();
        }
        if instance.allows_late() {
            // The part is a whole line. Its orders keep their own windows, whose ends are only wishes.
            let shifted = |(new, old): (usize, &usize)| {
                let own = self.own.get(old)?;
                Some((new, own.start.saturating_sub(cars[0])..own.end.saturating_sub(cars[0])))
            };
            return Self { own: cars.iter().enumerate().filter_map(shifted).collect(), ..*self };
        }
        // A limit on moves counts the places of the whole day, so each order gets its window as its own.
        let renumber = |place: usize| cars.partition_point(|&car| car < place);
        let windows = cars.iter().map(|&order| instance.window(order));
        let own = windows.map(|window| renumber(window.start)..renumber(window.end)).enumerate();
        Self { own: own.collect(), ..Self::default() }
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(self.clone())
    }
}
