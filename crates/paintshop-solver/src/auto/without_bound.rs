//! The search of a day whose lattice is too large for its budget, such as one of hundreds of colors with costs.
//!
//! A few sweeps of such a lattice would take all the time and give neither a plan nor a bound. The search on runs
//! needs no lattice, and its moves take the same time however many colors there are. So it runs alone. Under narrow
//! windows the search by exchanges does, which needs none either.

use paintshop_model::{Cost, Plan};
use rayon::prelude::*;
use search_core::internal::{affordable, workers_for};
use search_core::{Budget, Outcome, Stop, stream};

use super::exchanges;
use super::problem::Problem;
use super::runs::RunSearch;
use super::work::{WORK_PER_SECOND, ending_at, in_nodes, plain_sweep_work, sweep_work};
use crate::Solved;
use crate::job::Job;

/// A lattice whose sweep is less work than this is built whatever the budget, since that takes only milliseconds.
const SMALL_SWEEP: u64 = 1_000_000;
/// Building a larger one takes about as long as this many sweeps without rules.
const BUILDING_SWEEPS: u64 = 30;
/// It is then worth building for this many sweeps on each core. Without narrow windows, it needs so many more for each
/// color of a car, since the search on runs does the better alone the more colors there are.
const MIN_SWEEPS: u64 = 15;
const SWEEPS_PER_COLOR: u64 = 2;
/// With so many colors to choose from, an anneal at the usual temperatures would not freeze in time.
const COLDER: f64 = 0.5;

/// Whether the budget has too little room for a lattice of so many `nodes`, before the windows take some out. Its
/// iterations are sweeps of them all.
pub(super) fn is_lattice_too_large(problem: &Problem, nodes: usize, budget: &Budget) -> bool {
    // No more colors can reach a car than there are orders in a window.
    let kept = problem
        .windows
        .as_ref()
        .map_or(nodes, |own| own.ranges.iter().map(|range| range.len()).sum());
    let sweep = sweep_work(problem, nodes.min(kept));
    let colors = if problem.has_narrow_windows() { 0 } else { (nodes / problem.cars) as u64 };
    let needed = BUILDING_SWEEPS * plain_sweep_work(problem, nodes)
        + (MIN_SWEEPS + SWEEPS_PER_COLOR * colors) * sweep;
    let work = affordable(&in_nodes(budget, sweep_work(problem, nodes)), WORK_PER_SECOND);
    sweep_work(problem, nodes) > SMALL_SWEEP && work < needed as f64
}

/// One anneal on each worker, from the plan `start` if there is one. An iteration of the budget is `sweep_work`.
pub(super) fn solve(
    job: Job,
    problem: &Problem,
    runs: &RunSearch,
    start: Option<Plan>,
    sweep_work: u64,
) -> Solved {
    let budget = job.budget;
    let bound = cheapest_entries(problem);
    (job.report)(start.as_ref(), Some(bound));
    let colors = match &start {
        Some(plan) => plan.colors().iter().map(|color| color.index() as u32).collect(),
        None => match &problem.windows {
            Some(windows) => problem.within_windows(windows.quotas.clone()).unwrap_or_default(),
            None => Vec::new(),
        },
    };
    let workers = if budget.time_limit().is_some() { workers_for(budget, 1) } else { 2 };
    let share = budget.part(1.0, budget.share(0, workers, u64::MAX).iterations());
    let own = &ending_at(&share, bound);
    let anneal = |worker| {
        let random = &mut stream(job.settings.seed, worker as u64);
        let scale = problem.cost_scale(start.as_ref(), random);
        match &start {
            Some(plan) if problem.has_narrow_windows() => {
                exchanges::search(problem, plan, scale, sweep_work, own, random)
            }
            _ => runs.anneal(
                &colors,
                scale.map(|scale| COLDER * scale),
                sweep_work,
                job.observer,
                own,
                random,
            ),
        }
    };
    let annealed: Vec<_> = (0..workers).into_par_iter().with_max_len(1).map(anneal).collect();
    let iterations = annealed.iter().map(|own| own.iterations).sum();
    let best = start
        .into_iter()
        .chain(annealed.into_iter().filter_map(|own| own.best))
        .min_by_key(Plan::cost);
    if let Some(plan) = &best {
        (job.observer)(plan.cost().value());
    }
    let stop = budget.exhausted(iterations, best.as_ref().map(|plan| plan.cost().value()));
    Solved::new(Outcome::new(best, stop.unwrap_or(Stop::Finished), iterations, 0), Some(bound))
}

/// A bound that takes no sweep: each color needs a run, or more under a longest run, and each run but the first
/// needs a changeover that leads to it.
fn cheapest_entries(problem: &Problem) -> Cost {
    let demand = |color: u32| problem.color_demand[color as usize] as usize;
    let needed = || (0..problem.colors as u32).filter(|&color| demand(color) > 0);
    let (mut total, mut dearest) = (0, 0);
    for to in needed() {
        let entries = needed().filter(|&from| from != to).map(|from| problem.cost(from, to));
        let entry = entries.min().unwrap_or(0);
        total += entry * problem.max_run.map_or(1, |limit| demand(to).div_ceil(limit)) as i64;
        dearest = entry.max(dearest);
    }
    problem.to_cost(total - dearest)
}
