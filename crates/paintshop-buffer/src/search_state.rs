//! The best plan and the bound so far, which all passes share.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use paintshop_model::{Cost, Plan};
use search_core::Stop;
use search_core::internal::{Rank, SharedState};

use crate::beam::Release;
use crate::booth::Score;
use crate::bound::Bound;
use crate::line::Line;
use crate::plans;
use crate::supply::Kinds;

/// Told the best plan and the lower bound, whenever either may have improved.
pub type Report<'a> = &'a (dyn Fn(Option<&Plan>, Option<Cost>) + Sync);

/// In a portfolio's ranking, a late order and a place of lateness outweigh any usual cost.
const RANK_PER_LATE_ORDER: f64 = 1e12;
const RANK_PER_LATE_PLACE: f64 = 1e7;

pub(crate) struct SearchState<'a> {
    pub(crate) line: &'a Line<'a>,
    /// None unless some trade is allowed and can make a difference.
    pub(crate) kinds: Option<Kinds>,
    pub(crate) plan: Option<Plan>,
    bound: Mutex<Bound>,
    /// Whether a complete search has shown that there is no better plan, or none at all.
    pub(crate) is_proved: bool,
    /// Set if the checker disagrees with a pass, which is a bug.
    pub(crate) fault: OnceLock<String>,
    report: Report<'a>,
}

impl<'a> SearchState<'a> {
    pub(crate) fn new(line: &'a Line, report: Report<'a>) -> Self {
        let instance = line.instance;
        let kinds = (line.buffer.allows_trades() && instance.model_count() < line.cars)
            .then(|| Kinds::new(line, false));
        let can_trade_colors = kinds.is_some() && instance.quotas().len() > instance.model_count();
        Self {
            line,
            kinds,
            plan: None,
            bound: Mutex::new(Bound::new(line, can_trade_colors)),
            is_proved: false,
            fault: OnceLock::new(),
            report,
        }
    }

    pub(crate) fn bound(&self) -> MutexGuard<'_, Bound> {
        self.bound.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether it is proved that no plan is less late.
    pub(crate) fn is_least_late(&self) -> bool {
        self.is_proved || self.plan.as_ref().is_some_and(|plan| plan.lateness().orders == 0)
    }

    /// No plan that is as punctual as the best one costs less. It is none if that plan meets it and might be less late,
    /// since it would then count as optimal.
    pub(crate) fn lower_bound(&self) -> Option<Cost> {
        let cost = self.plan.as_ref().map(Plan::cost);
        let bound = Some(Cost::from_ticks(self.bound().cost));
        if self.is_proved { cost } else { bound.filter(|_| bound != cost || self.is_least_late()) }
    }

    /// The plan of a pass's releases, if the checker agrees with the pass.
    pub(crate) fn checked(&self, releases: &[Release], score: Score) -> Option<Plan> {
        let fault = match plans::of_releases(self.line, releases) {
            Ok(plan) if Score::of(&plan) == score => return Some(plan),
            Ok(plan) => format!("the plan costs {}, which contradicts the search", plan.cost()),
            Err(error) => error.to_string(),
        };
        self.fault.get_or_init(|| fault);
        None
    }

    /// About how many runs a good plan has, and what it costs.
    pub(crate) fn expected_runs_and_cost(&self) -> (f64, f64) {
        match &self.plan {
            Some(plan) => (plan.runs().count() as f64, plan.cost().ticks() as f64),
            None => {
                let runs = self.line.cars as f64 / (self.line.layout.reach as f64).sqrt();
                (runs, runs * self.line.cheapest_change as f64)
            }
        }
    }
}

impl SharedState for SearchState<'_> {
    type Solution = Plan;

    fn rank(&self, plan: &Plan) -> Rank {
        let late = plan.lateness();
        Rank::of(
            RANK_PER_LATE_ORDER * late.orders as f64
                + RANK_PER_LATE_PLACE * late.places as f64
                + plan.cost().value(),
        )
    }

    /// A plan that is as good as the best replaces it, so that the next pass starts elsewhere. The plan as given stays,
    /// since it moves nothing.
    fn offer(&mut self, found: Vec<Plan>) {
        for plan in found {
            let wins = |old: &Plan| {
                let (new_score, old_score) = (Score::of(&plan), Score::of(old));
                new_score < old_score
                    || new_score == old_score && Some(old) != self.line.instance.given()
            };
            if self.plan.as_ref().is_none_or(wins) {
                self.plan = Some(plan);
            }
        }
        (self.report)(self.plan.as_ref(), self.lower_bound());
    }

    fn objective(&self) -> Option<f64> {
        self.plan.as_ref().map(|plan| plan.cost().value())
    }

    fn finished(&self) -> Option<Stop> {
        if self.plan.is_some() && self.lower_bound() == self.plan.as_ref().map(Plan::cost) {
            return Some(Stop::Optimal);
        }
        (self.is_proved || self.fault.get().is_some()).then_some(Stop::Finished)
    }
}
