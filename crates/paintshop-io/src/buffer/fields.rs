//! What a result says of a buffer. Scripts rely on the JSON names: add to them, never rename one.

use paintshop_model::{Instance, Plan, Step};
use serde::Serialize;

use crate::plural::counted;

/// How the bodies go through the buffer. The fields are null without a plan. All count from 1.
#[derive(Default, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct BufferFields {
    /// For each place at the booth, the place in the list of the body that takes it.
    bodies: Option<Vec<usize>>,
    /// For each body in the list's order, its lane; null if it has left the buffer before the plan begins.
    lanes: Option<Vec<Option<usize>>>,
    /// The places that a store after the booth needs to restore the bodies' order.
    store_needed: Option<usize>,
    /// How many orders get another body than their own.
    traded: Option<usize>,
}

impl BufferFields {
    /// The fields for a plan, or for the day alone. None if the day has no buffer.
    pub fn new(problem: &Instance, plan: Option<&Plan>) -> Option<Self> {
        problem
            .buffer()
            .map(|_| plan.and_then(|plan| Self::of_plan(problem, plan)).unwrap_or_default())
    }

    fn of_plan(problem: &Instance, plan: &Plan) -> Option<Self> {
        let (schedule, sources) = (plan.schedule()?, plan.moves()?.sources());
        let mut lanes = vec![None; sources.len()];
        for step in problem.steps(plan).ok()? {
            if let Step::Release { body, lane, .. } = step {
                lanes[body] = Some(lane + 1);
            }
        }
        Some(Self {
            bodies: Some(schedule.bodies().iter().map(|body| body + 1).collect()),
            lanes: Some(lanes),
            store_needed: Some(schedule.store_needed()),
            traded: Some(
                schedule.bodies().iter().zip(sources).filter(|(body, order)| body != order).count(),
            ),
        })
    }

    /// The same for a person.
    pub fn lines(&self) -> Vec<String> {
        let store = self.store_needed.map(|places| match places {
            0 => "No body passes another in the buffer".into(),
            _ => format!(
                "A store of {} after the booth would restore the bodies' order",
                counted(places as u64, "place")
            ),
        });
        let traded = self
            .traded
            .filter(|&orders| orders > 0)
            .map(|orders| format!("{orders} orders trade bodies"));
        traded.into_iter().chain(store).collect()
    }
}
