//! Solves the part of a day that colors can state, for a bound and a start.

use paintshop_model::internal::color_problem;
use paintshop_model::{Instance, Plan};
use search_core::Stop;
use search_core::internal::SharedState;

use super::search::State;
use crate::job::{Effort, Job};
use crate::{Impossible, SolveError, Solved, auto};

/// The share of the budget that the color problem has at first.
const FIRST_SHARE: f64 = 0.04;
/// It has this share of the rest if the other rules are mild, so that its plan needs little mending.
const SECOND_SHARE: f64 = 0.5;
/// The searches on colors sweep about so many nodes in the time of one iteration of an anneal.
const NODES_PER_ITERATION: f64 = 70_000.0;

/// Runs the searches on colors on parts of a job's budget.
pub(super) struct ColorSearch<'a> {
    pub(super) job: Job<'a>,
    /// The iterations of that budget that are gone.
    pub(super) spent: u64,
}

impl ColorSearch<'_> {
    fn solve(
        &mut self,
        day: &Instance,
        share: f64,
        start: Option<&Plan>,
    ) -> Result<Solved, SolveError> {
        let part = self.job.budget.part_of_rest(share, self.spent);
        // A sweep takes longer on a longer line and an iteration does not, so a work limit is handed on in nodes.
        let iterations = part.iterations().unwrap_or(0);
        let mut budget = if part.time_limit().is_some() { part } else { part.part(1.0, None) };
        // The day's target is none for this problem, unless any plan will do.
        if budget.target() != Some(f64::INFINITY) {
            budget = budget.without_target();
        }
        let effort = Effort::Nodes(iterations as f64 * NODES_PER_ITERATION);
        self.spent += iterations;
        auto::solve(
            Job { budget: &budget, effort, ..self.job.on_subproblem(day) }.starting_from(start),
        )
    }

    /// Gives the `state` the plans and the bounds of the color problem, which is `on_time` as long as no order must be
    /// late. `least_late` is a sequence that is as little late as the windows allow. Returns why there is no plan, if that shows.
    pub(super) fn run(
        &mut self,
        on_time: Instance,
        least_late: &[usize],
        state: &mut State,
    ) -> Result<Option<Impossible>, SolveError> {
        let instance = self.job.instance;
        let ticks = |solved: &Solved| solved.lower_bound.map_or(0, |bound| bound.ticks() as i64);
        // A roof between two bodies can make a change cheaper, or allow a forbidden one.
        let is_relaxation = !state.problem.has_roofs() || state.problem.has_equal_changes();
        let late_ends = late_ends(instance, least_late);
        let day = match &late_ends {
            Some(ends) => color_problem(instance, Some(ends))?.instance,
            None => on_time,
        };
        let mut start = None;
        for share in [FIRST_SHARE, SECOND_SHARE] {
            let solved = self.solve(&day, share, start.as_ref())?;
            if is_relaxation && !instance.allows_late() {
                state.bounds.any = state.bounds.any.max(ticks(&solved));
                if solved.impossible.is_some() {
                    return Ok(solved.impossible);
                }
            } else if is_relaxation && late_ends.is_none() {
                state.bounds.least_late = state.bounds.least_late.max(ticks(&solved));
            }
            let Some(plan) = solved.plan else { break };
            let are_rules_mild =
                plan.moves().is_some_and(|moves| state.offer_color_plan(moves.sources()));
            if solved.stop == Stop::Optimal
                || !are_rules_mild
                || self.job.budget.reached(0, state.objective()).is_some()
            {
                break;
            }
            start = Some(plan);
        }

        // The bound for plans that may be late in any way comes from the day without its due dates.
        let is_on_time =
            late_ends.is_none() && state.objective().is_some() && state.is_least_late();
        if is_relaxation && instance.allows_late() && !is_on_time {
            let without_dues = color_problem(instance, Some(&vec![usize::MAX; least_late.len()]))?;
            let solved = self.solve(&without_dues.instance, FIRST_SHARE, None)?;
            state.bounds.any = ticks(&solved);
            return Ok(solved.impossible);
        }
        Ok(None)
    }
}

/// The end of each order's own window, if each may be as late as it is in a sequence. None if only locked orders are late there.
fn late_ends(instance: &Instance, sequence: &[usize]) -> Option<Vec<usize>> {
    let own_end = |order| instance.own_window(order).map_or(usize::MAX, |own| own.end);
    let mut ends = Vec::from_iter((0..sequence.len()).map(own_end));
    let mut is_any_late = false;
    for (place, &order) in sequence.iter().enumerate() {
        if place >= ends[order] && !instance.keeps_order(order) {
            (ends[order], is_any_late) = (place + 1, true);
        }
    }
    is_any_late.then_some(ends)
}
