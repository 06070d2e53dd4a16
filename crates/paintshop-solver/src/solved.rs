//! The result of a solve.

use std::fmt;

use paintshop_model::Plan;
use qubo_core::{Outcome, Stop};

/// How good a result is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan meets a proven lower bound.
    Optimal,
    /// The plan is valid.
    Feasible,
    /// The search ended without a valid plan.
    NoValidSolution,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::NoValidSolution => "no-valid-solution",
        })
    }
}

/// What [`solve`](crate::solve) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The best plan; none if the search saw no valid one.
    pub plan: Option<Plan>,
    /// No plan has fewer switches than this, if the method proves a bound.
    pub lower_bound: Option<u64>,
    /// Why the search ended.
    pub stop: Stop,
    /// The work done, in the unit of the method's work limit.
    pub iterations: u64,
    /// How many moves were weighed.
    pub evaluations: u64,
}

impl Solved {
    /// A plan that meets its bound, or has no switch at all, ends with [`Stop::Optimal`].
    pub(crate) fn new(outcome: Outcome<Option<Plan>>, lower_bound: Option<u64>) -> Self {
        let Outcome { best: plan, stop, iterations, evaluations, .. } = outcome;
        let switches = plan.as_ref().map(Plan::switches);
        let lower_bound = lower_bound.or(switches.filter(|&switches| switches == 0));
        let is_optimal = switches.is_some() && switches == lower_bound;
        let stop = if is_optimal && stop != Stop::Interrupted { Stop::Optimal } else { stop };
        Self { plan, lower_bound, stop, iterations, evaluations }
    }

    /// Whether there is a plan, and whether it is proved optimal.
    pub fn status(&self) -> Status {
        match &self.plan {
            None => Status::NoValidSolution,
            Some(plan) if Some(plan.switches()) == self.lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
        }
    }
}
