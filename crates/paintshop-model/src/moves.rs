//! The moves for a plan or a list that comes from outside, under the windows of an instance.

use crate::{Instance, Moves, Plan, PlanError};

impl Moves {
    /// The moves that carry out `plan` under the windows of `instance`; none if that has no orders in
    /// place. For the instance that the plan was made for, this is a copy of [`Plan::moves`].
    pub fn of(instance: &Instance, plan: &Plan) -> Option<Self> {
        match &instance.orders {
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
