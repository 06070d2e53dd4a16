//! Bound and search: shares the budget between the heuristics and the proof, round by round.

use std::sync::Mutex;
use std::time::Duration;

use search_core::internal::{Heuristic, Incumbent, Portfolio, SharedState, workers_for};
use search_core::{Budget, SettingError};

use super::blocks::{Mix, blocks};
use super::exchanges::ExchangeSearch;
use super::gibbs::GibbsSearch;
use super::lattice::Lattice;
use super::presolve::infeasible;
use super::problem::{Form, Problem};
use super::proof::{self, Proof};
use super::runs::RunSearch;
use super::spin_glass::SpinGlassSearch;
use super::spins::spins_of_cars;
use super::state::{RootBound, SearchState};
use crate::job::{Effort, Job};
use crate::{Impossible, Method, SolveError, Solved};

/// The most nodes that a lattice may have.
const MAX_NODES: usize = 20_000_000;
/// Nodes swept in a second on one core, roughly. It only sets the number of rounds.
const WORK_PER_SECOND: f64 = 4e8;
/// The default work of `exact`, against that of `auto`.
const EXACT_EFFORT: f64 = 3.0;
/// The share of a round that `exact` gives to branching.
const EXACT_BRANCHING: f64 = 0.9;
/// Repairing and checking the last anneal cannot be cut short, so its time is kept back.
const RESERVE_PER_NODE: Duration = Duration::from_nanos(50);

/// An iteration is one sweep along the line, or as much work in other moves.
pub(super) fn solve(job: Job) -> Result<Solved, SolveError> {
    let Job { instance, settings, tuning, budget, observer, .. } = job;
    let impossible = |reason| Ok(Solved::impossible(reason, 0));
    let nodes = instance.sequence().iter().map(|&model| instance.demand_of(model).len());
    let is_small = nodes.sum::<usize>() <= MAX_NODES;
    SettingError::unless(
        is_small,
        "the number of cars times their models' colors",
        "at most 20000000",
    )?;
    let problem = &Problem::new(instance, tuning);
    let require_handled =
        |holds| SettingError::unless(holds, "the day's rules", "ones that this method handles");
    require_handled(problem.has_only(proof::HANDLED))?;

    // Build the lattice and a first bound. Each step can show that there is no plan.
    if let Some(reason) = infeasible::by_max_run(problem) {
        return impossible(reason);
    }
    let within_windows = match problem.windows.as_ref().map(|own| problem.repaired(&own.quotas)) {
        Some(Err(collision)) => return impossible(collision),
        Some(Ok(plan)) => plan,
        None => None,
    };
    let Some(lattice) = &Lattice::whole(problem) else { return impossible(Impossible::Searched) };
    let blocks = &blocks(problem, lattice);
    let proof = match Proof::new(problem, lattice, blocks) {
        Ok(proof) => proof,
        Err(car) => return impossible(dead_end(problem, car + 1)),
    };

    // Start from the best plan that is at hand.
    let mut state = SearchState {
        problem,
        lattice,
        mix: Mix::of(blocks),
        is_binary: spins_of_cars(problem).is_some(),
        best: Incumbent::new(None, observer),
        path: Vec::new(),
        multipliers: Vec::new(),
        proof: Mutex::new(proof),
        observer,
    };
    let unlimited = budget.clone().with_iterations(u64::MAX);
    let greedy = paintshop_baselines::maintain_color(instance, &unlimited).best;
    let starts = [job.start_on(instance), instance.given().cloned(), greedy, within_windows];
    state.offer(starts.into_iter().flatten().collect());

    // Run the portfolio.
    let sweep_work = lattice.sweep_work(problem);
    let reserve = RESERVE_PER_NODE * sweep_work.min(u32::MAX.into()) as u32;
    let sweeps = (default_work(job, &state) / sweep_work as f64) as u64;
    let budget = &budget.clone().or_iterations(sweeps).reserving(reserve);
    let runs = RunSearch::new(problem, lattice, blocks);
    let heuristics: [&dyn Heuristic<SearchState>; _] =
        [&SpinGlassSearch, &GibbsSearch(0), &GibbsSearch(1), &runs, &ExchangeSearch];
    require_handled(heuristics.iter().any(|heuristic| heuristic.suits(&state)))?;
    let per_second = WORK_PER_SECOND / sweep_work as f64;
    let mut portfolio = Portfolio::new(&state, &heuristics, budget, settings.seed, per_second);
    portfolio.bounding = Some(&RootBound);
    let outcome = portfolio.run(&mut state, |portfolio, state| {
        (job.report)(state.best.solution.as_ref(), state.lower_bound());
        round(portfolio, state, settings.method, budget);
    });
    match state.lower_bound() {
        None => Ok(Solved::impossible(Impossible::Searched, outcome.iterations)),
        bound => Ok(Solved::new(outcome.map(|()| state.best.solution), bound)),
    }
}

/// Why no coloring gets past a position: the longest run, if no other rule could be the cause.
fn dead_end(problem: &Problem, position: usize) -> Impossible {
    use Form::{ChangeCosts, FixedColor, InitialColor, MaxRun, PeriodicRunCost};
    if problem.has_only(&[FixedColor, InitialColor, ChangeCosts, MaxRun, PeriodicRunCost]) {
        Impossible::LongRun { position }
    } else {
        Impossible::DeadEnd { position }
    }
}

/// The work of a solve without limits, in nodes swept: a second or two on two cores for a usual day,
/// and more for a very long one.
fn default_work(job: Job, state: &SearchState) -> f64 {
    const MAX_WORK: u64 = 10_000_000_000;
    let share = match job.effort {
        Effort::Nodes(nodes) => return nodes,
        Effort::Share(share) if job.settings.method == Method::Exact => share * EXACT_EFFORT,
        Effort::Share(share) => share,
    };
    let SearchState { problem, lattice, .. } = *state;
    let sweep = lattice.sweep_work(problem);
    let (wanted, least) = if problem.windows.is_some() {
        // A sweep under windows is slower than its nodes say, unless most cars have no choice.
        let has_few_choices = lattice.nodes.len() < 2 * problem.cars;
        (16_000 * sweep, if has_few_choices { 900_000_000 } else { 470_000_000 })
    } else if state.mix == Mix::Batched && !state.is_binary {
        // Here the search on runs does the work, and rules do not slow its moves.
        (8_000 * lattice.work(), 1_100_000_000)
    } else {
        (8_000 * sweep, 1_400_000_000)
    };
    share * wanted.clamp(least, MAX_WORK) as f64
}

/// One round: branch and bound has its share first, and a batch of the heuristics has the rest.
fn round<'a>(
    portfolio: &mut Portfolio<SearchState<'a>>,
    state: &mut SearchState<'a>,
    method: Method,
    budget: &Budget,
) {
    let branching = portfolio.share() * branching_share(state, method);
    if branching > 0.0 {
        let (mut best, part) = (state.best.solution.clone(), portfolio.part(branching));
        portfolio.iterations += state.proof().branch(&mut best, portfolio.workers, &part);
        state.offer(Vec::from_iter(best));
    }
    if portfolio.stop(state).is_some() {
        return;
    }

    let workers = match portfolio.results()[..] {
        [(only, _)] if only.prefers_long_tasks() => workers_for(budget, 2),
        // Every heuristic needs a worker beside the one that works on the bound.
        [_, _, _, ..] => workers_for(budget, 4),
        _ => portfolio.workers,
    };
    state.copy_from_bound();
    // A plan that meets the bound is as good as one that meets the caller's target.
    let bound = state.lower_bound().unwrap_or_default().value();
    let target = budget.target().map_or(bound, |target| target.max(bound));
    let batch = portfolio.part((portfolio.share() - branching) / (1.0 - branching));
    portfolio.run_together(state, workers, &batch.with_target(target));
    if portfolio.rounds_left == 2 {
        keep_leaders(portfolio, state.problem.tuning.clear_lead);
    }
}

/// The share of a round that goes to branching. Each switch of gap takes many times the branching
/// of the last, so only a small gap closes.
fn branching_share(state: &SearchState, method: Method) -> f64 {
    let [near, middle, far] = state.problem.tuning.branching;
    match state.gap().map(|gap| gap as f64 / state.typical_changeover()) {
        _ if !state.proof().can_branch() => 0.0,
        _ if method == Method::Exact => EXACT_BRANCHING,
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
        && second.is_none_or(|second| second > clear_lead * leader)
    {
        portfolio.keep_best(1);
    }
}
