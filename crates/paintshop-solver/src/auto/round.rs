//! One round of the portfolio, and how its budget is shared among the two bounds and the heuristics.

use paintshop_model::Plan;
use search_core::Budget;
use search_core::internal::{Portfolio, SharedState, workers_for};

use super::proof::Proof;
use super::state::SearchState;
use super::work::ending_at;
use crate::Method;

/// The share of a round that `exact` gives to the bound that is ahead, and of the rest to the other.
const EXACT_SHARE: f64 = 0.9;
/// The bound by color is ahead if it lies this many typical changeovers above the bound by path.
const AHEAD: f64 = 0.25;
/// It is given up if it lies further below than a typical changeover and this share of the bound.
const BEHIND: f64 = 0.01;

/// The bounds have their shares of the `round` first, and a batch of the heuristics has the rest.
pub(super) fn run<'a>(
    portfolio: &mut Portfolio<SearchState<'a>>,
    state: &mut SearchState<'a>,
    method: Method,
    round: &Budget,
) {
    let before = portfolio.iterations;
    let mut prove = |state: &mut SearchState<'a>, share: f64, step: ProofStep<'a>| {
        if share > 0.0 && state.proof().can_branch() {
            let part = round.part_of_rest(share, portfolio.iterations - before);
            let mut best = state.best.solution.clone();
            portfolio.iterations += step(&mut state.proof(), &mut best, portfolio.workers, &part);
            state.offer(Vec::from_iter(best));
        }
    };
    prove(state, color_share(state, method), Proof::search_by_color);
    prove(state, branching_share(state, method), Proof::branch);
    if portfolio.stop(state).is_some() {
        return;
    }

    let workers = match portfolio.results()[..] {
        [(only, _)] if only.prefers_long_tasks() => workers_for(round, 2),
        // Every heuristic needs a worker beside the one that works on the bound.
        [_, _, _, ..] => workers_for(round, 4),
        _ => portfolio.workers,
    };
    state.copy_from_bound();
    let bound = state.lower_bound().unwrap_or_default();
    let batch = round.part_of_rest(1.0, portfolio.iterations - before);
    portfolio.run_together(state, workers, &ending_at(&batch, bound));
    if portfolio.rounds_left == 2 {
        // Under windows, the search by exchanges has the best plan so far as its result, so to equal it is to lead.
        let has_windows = state.problem.windows.is_some();
        keep_leaders(portfolio, if has_windows { 1.0 } else { state.problem.tuning.clear_lead });
    }
}

/// Works on a bound with so many workers, may improve the best plan, and returns the sweeps done.
type ProofStep<'a> = fn(&mut Proof<'a>, &mut Option<Plan>, usize, &Budget) -> u64;

/// The share of a round that goes to the bound by color. It is large where that bound is near a proof,
/// or where its beam finds the best plans.
fn color_share(state: &SearchState, method: Method) -> f64 {
    let (tuning, typical) = (&state.problem.tuning.by_color, state.typical_changeover());
    let Some((lead, found_best)) = state.proof().color_result() else { return tuning.small_share };
    let is_ahead = lead >= AHEAD * typical;
    let is_near = state.gap().is_none_or(|gap| gap as f64 <= tuning.max_gap * typical);
    if -lead > typical + BEHIND * state.proof().bound as f64 {
        0.0
    } else if is_ahead && method == Method::Exact {
        EXACT_SHARE
    } else if found_best || (is_ahead && is_near) {
        tuning.large_share
    } else {
        tuning.small_share
    }
}

/// The share of the rest that goes to branching on the bound by path. Each switch of gap takes many times the
/// branching of the last, so only a small gap closes.
fn branching_share(state: &SearchState, method: Method) -> f64 {
    let [near, middle, far] = state.problem.tuning.branching;
    match state.gap().map(|gap| gap as f64 / state.typical_changeover()) {
        _ if method == Method::Exact => EXACT_SHARE,
        None | Some(..=2.0) => near,
        Some(..=5.0) => middle,
        Some(..=15.0) => far,
        Some(_) => 0.0,
    }
}

/// Leaves the last round to the best two heuristics. One that gains most from a long task is kept
/// alone if it clearly leads already.
fn keep_leaders(portfolio: &mut Portfolio<SearchState>, clear_lead: f64) {
    portfolio.keep_best(2);
    if let [(first, Some(leader)), (_, second)] = portfolio.results()[..]
        && first.prefers_long_tasks()
        && second.is_none_or(|second| second >= clear_lead * leader)
    {
        portfolio.keep_best(1);
    }
}
