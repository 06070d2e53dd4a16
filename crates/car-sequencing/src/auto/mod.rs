//! The method `auto`: one stage for each criterion in its order, until the bounds are met. A stage is
//! a race of anneals that lower its criterion and keep what the earlier ones have reached.

mod anneal;
mod halves;
mod leeway;
mod mix;
mod proposals;
mod recolor;
mod stage;
mod walk;

use std::ops::RangeInclusive;

use search_core::{Arena, Budget, Contender, Incumbent, Outcome, Race, Stop, affordable};

use self::anneal::Anneal;
use self::stage::Stage;
use crate::benoist::{construct, construction_work};
use crate::bounds::{Proofs, joint_bound};
use crate::{Criterion, Problem, Sequence, Settings, Tuning};

/// Iterations in a second on one core, roughly.
const PER_SECOND: f64 = 6_000.0;
/// The paint shop solver's sweeps in the time of one iteration.
const SWEEPS_PER_ITERATION: u64 = 5;
/// The most work for a greedy start, which on a long day is far ahead of a short anneal.
const MAX_CONSTRUCTION: usize = 300_000_000;

/// The rounds that must be over before their results decide anything.
const MIN_ROUNDS: usize = 3;
/// The cars that are worth annealing in halves. With more, joining the halves takes too much of the time.
const HALVED: RangeInclusive<usize> = 300..=5_000;

/// An iteration draws 4,096 moves.
pub(crate) fn solve(
    problem: &Problem,
    incumbent: &mut Incumbent<Sequence>,
    proofs: &mut Proofs,
    settings: &Settings,
    tuning: &Tuning,
    budget: &Budget,
) -> Outcome<()> {
    let budget = &budget.clone().or_iterations(default_iterations(problem));
    problem.offer((0..problem.car_count()).collect(), incumbent);
    if construction_work(problem) <= MAX_CONSTRUCTION {
        problem.offer(construct(problem, &budget.part(0.3, None)), incumbent);
    }
    let (criteria, current) = (problem.criteria(), incumbent.solution.clone());
    let mut stage = Stage {
        problem,
        tuning,
        criteria,
        incumbent,
        current,
        proofs,
        bounded: Vec::new(),
        is_stalled: false,
        is_halved: false,
    };
    let (mut total, mut turns) = (Outcome::new((), Stop::Finished, 0, 0), 0);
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
        let contenders: [&dyn Contender<Stage>; _] = [&Anneal::Strict, &Anneal::Loose];
        let mut race = Race::new(&stage, &contenders, part, settings.seed, PER_SECOND);
        race.turns = turns;
        let mut reached = Vec::new();
        let outcome = race.run(&mut stage, |race, stage| {
            reached.push(stage.current.score());
            let is_under_way = reached.len() > MIN_ROUNDS;
            // While a criterion still falls, the better schedule gets two threads for its last round.
            stage.is_halved = race.rounds_left == 1
                && is_under_way
                && HALVED.contains(&problem.car_count())
                && stage.is_below(reached[reached.len() - 2]);
            round(race, stage, settings, part);
            // If 64 times the work has brought nothing, the next criterion has more use for the last round.
            stage.is_stalled = race.rounds_left == 2
                && is_under_way
                && !is_last
                && !stage.is_below(reached[reached.len() - 3]);
        });
        stage.is_stalled = false;
        total.iterations += outcome.iterations;
        total.evaluations += outcome.evaluations;
        turns = race.turns;
    }
    total
}

/// A second or two on two cores for a usual day.
fn default_iterations(problem: &Problem) -> u64 {
    (12 * problem.car_count() as u64).clamp(200, 100_000)
}

/// One round of a stage, whose whole budget is `part`.
fn round<'a, 'o>(
    race: &mut Race<Stage<'a, 'o>>,
    stage: &mut Stage<'a, 'o>,
    settings: &Settings,
    part: &Budget,
) {
    let (goal, &Tuning { bound_share, recolor_share, .. }) = (stage.goal(), stage.tuning);
    if goal != Criterion::Paint && race.share() >= bound_share && !stage.bounded.contains(&goal) {
        raise_bound(stage, part);
        if race.stop(stage).is_some() {
            return;
        }
    }
    let (round, recolors) = (race.part(race.share()), goal == Criterion::Paint && settings.recolor);
    let heat = round.part_of_rest(if recolors { 1.0 - recolor_share } else { 1.0 }, 0);
    if stage.is_halved {
        race.keep_best(1);
    }
    race.side_by_side(
        stage,
        if stage.is_halved { race.lanes.div_ceil(2) } else { race.lanes },
        &heat,
    );
    if recolors && race.stop(stage).is_none() {
        // The paint shop solver has what is left of the round.
        let iterations = round.iterations().map(|all| (recolor_share * all as f64) as u64);
        let sweeps = iterations.map(|iterations| iterations.saturating_mul(SWEEPS_PER_ITERATION));
        let (budget, seed) =
            (round.part(1.0, sweeps).with_target(0.0), settings.seed.wrapping_add(race.turns));
        stage.offer(Vec::from_iter(recolor::recolor(stage, seed, &budget)));
        race.iterations += iterations.unwrap_or(0);
    }
}

/// Gives the joint bound on the stage's ratios its share of the stage's budget, `part`.
fn raise_bound(stage: &mut Stage, part: &Budget) {
    let (goal, bound_share) = (stage.goal(), stage.tuning.bound_share);
    let effort = bound_share * (affordable(part, PER_SECOND) / PER_SECOND);
    let bound = joint_bound(stage.problem, goal, effort, &part.part(2.0 * bound_share, None));
    stage.proofs.raise(goal, bound);
    stage.bounded.push(goal);
}
