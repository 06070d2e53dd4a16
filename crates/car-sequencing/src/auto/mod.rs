//! The method `auto`: one stage for each criterion in its order, until the bounds are met. A stage is
//! a portfolio of anneals that lower its criterion and keep what the earlier ones have reached.

mod anneal;
mod penalty;
mod recolor;
mod split;
mod stage;
mod walk;

use std::ops::RangeInclusive;

use search_core::internal::{Heuristic, Incumbent, Portfolio, SharedState, affordable};
use search_core::{Budget, Outcome, Stop};

use self::anneal::Anneal;
use self::stage::Stage;
use crate::benoist::{construct, construction_work};
use crate::bounds::{KnownBounds, joint_bound};
use crate::tuning::Tuning;
use crate::{Criterion, Problem, Sequence, Settings};

/// Iterations in a second on one core, roughly.
const PER_SECOND: f64 = 6_000.0;
/// The paint shop solver's sweeps in the time of one iteration.
const SWEEPS_PER_ITERATION: u64 = 5;
/// The most work for a greedy start, which on a long day is far ahead of a short anneal.
const MAX_CONSTRUCTION: usize = 300_000_000;

/// The rounds that must be over before their results decide anything.
const MIN_ROUNDS: usize = 3;
/// The numbers of cars for which an anneal is split over two threads. With more, joining the halves takes too much of the time.
const SPLIT_CARS: RangeInclusive<usize> = 300..=5_000;

/// An iteration draws 4,096 moves.
pub(crate) fn solve(
    problem: &Problem,
    incumbent: &mut Incumbent<Sequence>,
    known_bounds: &mut KnownBounds,
    settings: &Settings,
    tuning: &Tuning,
    budget: &Budget,
) -> Outcome<()> {
    let budget = &budget.clone().or_iterations(default_iterations(problem));
    problem.offer((0..problem.car_count()).collect(), incumbent);
    if construction_work(problem) <= MAX_CONSTRUCTION {
        problem.offer(construct(problem, &budget.part(0.3, None)), incumbent);
    }
    let criteria = problem.criteria();
    let current = incumbent.solution.clone();
    let mut stage = Stage {
        problem,
        tuning,
        criteria,
        incumbent,
        current,
        known_bounds,
        bounded: Vec::new(),
        is_stalled: false,
        is_split: false,
    };
    let mut total = Outcome::new((), Stop::Finished, 0, 0);
    let mut tasks = 0;
    // If the last criterion meets its bound and some budget is left, the stages start again.
    for count in (1..=criteria.len()).cycle() {
        if criteria.iter().all(|&criterion| stage.is_met(criterion)) {
            break;
        }
        if let Some(stop) = budget.exhausted(total.iterations, stage.objective()) {
            total.stop = stop;
            break;
        }
        stage.criteria = &criteria[..count];
        let is_last = criteria[count..].iter().all(|&later| problem.is_trivial(later));
        let part =
            &budget.part_of_rest(if is_last { 1.0 } else { tuning.stage_share }, total.iterations);
        let heuristics: [&dyn Heuristic<Stage>; _] = [&Anneal::Strict, &Anneal::Relaxed];
        let mut portfolio = Portfolio::new(&stage, &heuristics, part, settings.seed, PER_SECOND);
        portfolio.tasks = tasks;
        let mut reached = Vec::new();
        let outcome = portfolio.run(&mut stage, |portfolio, stage| {
            reached.push(stage.current.score());
            let is_under_way = reached.len() > MIN_ROUNDS;
            // While a criterion still falls, the better variant gets two threads for its last round.
            stage.is_split = portfolio.rounds_left == 1
                && is_under_way
                && SPLIT_CARS.contains(&problem.car_count())
                && stage.is_below(reached[reached.len() - 2]);
            round(portfolio, stage, settings, part);
            // If 64 times the work has brought nothing, the next criterion has more use for the last round.
            stage.is_stalled = portfolio.rounds_left == 2
                && is_under_way
                && !is_last
                && !stage.is_below(reached[reached.len() - 3]);
        });
        stage.is_stalled = false;
        total.iterations += outcome.iterations;
        total.evaluations += outcome.evaluations;
        tasks = portfolio.tasks;
    }
    total
}

/// A second or two on two cores for a usual day.
fn default_iterations(problem: &Problem) -> u64 {
    (12 * problem.car_count() as u64).clamp(200, 100_000)
}

/// One round of a stage, whose whole budget is `part`.
fn round<'a, 'o>(
    portfolio: &mut Portfolio<Stage<'a, 'o>>,
    stage: &mut Stage<'a, 'o>,
    settings: &Settings,
    part: &Budget,
) {
    let goal = stage.goal();
    let &Tuning { bound_share, recolor_share, .. } = stage.tuning;
    if goal != Criterion::Paint
        && portfolio.share() >= bound_share
        && !stage.bounded.contains(&goal)
    {
        raise_bound(stage, part);
        if portfolio.stop(stage).is_some() {
            return;
        }
    }
    let round = portfolio.part(portfolio.share());
    let recolors = goal == Criterion::Paint && settings.recolor;
    let for_anneals = round.part_of_rest(if recolors { 1.0 - recolor_share } else { 1.0 }, 0);
    if stage.is_split {
        portfolio.keep_best(1);
    }
    let workers = if stage.is_split { portfolio.workers.div_ceil(2) } else { portfolio.workers };
    portfolio.run_together(stage, workers, &for_anneals);
    if recolors && portfolio.stop(stage).is_none() {
        // The paint shop solver has what is left of the round.
        let iterations = round.iterations().map(|all| (recolor_share * all as f64) as u64);
        let sweeps = iterations.map(|iterations| iterations.saturating_mul(SWEEPS_PER_ITERATION));
        let budget = round.part(1.0, sweeps).with_target(0.0);
        let seed = settings.seed.wrapping_add(portfolio.tasks);
        stage.offer(Vec::from_iter(recolor::recolor(stage, seed, &budget)));
        portfolio.iterations += iterations.unwrap_or(0);
    }
}

/// Gives the joint bound on the stage's ratios its share of the stage's budget, `part`.
fn raise_bound(stage: &mut Stage, part: &Budget) {
    let goal = stage.goal();
    let bound_share = stage.tuning.bound_share;
    let effort = bound_share * (affordable(part, PER_SECOND) / PER_SECOND);
    let bound = joint_bound(stage.problem, goal, effort, &part.part(2.0 * bound_share, None));
    stage.known_bounds.raise(goal, bound);
    stage.bounded.push(goal);
}
