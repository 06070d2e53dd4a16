//! A depth-first search over all sequences of a tiny day, which proves its best plan, or that it has none.
//!
//! Places are filled from the first. A branch ends as soon as a lower bound on each term shows that it cannot
//! lead to a better plan than the best one known.

use search_core::Budget;

use super::problem::{Problem, Score, term};

/// A day with more cars is too large to try.
pub(super) const MAX_CARS: usize = 30;
/// So many nodes take about as long as one iteration of an anneal.
const NODES_PER_ITERATION: u64 = 512;

/// What the search has found.
pub(super) struct Searched {
    /// The best sequence, if it is better than the score that the search was given.
    pub(super) order: Option<Vec<usize>>,
    pub(super) is_complete: bool,
    pub(super) iterations: u64,
}

/// Looks for a plan that is better than `to_beat`.
pub(super) fn search(problem: &Problem, to_beat: Score, budget: &Budget) -> Searched {
    // Any plan beats a sequence that is none.
    let no_plan = Score { excess: 0, late: [i64::MAX; 2], cost: i64::MAX };
    let mut search = Search {
        problem,
        budget,
        order: (0..problem.cars).collect(),
        best: None,
        to_beat: to_beat.min(no_plan),
        nodes: 0,
        values: vec![vec![0; problem.terms.len()]; problem.cars + 1],
        bounds: vec![0; problem.terms.len()],
    };
    let is_complete = search.extend(0);
    Searched { order: search.best, is_complete, iterations: search.nodes / NODES_PER_ITERATION }
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    /// The orders of the places that are filled, and then the others.
    order: Vec<usize>,
    best: Option<Vec<usize>>,
    to_beat: Score,
    nodes: u64,
    /// For each number of filled places, what their colors and placements add to the terms.
    values: Vec<Vec<i64>>,
    bounds: Vec<i64>,
}

impl Search<'_> {
    /// Tries each order in the next `place`. Returns false if the budget ended first.
    fn extend(&mut self, place: usize) -> bool {
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_PER_ITERATION)
            && self.budget.exhausted(self.nodes / NODES_PER_ITERATION, None).is_some()
        {
            return false;
        }
        let Some(score) = self.lower_bound(place).filter(|&score| score < self.to_beat) else {
            return true;
        };
        if place == self.problem.cars {
            (self.best, self.to_beat) = (Some(self.order.clone()), score);
            return true;
        }
        for next in place..self.problem.cars {
            let car = self.order[next];
            let is_tried =
                self.order[place..next].iter().any(|&other| self.are_alike(car, other, place));
            if is_tried || !self.problem.may_take(car, place) {
                continue;
            }
            self.order.swap(place, next);
            self.fill(place);
            let is_complete = self.extend(place + 1);
            self.order.swap(place, next);
            if !is_complete {
                return false;
            }
        }
        true
    }

    /// Whether nothing tells two orders apart in the places from this one on.
    fn are_alike(&self, a: usize, b: usize, place: usize) -> bool {
        let problem = self.problem;
        let limits = |car: usize| {
            let window = problem.windows.map(|all| all[car].start.max(place)..all[car].end);
            (
                problem.kinds[car],
                problem.body_types[car],
                window,
                problem.dues.as_ref().map(|all| all[car]),
            )
        };
        limits(a) == limits(b) && (problem.move_cost == 0 || a.max(b) < place)
    }

    /// Adds what the order in a place brings by its colors and its placement.
    fn fill(&mut self, place: usize) {
        let Self { problem, order, .. } = self;
        let (before, after) = self.values.split_at_mut(place + 1);
        let values = &mut after[0];
        values.copy_from_slice(&before[place]);
        let body = |&car: &usize| problem.paints[car].body;
        let [cost, forbidden] = problem.entering(
            order[..place].last().map(body).or(problem.previous),
            problem.paints[order[place]],
        );
        let run =
            order[..=place].iter().rev().take_while(|car| body(car) == body(&order[place])).count();
        values[term::COST] += cost + problem.purge_cost(run) - problem.purge_cost(run - 1);
        values[term::FORBIDDEN_CHANGES] += forbidden;
        values[term::LONG_RUNS] += problem.too_long(run).min(1);
        problem.add_placement(order[place], place, 1, values);
    }

    /// A score that no sequence undercuts which begins with the `filled` places. It is exact if all are filled.
    /// None if an order has no place left.
    fn lower_bound(&mut self, filled: usize) -> Option<Score> {
        let Self { problem, order, bounds, .. } = self;
        let (placed, left) = order.split_at(filled);
        bounds.copy_from_slice(&self.values[filled]);
        let in_nozzle = placed.last().map(|&car| problem.paints[car].body).or(problem.previous);
        for (index, &car) in left.iter().enumerate() {
            if problem.windows.is_some_and(|windows| windows[car].end <= filled) {
                return None;
            }
            let late = problem
                .dues
                .as_ref()
                .map_or(0, |dues| (filled + 1).saturating_sub(dues[car]) as i64);
            bounds[term::LATE_ORDERS] += late.min(1);
            bounds[term::LATE_PLACES] += late;
            // The first car of each color must be changed to, from a color that can come before it.
            let paint = problem.paints[car];
            let is_first =
                left[..index].iter().all(|&other| problem.paints[other].first != paint.first);
            let others = left
                .iter()
                .map(|&other| problem.paints[other])
                .filter(|own| own.first != paint.first);
            let befores = others.map(|own| Some(own.body)).chain([in_nozzle]);
            let cheapest = if is_first {
                befores.map(|from| problem.entering(from, paint)[0]).min()
            } else {
                None
            };
            bounds[term::COST] += cheapest.unwrap_or(problem.entering(None, paint)[0])
                + problem.move_cost * i64::from(car < filled);
        }
        add_rule_bounds(problem, placed, left, bounds);
        Some(problem.score(bounds))
    }
}

/// Adds the violations of the plant's rules that the `placed` orders have, however those that are `left` follow.
fn add_rule_bounds(problem: &Problem, placed: &[usize], left: &[usize], bounds: &mut [i64]) {
    let filled = placed.len();
    for rule in &problem.count_rules {
        let mut sums = [0; MAX_CARS + 1];
        placed
            .iter()
            .enumerate()
            .for_each(|(place, &car)| sums[place + 1] = sums[place] + i32::from(rule.has[car]));
        let to_come = left.iter().filter(|&&car| rule.has[car]).count() as i32;
        for (_, window) in rule.windows.touching(0..problem.cars, 0) {
            let known = sums[window.end.min(filled)] - sums[window.start.min(filled)];
            let open = (window.end.max(filled) - window.start.max(filled)) as i32;
            // The window gets at least the cars that have no room elsewhere, and at most all that fit.
            let least = known + (to_come - (left.len() as i32 - open)).max(0);
            let most = known + to_come.min(open);
            bounds[rule.term] +=
                i64::from((least - rule.at_most).max(0) + (rule.at_least - most).max(0));
        }
    }
    for rule in &problem.min_runs {
        let mut runs = placed.chunk_by(|&a, &b| rule.groups[a] == rule.groups[b]);
        if !left.is_empty() {
            // The last run can still grow.
            runs.next_back();
        }
        bounds[rule.term] +=
            runs.map(|run| rule.missing(rule.groups[run[0]], run.len())).sum::<i64>();
    }
    for rule in &problem.befores {
        for range in rule.ranges.iter().filter(|range| range.start < filled) {
            let cars = &placed[range.start..range.end.min(filled)];
            let has_more = range.end == problem.cars && left.iter().any(|&car| rule.first[car]);
            let last = if has_more {
                cars.len()
            } else {
                cars.iter().rposition(|&car| rule.first[car]).unwrap_or(0)
            };
            bounds[rule.term] += cars[..last].iter().filter(|&&car| rule.later[car]).count() as i64;
        }
    }
    for rule in &problem.change_rules {
        let last = placed.iter().rev().find_map(|&car| rule.groups[car]);
        let is_new = |(index, car): &(usize, &usize)| {
            let group = rule.groups[**car];
            group.is_some()
                && group != last
                && left[..*index].iter().all(|&other| rule.groups[other] != group)
        };
        let to_come = left.iter().enumerate().filter(is_new).count();
        bounds[rule.term] +=
            rule.changes(placed) + to_come.saturating_sub(last.is_none().into()) as i64;
    }
}
