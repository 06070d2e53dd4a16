//! The unit in which all searches and bounds count their work: the time that a sweep takes for one node.

use paintshop_model::{Color, Cost};
use search_core::Budget;
use search_core::internal::affordable;

use super::problem::{MAX_INTERVAL, Problem};
use crate::Method;
use crate::job::{Effort, Job};

/// Nodes swept in a second on one core, roughly. It only plans the work, and never ends a search.
pub(super) const WORK_PER_SECOND: f64 = 4e8;
/// The default work: of a usual day, and the most for a very long one.
const USUAL_WORK: u64 = 1_400_000_000;
const MAX_WORK: u64 = 10_000_000_000;
/// Between the two, it is this many sweeps, in which rules count as at most so many passes.
const DEFAULT_SWEEPS: u64 = 8_000;
const MAX_PASSES: u64 = 2;
/// A shorter day has its best plan soon, however its list is sorted.
const MIN_UNSORTED_CARS: usize = 200;
/// The default work of `exact`, against that of `auto`.
const EXACT_EFFORT: f64 = 3.0;

/// The work of one sweep over so many nodes, without rules. A car costs about as much as three nodes.
pub(super) fn plain_sweep_work(problem: &Problem, nodes: usize) -> u64 {
    (nodes + 3 * problem.cars) as u64
}

/// The same under the problem's rules. With costs, each node looks at every color of the next car. With a
/// longest run, it has a weight for each length.
pub(super) fn sweep_work(problem: &Problem, nodes: usize) -> u64 {
    let lengths = problem.max_run.filter(|&limit| limit <= MAX_INTERVAL).unwrap_or(0);
    let general = 2 + nodes / problem.cars / 3 + lengths / 24;
    let passes = if problem.has_uniform_switches() { 1 } else { general as u64 };
    plain_sweep_work(problem, nodes) * (passes + u64::from(problem.windows.is_some()))
}

/// The work of a solve without limits, on a lattice of so many nodes: a second or two on two cores for a usual
/// day, and more for a very long one.
pub(super) fn default_work(job: Job, problem: &Problem, nodes: usize) -> f64 {
    let share = match job.effort {
        Effort::Nodes(nodes) => return nodes,
        Effort::Share(share) if job.settings.method == Method::Exact => share * EXACT_EFFORT,
        Effort::Share(share) => share,
    };
    let sweep = sweep_work(problem, nodes).min(MAX_PASSES * plain_sweep_work(problem, nodes));
    let least = if is_unsorted_under_windows(problem) { 2 * USUAL_WORK } else { USUAL_WORK };
    share * (DEFAULT_SWEEPS * sweep).clamp(least, MAX_WORK) as f64
}

/// Whether the day has narrow windows, and a list in which most cars begin a run. Nearly every order then moves, each
/// within its own window, and the searches keep gaining for longer than on other days.
fn is_unsorted_under_windows(problem: &Problem) -> bool {
    let switches = |colors: &[Color]| colors.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let given = problem.instance.given_colors();
    problem.has_narrow_windows()
        && problem.cars >= MIN_UNSORTED_CARS
        && given.is_some_and(|colors| 3 * switches(colors) > 2 * problem.cars)
}

/// The work that one parallel search can do in what is left of a budget whose iterations are nodes swept. Much of
/// it is serial, so more than two threads are not counted on.
pub(super) fn affordable_work(budget: &Budget) -> f64 {
    affordable(budget, WORK_PER_SECOND * rayon::current_num_threads().min(2) as f64)
}

/// The same budget with its iterations in nodes swept, where they were sweeps of `sweep_work` each.
pub(super) fn in_nodes(budget: &Budget, sweep_work: u64) -> Budget {
    match budget.iterations() {
        Some(sweeps) => budget.clone().with_iterations(sweeps.saturating_mul(sweep_work)),
        None => budget.clone(),
    }
}

/// The same budget, which also ends at a plan that meets a lower `bound`. That is as good as the caller's target.
pub(super) fn ending_at(budget: &Budget, bound: Cost) -> Budget {
    let target = budget.target().map_or(bound.value(), |target| target.max(bound.value()));
    budget.clone().with_target(target)
}
