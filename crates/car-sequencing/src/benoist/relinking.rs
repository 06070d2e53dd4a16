//! Star relinking (figure 4 and section 5.3): from the best candidate, one path towards each ratio's
//! own optimum. The constants are ours; Benoist gives none.
//!
//! As in section 5.3, paint changes are a constraint for the ratios after them, and are ignored for
//! those before. We treat low-priority ratios alike: each priority has stars of its own, which see no
//! later criterion.

use std::collections::{BTreeMap, HashSet};

use rand::RngExt;
use rayon::prelude::*;
use search_core::internal::Incumbent;
use search_core::{Budget, Outcome, Stop, Stream, stream};
use sequence_moves::Move;

use super::construction::construct;
use super::descent::{Descent, POLL_INTERVAL, descend};
use crate::bounds::KnownBounds;
use crate::exact::Spacing;
use crate::line::Windows;
use crate::{Criterion, Problem, Sequence};

/// The candidates kept, the best ones.
const MAX_CANDIDATES: usize = 200;
/// A path ends after so many points in a row that are no better than its best.
const PATIENCE: usize = 5;
/// Benoist's ε: what a repairing move may add to the objective, in units of the ratio's weight.
const ALLOWANCES: [i64; 5] = [0, 1, 3, 10, 1 << 30];
/// The stars explored where the budget has no limit.
const DEFAULT_STARS: u64 = 20;
/// The share of what is left of the budget that a priority gets if another criterion follows.
const SHARE: f64 = 0.75;

/// What tells two points apart, and orders them from the best. The tabu list holds the violations.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    objective: i64,
    /// The violations of each ratio.
    violations: Vec<i64>,
}

/// An iteration is one star.
pub(crate) fn star_relinking(
    problem: &Problem,
    incumbent: &mut Incumbent<Sequence>,
    known_bounds: &KnownBounds,
    seed: u64,
    budget: &Budget,
) -> Outcome<()> {
    let budget = &budget.clone().or_iterations(DEFAULT_STARS);
    let all = problem.criteria();
    let unlimited = &budget.clone().with_iterations(u64::MAX);
    let first = descend(problem, construct(problem, budget), incumbent, unlimited);
    let mut total = Outcome::new((), Stop::Finished, 0, first.evaluations);
    for (rank, &goal) in all.iter().enumerate().filter(|(_, goal)| **goal != Criterion::Paint) {
        if known_bounds.is_met(goal, incumbent.solution.score()) {
            continue;
        }
        let share = if rank + 1 == all.len() { 1.0 } else { SHARE };
        let ratios = Spacing::all(problem, &[goal]);
        let stars = StarSearch { problem, criteria: &all[..=rank], ratios, known_bounds };
        let part = budget.part_of_rest(share, total.iterations);
        let random = &mut stream(seed, rank as u64);
        let found = stars.explore(&incumbent.solution, &part.without_target(), random);
        let descended = descend(problem, found.best, incumbent, unlimited);
        total.iterations += found.iterations;
        total.evaluations += found.evaluations + descended.evaluations;
    }
    total.stop =
        budget.exhausted(total.iterations, incumbent.objective()).unwrap_or(Stop::Finished);
    total
}

/// The search on the ratios of one priority, which is the last of `criteria`.
struct StarSearch<'a> {
    problem: &'a Problem,
    criteria: &'a [Criterion],
    ratios: Vec<Spacing>,
    known_bounds: &'a KnownBounds,
}

impl StarSearch<'_> {
    /// The loop of figure 4. Where that would end because no candidate is left, we clear the tabu list
    /// and go on from the best point, since ties are broken differently each time.
    fn explore(
        &self,
        start: &Sequence,
        budget: &Budget,
        random: &mut Stream,
    ) -> Outcome<Vec<usize>> {
        let goal = self.criteria[self.criteria.len() - 1];
        let unlimited = &budget.clone().with_iterations(u64::MAX);
        let descent = Descent::new(self.problem, self.criteria, start.order().to_vec());
        let (mut best_key, mut best) = self.point(&descent);
        let bound = self.known_bounds.bounds_at(start.score()).values()[goal];
        let mut stars = 0;
        let mut evaluations = 0;
        let mut tabu = HashSet::new();
        let mut candidates = BTreeMap::new();
        while best_key.violations.iter().sum::<i64>() > bound
            && budget.exhausted(stars, None).is_none()
        {
            // The best candidate is the center of the next star, and becomes tabu.
            let (key, center) = candidates.pop_first().unwrap_or_else(|| {
                tabu.clear();
                (best_key.clone(), best.clone())
            });
            tabu.insert(key.violations);
            // One path leads from the center towards the optimum of each ratio.
            let seed = random.random();
            let path = |ratio: &Spacing| {
                self.path(ratio, &center, unlimited, &mut stream(seed, ratio.bit as u64))
            };
            let paths: Vec<_> = self.ratios.par_iter().with_max_len(1).map(path).collect();
            stars += 1;
            if paths.iter().all(|(points, _)| points.is_empty()) && center == best {
                break;
            }
            // Each point on a path becomes a candidate, unless it is tabu.
            for (points, evaluated) in paths {
                evaluations += evaluated;
                for (key, order) in points {
                    if key.objective <= best_key.objective {
                        (best_key, best) = (key.clone(), order.clone());
                    }
                    if !tabu.contains(&key.violations) {
                        candidates.insert(key, order);
                    }
                }
            }
            while candidates.len() > MAX_CANDIDATES {
                candidates.pop_last();
            }
        }
        Outcome::new(best, Stop::Finished, stars, evaluations)
    }

    fn point(&self, descent: &Descent) -> (Key, Vec<usize>) {
        let order = &descent.line.order;
        let violations = self.ratios.iter().map(|ratio| ratio.violations(self.problem, order));
        (Key { objective: descent.objective(), violations: violations.collect() }, order.clone())
    }

    /// The points on the path from `center` towards the optimum of `ratio`, and the number of moves evaluated.
    fn path(
        &self,
        ratio: &Spacing,
        center: &[usize],
        budget: &Budget,
        random: &mut Stream,
    ) -> (Vec<(Key, Vec<usize>)>, u64) {
        if budget.halted().is_some() {
            return (Vec::new(), 0);
        }
        let mut descent = Descent::new(self.problem, self.criteria, center.to_vec());
        descent.protected = Some(Windows::new(self.problem, ratio, center));
        let weight = self.problem.weights()[ratio.criterion];
        let mut points = Vec::new();
        let mut best = descent.objective();
        let mut stalled = 0;
        while stalled < PATIENCE && points.len() < MAX_CANDIDATES {
            descent.first = random.random_range(0..center.len());
            // Remove a violation of the ratio as cheaply as possible, and descend without adding it back.
            let repairs = |times: &i64| repair(&mut descent, ratio, times * weight, budget, random);
            if !ALLOWANCES.iter().any(repairs) {
                break;
            }
            descent.run(budget);
            points.push(self.point(&descent));
            stalled = if descent.objective() < best { 0 } else { stalled + 1 };
            best = best.min(descent.objective());
        }
        (points, descent.evaluations)
    }
}

/// Makes the repairing move of each breaking point from the left, until the ratio has fewer violations.
/// If it never has, the moves are taken back. Together they may add `allowance` to the objective.
fn repair(
    descent: &mut Descent,
    ratio: &Spacing,
    allowance: i64,
    budget: &Budget,
    random: &mut Stream,
) -> bool {
    let Some(Windows { violations: before, least, .. }) = descent.protected else { return false };
    let has = |descent: &Descent, place| {
        descent.protected.as_ref().is_some_and(|windows| windows.has(place))
    };
    let ceiling = descent.objective() + allowance;
    let cars = descent.line.order.len();
    // The ratio's state for the cars from `place` on.
    let mut rest = ratio.clone();
    let mut made = Vec::new();
    for place in (0..cars).take_while(|_| before > least && budget.halted().is_none()) {
        // At a breaking point, the other kind of car would leave a lower bound for the rest of the line.
        let has_option = has(descent, place);
        let with_other = rest.least_with_next(!has_option);
        let is_breaking = with_other.is_some() && with_other < rest.least_with_next(has_option);
        // Swap it with the later car of the other kind that is best for the ratio, then for the objective.
        let in_time =
            |other: &usize| !other.is_multiple_of(POLL_INTERVAL) || budget.halted().is_none();
        let partners = if is_breaking { place + 1..cars } else { 0..0 };
        let ranked = partners.take_while(in_time).filter_map(|other| {
            if has(descent, other) == has_option {
                return None;
            }
            let step = Move::swap(place, other);
            let (added, of_ratio) = descent.evaluate(&step, ceiling - descent.objective())?;
            let cost = added.weighted(descent.costs.weights);
            (added.paint_changes <= 0).then(|| (of_ratio, cost, random.random::<u32>(), other))
        });
        if let Some((.., other)) = ranked.min() {
            descent.swap(place, other);
            made.push((place, other));
            if descent.protected.as_ref().is_some_and(|windows| windows.violations < before) {
                return true;
            }
        }
        rest.advance(has(descent, place));
    }
    made.into_iter().rev().for_each(|(place, other)| descent.swap(place, other));
    false
}
