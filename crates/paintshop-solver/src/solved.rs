//! The result of a solve.

use paintshop_model::{Cost, Lateness, Plan, Restriction};
use search_core::internal::conclude;
use search_core::{Outcome, Status, Stop};

use crate::Impossible;

/// The best that a running [`Solve`](crate::Solve) has so far.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The best plan; none until there is one for the whole day.
    pub plan: Option<Plan>,
    /// No plan costs less than this.
    pub lower_bound: Option<Cost>,
}

impl Progress {
    /// Takes in a plan and a bound. Returns whether either was better.
    pub(crate) fn improve(&mut self, plan: Option<&Plan>, bound: Option<Cost>) -> bool {
        let rank = |plan: &Plan| (plan.lateness(), plan.cost());
        let is_better =
            plan.is_some_and(|new| self.plan.as_ref().is_none_or(|old| rank(new) < rank(old)));
        if is_better {
            self.plan = plan.cloned();
        }
        let is_higher = bound > self.lower_bound;
        self.lower_bound = self.lower_bound.max(bound);
        is_better || is_higher
    }
}

/// The result of a solve whose time ran out at this point, for showing it like any other.
pub fn interim(progress: &Progress) -> Solved {
    Solved::new(Outcome::new(progress.plan.clone(), Stop::TimeLimit, 0, 0), progress.lower_bound)
}

/// Rules that cannot hold together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// It is proved that no plan keeps all of these.
    pub rules: Vec<Restriction>,
    /// Whether the others have a plan if any one is left out. If not, the budget ended before that was settled.
    pub is_minimal: bool,
}

/// What [`solve`](crate::solve) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The best plan; none if the search saw no valid one.
    pub plan: Option<Plan>,
    /// No plan costs less than this, if the method proves a bound. Where orders may be late, it speaks of
    /// the plans that are no later than this one.
    pub lower_bound: Option<Cost>,
    /// Whether it is proved that no plan is [less late](Plan::lateness). Without that, no plan counts as optimal.
    pub is_least_late: bool,
    /// The proof that there is no plan, if there is one. Without it, a missing plan was only not
    /// found in the time.
    pub impossible: Option<Impossible>,
    /// With that proof, the rules that collide.
    pub conflict: Option<Conflict>,
    /// Without a plan or a proof, the rules that the search came closest to keeping and still broke, if it knows.
    pub unmet: Vec<Restriction>,
    /// Why the search ended.
    pub stop: Stop,
    /// The work done, in the unit of the method's work limit.
    pub iterations: u64,
    /// How many moves were weighed, by the paper's methods.
    pub evaluations: u64,
}

impl Solved {
    /// A plan that meets its bound, or costs nothing, ends with [`Stop::Optimal`].
    pub(crate) fn new(outcome: Outcome<Option<Plan>>, lower_bound: Option<Cost>) -> Self {
        let Outcome { best: plan, stop, iterations, evaluations, .. } = outcome;
        let cost = plan.as_ref().map(Plan::cost);
        let is_on_time = plan.as_ref().is_some_and(|plan| plan.lateness() == Lateness::default());
        let lower_bound = lower_bound.or(cost.filter(|&cost| cost == Cost::ZERO && is_on_time));
        let (_, stop) = conclude(plan.is_some(), cost == lower_bound, stop);
        Self {
            plan,
            lower_bound,
            is_least_late: is_on_time,
            impossible: None,
            conflict: None,
            unmet: Vec::new(),
            stop,
            iterations,
            evaluations,
        }
    }

    /// Replaces the plan by one that costs no more.
    pub(crate) fn set_plan(&mut self, plan: Plan) {
        self.stop = conclude(true, Some(plan.cost()) == self.lower_bound, self.stop).1;
        self.plan = Some(plan);
    }

    /// Takes in a lower bound that was proved elsewhere, unless it is proved that there is no plan.
    pub(crate) fn raise_bound(&mut self, bound: Option<Cost>) {
        if self.impossible.is_none() {
            self.lower_bound = self.lower_bound.max(bound);
        }
        if let Some(plan) = self.plan.take() {
            self.set_plan(plan);
        }
    }

    /// Adds its work to that of a solve in several parts, which also ends as this did if a limit ended it.
    pub(crate) fn add_work_to(&self, total: &mut Outcome<()>) {
        total.iterations += self.iterations;
        total.evaluations += self.evaluations;
        if !matches!(self.stop, Stop::Optimal | Stop::Finished) {
            total.stop = self.stop;
        }
    }

    pub(crate) fn impossible(reason: Impossible, iterations: u64) -> Self {
        Self {
            impossible: Some(reason),
            ..Self::new(Outcome::new(None, Stop::Finished, iterations, 0), None)
        }
    }

    /// Whether there is a plan, and whether it is proved optimal.
    pub fn status(&self) -> Status {
        let cost = self.plan.as_ref().map(Plan::cost);
        conclude(cost.is_some(), cost == self.lower_bound, self.stop).0
    }
}
