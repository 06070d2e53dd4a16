//! The search by exchanges: simulated annealing in which every state is a valid plan.
//!
//! It is one of the heuristics under windows and where runs cost by their length. It also polishes the
//! final plan, where the energy is the number of orders that move.

mod moves;
mod state;

use paintshop_model::{Color, Plan};
use search_core::internal::{Heuristic, Task, geometric, linear};
use search_core::{Budget, Outcome, Stop, Stream};

use self::moves::{Goal, Weights};
use self::state::Assignment;
use super::blocks::Mix;
use super::crossover::{Ties, cross};
use super::problem::Form::{self, *};
use super::problem::Problem;
use super::state::SearchState;
use super::work::in_nodes;

const HANDLED: &[Form] = &[
    FixedColor,
    LimitedColors,
    InitialColor,
    ChangeCosts,
    ForbiddenChanges,
    MaxRun,
    PeriodicRunCost,
    OrderWindows,
];

/// A usual move takes about as long as a sweep takes for this many nodes. It has a fixed part, and a part
/// for each order that it looks at.
pub(super) const WORK_PER_MOVE: u64 = 60;
const FIXED_WORK: u64 = 30;
/// The work between two looks at the clock.
const BATCH: u64 = 30_000;
/// From how far into an anneal its states are crossed with the best plan, and how often.
const FIRST_CROSSOVER: f64 = 0.3;
const CROSSOVER_INTERVAL: f64 = 0.01;

/// Windows that cover more than this share of a model's places rule out next to nothing.
const MAX_COVERAGE: f64 = 0.95;

pub(super) struct ExchangeSearch;

impl<'a> Heuristic<SearchState<'a>> for ExchangeSearch {
    fn suits(&self, SearchState { problem, mix, .. }: &SearchState) -> bool {
        // On batches whose windows rule out next to nothing, the search on runs wins as it does without them.
        let loses = *mix == Mix::Batched
            && problem.has_only(&[FixedColor, InitialColor, ChangeCosts, MaxRun, OrderWindows])
            && problem
                .windows
                .as_ref()
                .is_some_and(|own| own.coverage(problem.instance) > MAX_COVERAGE);
        problem.has_only(HANDLED)
            && !loses
            && !problem.is_covered_by_run_search()
            && problem.instance.given_colors().is_some()
    }

    fn run(&self, state: &SearchState<'a>, task: Task<SearchState<'a>>) -> Outcome<Option<Plan>> {
        let Some(start) = &state.best.solution else {
            return Outcome::new(None, Stop::Finished, 0, 0);
        };
        let (scale, sweep_work) =
            (state.cost_scale(task.random), state.lattice.sweep_work(state.problem));
        search(state.problem, start, scale, sweep_work, task.budget, task.random)
    }
}

/// One anneal from `start`, for the lowest cost. `scale` is the cost that the temperature is measured against, and an
/// iteration of the budget is `sweep_work`.
pub(super) fn search(
    problem: &Problem,
    start: &Plan,
    scale: [f64; 2],
    sweep_work: u64,
    budget: &Budget,
    random: &mut Stream,
) -> Outcome<Option<Plan>> {
    let weights = &|progress| {
        let cost = linear(problem.tuning.exchange_beta, progress) / geometric(scale, progress);
        Weights { goal: Goal::Cost, cost, moved: 0.0, distance: 0.0 }
    };
    // A state that is worse as a whole often has a part that is better.
    let (mut best, mut next) = (start.clone(), FIRST_CROSSOVER);
    let recombine = &mut |progress: f64, colors: &[u32]| {
        if progress >= next {
            let colors = Vec::from_iter(colors.iter().map(|&color| Color::new(color as usize)));
            if let Some(crossed) = cross(problem.instance, &best, &colors, Ties::Replace)
                && crossed.cost() <= best.cost()
            {
                best = crossed;
            }
            next = progress + CROSSOVER_INTERVAL;
        }
    };
    let mut annealed =
        anneal(problem, start, weights, recombine, 1, &in_nodes(budget, sweep_work), random);
    annealed.iterations /= sweep_work;
    annealed.map(|plan| plan.into_iter().chain([best]).min_by_key(Plan::cost))
}

/// A plan that costs no more and moves fewer orders, or moves them less far. An iteration is one move.
pub(super) fn polish(
    problem: &Problem,
    start: &Plan,
    budget: &Budget,
    random: &mut Stream,
) -> Option<Plan> {
    let weights = &|progress| {
        // The last tenth is a descent. Cost comes before the orders that move, and they before distance.
        let moved =
            if progress < 0.9 { linear(problem.tuning.polish_beta, progress) } else { 100.0 };
        let distance = 0.2 * moved / problem.cars as f64;
        Weights { goal: Goal::FewestMoves, cost: 1e4 * moved, moved, distance }
    };
    anneal(problem, start, weights, &mut |_, _| (), WORK_PER_MOVE, budget, random).best
}

/// A plan near the colors in place, from a search that starts there and pays for each order that moves.
pub(super) fn repair(
    problem: &Problem,
    given: &Plan,
    budget: &Budget,
    random: &mut Stream,
) -> Option<Plan> {
    let (typical, tuning) = (problem.typical_changeover(Some(given)), problem.tuning);
    let weights = &|progress| {
        let cost = linear(tuning.repair_beta, progress) / typical;
        Weights { goal: Goal::NearList, cost, moved: tuning.repair_move_cost, distance: 0.0 }
    };
    anneal(problem, given, weights, &mut |_, _| (), WORK_PER_MOVE, budget, random).best
}

/// Cools over the whole budget, whose iterations are each worth `iteration_work`. Gives a plan only if
/// it beats the start. `watch` sees the progress and the colors after each batch of moves.
fn anneal(
    problem: &Problem,
    start: &Plan,
    weights: &dyn Fn(f64) -> Weights,
    watch: &mut dyn FnMut(f64, &[u32]),
    iteration_work: u64,
    budget: &Budget,
    random: &mut Stream,
) -> Outcome<Option<Plan>> {
    let (true, Some(mut state)) = (problem.has_only(HANDLED), Assignment::new(problem, start))
    else {
        return Outcome::new(None, Stop::Finished, 0, 0);
    };
    let (mut best_score, mut best_colors) = (state.score, Vec::new());
    let batch = BATCH.max(3 * problem.cars as u64);
    loop {
        let work = state.work;
        if let Some(stop) = budget.exhausted(work / iteration_work, None) {
            let plan = problem.plan(best_colors.iter().copied());
            debug_assert!(plan.is_some() || best_colors.is_empty(), "every state keeps the rules");
            return Outcome::new(plan, stop, work / iteration_work, 0);
        }
        let progress = budget.progress((work + batch) / iteration_work);
        let weights = weights(progress);
        while state.work < work + batch {
            state.work += FIXED_WORK;
            state.try_move(weights, random);
        }
        watch(progress, &state.colors);
        if state.score < best_score {
            (best_score, best_colors) = (state.score, state.colors.clone());
        }
    }
}
