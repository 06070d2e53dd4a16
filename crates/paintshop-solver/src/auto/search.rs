//! Bound and search: finds a start, builds the lattice and the bounds, and runs the portfolio on them.

use std::sync::Mutex;
use std::time::Duration;

use paintshop_model::Plan;
use search_core::internal::{Heuristic, Incumbent, Portfolio, SharedState};
use search_core::{Budget, SettingError};

use super::blocks::{Mix, blocks};
use super::exchanges::ExchangeSearch;
use super::gibbs::GibbsSearch;
use super::lattice::Lattice;
use super::presolve::infeasible;
use super::problem::{Form, Problem};
use super::proof::{self, Proof};
use super::round;
use super::runs::RunSearch;
use super::spin_glass::SpinGlassSearch;
use super::spins::spins_of_cars;
use super::state::{RootBound, SearchState};
use super::without_bound::{self, is_lattice_too_large};
use super::work::{WORK_PER_SECOND, affordable_work, default_work, in_nodes, sweep_work};
use crate::job::Job;
use crate::{Impossible, SolveError, Solved};

/// The most nodes that a lattice may have.
const MAX_NODES: usize = 20_000_000;
/// On a day of so many cars, the last anneal gains from every sweep, and the first round has at most this share.
/// With much less, its last task may not get to start, and the wrong heuristic wins.
const LONG_DAY: usize = 50_000;
const MAX_FIRST_SHARE: f64 = 0.18;
/// Repairing and checking the last anneal cannot be cut short, so its time is kept back.
const RESERVE_PER_CAR: Duration = Duration::from_nanos(120);
/// The greedy start tries at most this many first colors, for at most this share of the time.
const MAX_GREEDY_STARTS: u64 = 20;
const GREEDY_SHARE: f64 = 0.02;

/// An iteration is one sweep along the line, or as much work in other moves.
pub(super) fn solve(job: Job) -> Result<Solved, SolveError> {
    let instance = job.instance;
    let nodes = instance.sequence().iter().map(|&model| instance.demand_of(model).len()).sum();
    SettingError::unless(
        nodes <= MAX_NODES,
        "the number of cars times their models' colors",
        "at most 20000000",
    )?;
    let problem = &Problem::new(instance, job.tuning);
    require_handled(problem.has_only(proof::HANDLED))?;

    let starts = match starts(job, problem) {
        Ok(starts) => starts,
        Err(reason) => return Ok(Solved::impossible(reason, 0)),
    };
    let runs = &RunSearch::new(problem);
    let budget = &limited_budget(job, problem, nodes);
    if runs.is_possible() && is_lattice_too_large(problem, nodes, budget) {
        let (start, job) = (starts.into_iter().min_by_key(Plan::cost), Job { budget, ..job });
        return Ok(without_bound::solve(job, problem, runs, start, sweep_work(problem, nodes)));
    }
    run_portfolio(job, problem, runs, starts)
}

fn require_handled(holds: bool) -> Result<(), SettingError> {
    SettingError::unless(holds, "the day's rules", "ones that this method handles")
}

/// The plans that are at hand without a search. An error if a quick test shows that the day has none.
fn starts(job: Job, problem: &Problem) -> Result<Vec<Plan>, Impossible> {
    let instance = problem.instance;
    if let Some(reason) = infeasible::by_max_run(problem) {
        return Err(reason);
    }
    let within_windows = match &problem.windows {
        Some(windows) => problem.plan(problem.within_windows(windows.quotas.clone())?),
        None => None,
    };
    let for_greedy = job.budget.part(GREEDY_SHARE, Some(MAX_GREEDY_STARTS));
    let greedy = paintshop_baselines::maintain_color(instance, &for_greedy).best;
    let all = [job.start_on(instance), instance.given().cloned(), greedy, within_windows];
    Ok(all.into_iter().flatten().collect())
}

/// The job's budget, or else the default work for a lattice of so many nodes.
fn limited_budget(job: Job, problem: &Problem, nodes: usize) -> Budget {
    let sweeps = default_work(job, problem, nodes) / sweep_work(problem, nodes) as f64;
    job.budget.clone().or_iterations(sweeps as u64).reserving(RESERVE_PER_CAR * problem.cars as u32)
}

fn run_portfolio(
    job: Job,
    problem: &Problem,
    runs: &RunSearch,
    starts: Vec<Plan>,
) -> Result<Solved, SolveError> {
    let Job { settings, observer, .. } = job;

    // Build the lattice and a first bound. Either can show that there is no plan.
    let impossible = |reason| Ok(Solved::impossible(reason, 0));
    let Some(lattice) = &Lattice::whole(problem) else { return impossible(Impossible::Searched) };
    let blocks = &blocks(problem, lattice);
    let mut proof = match Proof::new(problem, lattice, blocks) {
        Ok(proof) => proof,
        Err(car) => return impossible(dead_end(problem, car + 1)),
    };
    let budget = &limited_budget(job, problem, lattice.nodes.len());
    let sweep_work = lattice.sweep_work(problem);
    proof.add_bound_by_color(affordable_work(&in_nodes(budget, sweep_work)));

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
    state.offer(starts);

    let heuristics: [&dyn Heuristic<SearchState>; _] =
        [&SpinGlassSearch, &GibbsSearch(0), &GibbsSearch(1), runs, &ExchangeSearch];
    require_handled(heuristics.iter().any(|heuristic| heuristic.suits(&state)))?;
    let per_second = WORK_PER_SECOND / sweep_work as f64;
    let mut portfolio = Portfolio::new(&state, &heuristics, budget, settings.seed, per_second);
    portfolio.bounding = Some(&RootBound);
    let outcome = portfolio.run(&mut state, |portfolio, state| {
        (job.report)(state.best.solution.as_ref(), state.lower_bound());
        let is_first_of_long_day =
            portfolio.tasks == 0 && portfolio.rounds_left > 1 && problem.cars >= LONG_DAY;
        let share = portfolio.share().min(if is_first_of_long_day { MAX_FIRST_SHARE } else { 1.0 });
        round::run(portfolio, state, settings.method, &portfolio.part(share));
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
