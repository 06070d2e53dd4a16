//! The moves for a plan or a list that comes from outside, under the windows of an instance.

use std::collections::HashMap;

use crate::{Condition, Instance, Moves, Plan, PlanError};

impl Moves {
    /// The moves that carry out `plan` under the windows of `instance`; none if that has no orders in
    /// place. For the instance that the plan was made for, this is a copy of [`Plan::moves`].
    pub fn of(instance: &Instance, plan: &Plan) -> Option<Self> {
        match &instance.orders {
            Some(orders) if plan.follows_orders && orders.colors.len() == plan.colors.len() => {
                plan.moves().cloned()
            }
            same if *same == plan.orders => plan.moves().cloned(),
            Some(orders) if orders.colors.len() == plan.colors.len() => {
                orders.moves_to(&plan.colors)
            }
            _ => None,
        }
    }

    /// The moves from one list to another, in which orders of one kind cannot be told apart. Both must
    /// have each kind equally often. Fails if some order cannot stay within its window.
    pub fn between(
        instance: &Instance,
        before: &[usize],
        after: &[usize],
    ) -> Result<Self, PlanError> {
        Self::within(instance.windows_of(before.len()).as_deref(), before, after)
            .map_err(|order| PlanError::Window { position: order + 1 })
    }
}

/// A number for each order in place, which is equal for two orders if only their windows tell them apart.
/// The numbers count from 0, in order of first appearance.
pub fn order_kinds(instance: &Instance) -> Vec<usize> {
    /// Splits the `kinds` by one more property of the orders.
    fn refine<T: Eq + std::hash::Hash>(kinds: &mut [usize], property: impl Fn(usize) -> T) {
        let mut numbers = HashMap::new();
        for (order, kind) in kinds.iter_mut().enumerate() {
            let next = numbers.len();
            *kind = *numbers.entry((*kind, property(order))).or_insert(next);
        }
    }
    let given = instance.given_colors().unwrap_or_default();
    let mut kinds = vec![0; given.len()];
    refine(&mut kinds, |order| (instance.sequence[order], given[order], instance.roof(order)));
    for rule in instance.car_rules() {
        refine(&mut kinds, |order| rule.0.groups[order]);
        if let Condition::Before(is_later) = &rule.0.condition {
            refine(&mut kinds, |order| is_later[order]);
        }
    }
    kinds
}

/// The plan with the same `kinds` of order in each place as `sources`, which moves the fewest orders and
/// lets none be later than it is there.
pub fn least_moves(
    instance: &Instance,
    kinds: &[usize],
    sources: &[usize],
) -> Result<Plan, PlanError> {
    let mut windows = instance.windows_of(sources.len());
    if let Some(windows) = windows.as_mut().filter(|_| instance.allows_late()) {
        for (place, &order) in sources.iter().enumerate() {
            let due = instance.own_window(order).map_or(usize::MAX, |own| own.end);
            windows[order].end = windows[order].end.min(due.max(place + 1));
        }
    }
    let after = Vec::from_iter(sources.iter().map(|&order| kinds[order]));
    // On a very long line the assignment may run out of steps, and then moves more orders than `sources` do.
    let given = Moves { sources: sources.to_vec() };
    let assigned = Moves::within(windows.as_deref(), kinds, &after).ok();
    let best = assigned.filter(|own| own.moved() <= given.moved()).unwrap_or(given);
    Plan::from_sources(instance, best.sources)
}
