//! Every mix of rules on tiny days, against trying every assignment of the orders.

use std::ops::Range;

use paintshop_model::{Cost, Instance, InstanceBuilder, Moves, Plan};
use paintshop_solver::internal::tradeoff;
use paintshop_solver::{Coats, Impossible, Method, Settings, Solved, solve};
use qubo_core::{Budget, Status, stream};
use rand::RngExt;

use crate::oracle::{day, run, seeds};

const COLORS: usize = 3;

/// A day and its rules, as plain data. Colors with an even number have one filler, and the rest another.
#[derive(Debug)]
struct Case {
    orders: Vec<(usize, usize)>,
    limits: [Option<usize>; 2],
    windows: Vec<Option<Range<usize>>>,
    locked: Vec<bool>,
    max_run: Option<usize>,
    purge_after: Option<usize>,
    previous: Option<usize>,
    /// None for a forbidden change.
    costs: [[Option<u64>; COLORS]; COLORS],
    second_line: Option<usize>,
    both_coats: bool,
}

impl Case {
    fn new(seed: u64, cars: Range<usize>) -> Self {
        let random = &mut stream(seed, 1);
        let (cars, models) = (random.random_range(cars), random.random_range(1..=3));
        let mut maybe = |chance, values: Range<usize>| {
            random.random_bool(chance).then(|| random.random_range(values))
        };
        let second_line = maybe(0.15, 1..cars);
        let (lock_first, has_windows) =
            (maybe(0.3, 0..cars).unwrap_or(0), maybe(0.4, 0..1).is_some());
        let (has_costs, has_bans) = (maybe(0.3, 0..1).is_some(), maybe(0.3, 0..1).is_some());
        let mut case = Self {
            orders: Vec::new(),
            limits: [maybe(0.5, 0..6), maybe(0.5, 0..6)],
            windows: Vec::new(),
            locked: Vec::new(),
            max_run: maybe(0.3, 1..4),
            purge_after: maybe(0.3, 1..4),
            previous: maybe(0.3, 0..COLORS),
            costs: [[(); COLORS]; COLORS].map(|row| {
                row.map(|()| {
                    Some(maybe(f64::from(has_costs), 0..5).unwrap_or(1) as u64)
                        .filter(|_| maybe(0.25, 0..1).is_none() || !has_bans)
                })
            }),
            second_line,
            both_coats: maybe(0.25, 0..1).is_some(),
        };
        for car in 0..cars {
            let line = usize::from(second_line.is_some_and(|start| car >= start));
            case.orders
                .push((3 * line + maybe(1.0, 0..models).unwrap(), maybe(1.0, 0..COLORS).unwrap()));
            let window = maybe(0.3, 0..cars)
                .map(|start| start.saturating_sub(2)..start + maybe(1.0, 1..6).unwrap());
            case.windows.push(window.filter(|_| has_windows));
            case.locked.push(car < lock_first || maybe(0.05, 0..1).is_some());
        }
        case
    }

    fn instance(&self) -> Instance {
        let (mut builder, names) = (InstanceBuilder::from(day(&self.orders)), ["c0", "c1", "c2"]);
        self.limits[0].into_iter().for_each(|places| builder.set_max_delay(places));
        self.limits[1].into_iter().for_each(|places| builder.set_max_advance(places));
        for (car, &(_, color)) in self.orders.iter().enumerate() {
            self.windows[car].iter().for_each(|window| builder.set_window(car, window.clone()));
            self.locked[car].then(|| builder.lock(car, names[color]).unwrap());
        }
        self.max_run.into_iter().for_each(|cars| builder.set_max_run(cars).unwrap());
        self.purge_after.into_iter().for_each(|cars| builder.set_purge_after(cars).unwrap());
        self.previous
            .into_iter()
            .for_each(|color| builder.set_previous_color(names[color]).unwrap());
        self.second_line.into_iter().for_each(|car| builder.start_line(car).unwrap());
        (0..COLORS).for_each(|color| {
            builder.set_filler(names[color], ["even", "odd"][color % 2]).unwrap()
        });
        let changes = (0..COLORS)
            .flat_map(|from| (0..COLORS).map(move |to| (from, to)))
            .filter(|(from, to)| from != to);
        let changes = changes.map(|(from, to)| (names[from], names[to], self.costs[from][to]));
        builder.set_forbidden(
            changes.clone().filter(|change| change.2.is_none()).map(|(from, to, _)| (from, to)),
        );
        builder
            .set_costs(
                changes.filter_map(|(from, to, cost)| Some((from, to, Cost::new(cost? as f64)?))),
            )
            .unwrap();
        builder.build().unwrap()
    }

    fn may_take(&self, order: usize, place: usize) -> bool {
        self.orders[order].0 == self.orders[place].0
            && (order == place || !self.locked[order])
            && self.limits[0].is_none_or(|most| place <= order + most)
            && self.limits[1].is_none_or(|most| order <= place + most)
            && (self.locked[order]
                || self.windows[order].as_ref().is_none_or(|own| own.contains(&place)))
    }

    /// What a change costs at a place. Among locked cars a forbidden one is history, and costs as much as the
    /// dearest that is allowed.
    fn changeover(&self, from: usize, to: usize, place: usize) -> Option<u64> {
        let starts_line = place == 0 || self.second_line == Some(place);
        let is_history = self.locked[place] && (starts_line || self.locked[place - 1]);
        let changes =
            (0..COLORS).flat_map(|a| (0..COLORS).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let dearest = changes.filter_map(|(a, b)| self.costs[a][b]).max().unwrap_or(1);
        self.costs[from][to].or(is_history.then_some(dearest))
    }

    /// The cost, the orders moved and their distance; none if the assignment breaks a rule.
    fn score(&self, sources: &[usize]) -> Option<(u64, usize, usize)> {
        let (mut cost, mut before, mut run) = (0, self.previous, 0..0);
        for (place, &order) in sources.iter().enumerate() {
            let (color, starts_line) = (self.orders[order].1, self.second_line == Some(place));
            before = if starts_line { self.previous } else { before };
            if let Some(before) = before.filter(|&before| before != color) {
                cost += self.changeover(before, color, place)?
                    + u64::from(self.both_coats && before % 2 != color % 2);
            }
            run = if before == Some(color) && !starts_line { run.start } else { place }..place + 1;
            cost += u64::from(
                self.purge_after.is_some_and(|cars| run.len() > 1 && (run.len() - 1) % cars == 0),
            );
            let is_too_long = self.max_run.is_some_and(|limit| run.len() > limit)
                && run.clone().any(|car| !self.locked[car]);
            before = Some(Some(color).filter(|_| !is_too_long && self.may_take(order, place))?);
        }
        let distances = sources.iter().enumerate().map(|(place, order)| order.abs_diff(place));
        Some((cost, distances.clone().filter(|&distance| distance > 0).count(), distances.sum()))
    }

    fn best(&self, sources: &mut Vec<usize>) -> Option<(u64, usize, usize)> {
        let place = sources.len();
        if place == self.orders.len() {
            return self.score(sources);
        }
        let free: Vec<usize> = (0..self.orders.len())
            .filter(|order| !sources.contains(order) && self.may_take(*order, place))
            .collect();
        let with = |order| {
            sources.push(order);
            (self.best(sources), sources.pop()).0
        };
        free.into_iter().filter_map(with).min()
    }

    /// The solver's result, and the score of its assignment by this file's own count.
    fn solve(
        &self,
        method: Method,
        coats: Coats,
        budget: &Budget,
    ) -> (Solved, Option<(u64, usize, usize)>) {
        let (instance, mut settings) = (self.instance(), Settings::default());
        (settings.method, settings.threads, settings.coats) =
            (method, Some(1), if self.both_coats { coats } else { Coats::One });
        let solved = solve(&instance, &settings, budget, &|_| ()).unwrap();
        let score = solved.plan.as_ref().map(|plan| {
            let score = self
                .score(Moves::of(&instance, plan).unwrap().sources())
                .expect("it keeps every rule");
            assert_eq!(score.0 as f64, plan.cost().value(), "{self:?}");
            score
        });
        (solved, score)
    }
}

#[test]
fn the_plan_is_the_cheapest_then_moves_the_fewest_orders_then_the_least_distance() {
    let mut possible = 0;
    for seed in seeds(4000) {
        let case = Case::new(seed, 2..9);
        let best = case.best(&mut Vec::new());
        let (solved, score) = case.solve(
            [Method::Auto, Method::Exact][seed as usize % 2],
            Coats::Both,
            &Budget::start(),
        );
        assert_eq!(
            (score, solved.impossible.is_some()),
            (best, best.is_none()),
            "seed {seed}: {case:?}"
        );
        assert!(best.is_none() || solved.status() == Status::Optimal, "seed {seed}: {case:?}");
        if case.both_coats {
            let (sequential, own) = case.solve(Method::Auto, Coats::Sequential, &Budget::start());
            if own.is_some() {
                let bound = sequential.lower_bound.expect("auto gives a bound with every plan");
                assert!(own >= best && bound.value() <= best.unwrap().0 as f64, "{case:?}");
            }
        }
        possible += usize::from(best.is_some());
    }
    let percent = 100 * possible / seeds(4000).count();
    assert!((37..88).contains(&percent), "{percent}% of the days have a plan");
}

#[test]
fn a_short_search_of_a_longer_day_keeps_every_rule_and_never_passes_its_bound() {
    let mut plans = 0;
    for seed in seeds(300) {
        let mut case = Case::new(seed, 30..90);
        case.limits = case.limits.map(|limit| limit.map(|places| 5 * places));
        case.windows.iter_mut().enumerate().for_each(|(car, window)| {
            *window = window.take().map(|own| own.start.min(car)..own.end.max(car + 1))
        });
        let (solved, score) =
            case.solve(Method::Auto, Coats::Both, &Budget::start().with_iterations(1500));
        let given = case.score(&Vec::from_iter(0..case.orders.len()));
        assert!(given.is_none() || score.is_some() && score <= given, "seed {seed}: {case:?}");
        if let Some(plan) = &solved.plan {
            let bound = solved.lower_bound.expect("auto gives a bound with every plan");
            assert!(bound <= plan.cost(), "seed {seed}: {case:?}");
        }
        plans += usize::from(score.is_some());
    }
    assert!(2 * plans > seeds(300).count(), "{plans}");
}

#[test]
fn the_orders_that_collide_are_named() {
    let mut builder = InstanceBuilder::from(day(&[(0, 0), (1, 0), (0, 1), (0, 0), (0, 1), (0, 2)]));
    [2, 4, 5].into_iter().for_each(|order| builder.set_window(order, 0..3));
    let solved = run(&builder.build().unwrap(), Method::Auto, 1, &Budget::start());
    assert_eq!(solved.impossible, Some(Impossible::Collision { orders: vec![3, 5, 6] }));
}

#[test]
fn a_looser_limit_is_never_worse_however_short_the_search() {
    let random = &mut stream(1, 0);
    let instance = day(&Vec::from_iter(
        (0..300).map(|_| (random.random_range(0..6), random.random_range(0..6))),
    ));
    let budget = Budget::start().with_iterations(200);
    let points =
        tradeoff(&instance, &[42, 0, 40, 41], &Settings::default(), &budget, &|_| ()).unwrap();
    assert_eq!(
        Vec::from_iter(points.iter().map(|point| point.max_shift)),
        [Some(0), Some(40), Some(41), Some(42), None]
    );
    let costs: Vec<_> =
        points.iter().map(|point| point.solved.plan.as_ref().map(Plan::cost)).collect();
    assert!(
        costs.is_sorted_by(|a, b| a >= b) && costs[0] == instance.given().map(Plan::cost),
        "{costs:?}"
    );
}
