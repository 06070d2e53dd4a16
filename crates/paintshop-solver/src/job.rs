//! What a method is asked to do, and why it may refuse.

use std::borrow::Cow;

use khot_tabu::TabuError;
use paintshop_model::{
    Color, Cost, FormulationError, Instance, InstanceError, Moves, Plan, PlanError, Rule, Schedule,
};
use search_core::{Budget, Observer, SettingError};

use crate::tuning::Tuning;
use crate::{Coats, Method, Settings, Solved};

/// Why a solve has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SolveError {
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("the method {method} cannot honor {rule}; auto and exact can")]
    Rule { method: Method, rule: Rule },
    #[error("the method {0} cannot minimize both coats together; auto and exact can")]
    BothCoats(Method),
    #[error("the coats cannot be planned one after the other with {0}; plan both together")]
    Sequential(Rule),
    #[error(transparent)]
    Instance(#[from] InstanceError),
    #[error("cannot write this day as a QUBO: {0}")]
    Formulation(FormulationError),
    #[error(transparent)]
    Tabu(#[from] TabuError),
    #[error("the start is no plan of this day: {0}")]
    Start(PlanError),
    #[error("the result failed its final check, which is a bug in the solver: {0}")]
    FinalCheck(String),
}

impl SolveError {
    pub(crate) fn final_check(fault: impl ToString) -> Self {
        Self::FinalCheck(fault.to_string())
    }
}

/// Told a plan and a lower bound of a job's instance, whenever either may have improved.
pub(crate) type Report<'a> = &'a (dyn Fn(Option<&Plan>, Option<Cost>) + Sync);

/// What solves a job. A step that splits or simplifies a job takes the one for its parts.
pub(crate) type Solver = fn(Job) -> Result<Solved, SolveError>;

/// How much work `auto` and `exact` do where the budget has no limit.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// This share of the default work for the day.
    Share(f64),
    /// This many nodes swept.
    Nodes(f64),
}

impl Effort {
    /// The share of the default work. A number of nodes says nothing of other searches, which take a small one.
    pub(crate) fn share(self) -> f64 {
        match self {
            Self::Share(share) => share,
            Self::Nodes(_) => 0.1,
        }
    }
}

/// One method on one problem.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) settings: &'a Settings,
    pub(crate) tuning: &'a Tuning,
    pub(crate) budget: &'a Budget,
    pub(crate) observer: Observer<'a>,
    pub(crate) report: Report<'a>,
    /// The colors of a plan to start from.
    pub(crate) start: Option<&'a [Color]>,
    /// The order in each place of that plan, if the instance follows its orders.
    pub(crate) start_sources: Option<&'a [usize]>,
    /// Its schedule, if the instance has a buffer.
    pub(crate) start_schedule: Option<&'a Schedule>,
    pub(crate) effort: Effort,
}

impl<'a> Job<'a> {
    /// Whether the budget limits time or work, so that the method's default work does not apply.
    pub(crate) fn is_limited(&self) -> bool {
        self.budget.time_limit().is_some() || self.budget.iterations().is_some()
    }

    /// The same job on a problem whose plans are not plans of this one, so that it has no start and
    /// tells nobody of them.
    pub(crate) fn on_subproblem(self, instance: &'a Instance) -> Self {
        Self {
            instance,
            observer: &|_| (),
            report: &|_, _| (),
            start: None,
            start_sources: None,
            start_schedule: None,
            ..self
        }
    }

    /// The same job from another start, which is a plan of its problem.
    pub(crate) fn starting_from(self, plan: Option<&'a Plan>) -> Self {
        let moves = plan.filter(|_| self.instance.follows_orders()).and_then(Plan::moves);
        let start_schedule = plan.and_then(Plan::schedule);
        Self {
            start: plan.map(Plan::colors),
            start_sources: moves.map(Moves::sources),
            start_schedule,
            ..self
        }
    }

    /// Solves an `equivalent` job, whose plans have the same costs. `convert` makes each of them a plan of this one.
    pub(crate) fn solve_as(
        self,
        equivalent: Job,
        solver: Solver,
        convert: impl Fn(&Plan) -> Result<Plan, PlanError> + Sync,
    ) -> Result<Solved, SolveError> {
        let report = &|plan: Option<&Plan>, bound| {
            (self.report)(plan.and_then(|plan| convert(plan).ok()).as_ref(), bound)
        };
        let solved = solver(Job { report, ..equivalent })?;
        let plan =
            solved.plan.as_ref().map(&convert).transpose().map_err(SolveError::final_check)?;
        Ok(Solved { plan, ..solved })
    }

    /// The start as a plan of `problem`, if it is one.
    pub(crate) fn start_on(&self, problem: &Instance) -> Option<Plan> {
        match (self.start_sources, self.start_schedule) {
            (Some(sources), Some(schedule)) => {
                Plan::from_schedule(problem, schedule.clone(), sources.to_vec()).ok()
            }
            (Some(sources), None) => Plan::from_sources(problem, sources.to_vec()).ok(),
            (None, _) => Plan::check(problem, self.start?.to_vec()).ok(),
        }
    }

    /// The cheaper of the colors in place and the start, where they are plans of `problem`. At equal
    /// cost it is the colors in place, since they move no order.
    pub(crate) fn cheapest_known_plan(&self, problem: &Instance) -> Option<Plan> {
        problem.given().cloned().into_iter().chain(self.start_on(problem)).min_by_key(Plan::cost)
    }

    /// The instance that the result is a plan of: with two coats, the one that prices both.
    pub(crate) fn problem(&self) -> Result<Cow<'a, Instance>, InstanceError> {
        match self.settings.coats {
            Coats::One => Ok(Cow::Borrowed(self.instance)),
            Coats::Sequential | Coats::Both => self.instance.both_coats_problem().map(Cow::Owned),
        }
    }
}
