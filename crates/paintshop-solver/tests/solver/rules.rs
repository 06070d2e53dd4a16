//! The rules that name only colors, alone and combined, against trying every coloring. `moves` mixes all rules.

use paintshop_model::{Cost, Instance, InstanceBuilder, Rule};
use paintshop_solver::{Impossible, Method, Settings, SolveError, Status, solve};
use qubo_core::{Budget, stream};
use rand::RngExt;

use crate::oracle::{day, random_orders, run, seeds};

const NAMES: [&str; 5] = ["c0", "c1", "c2", "c3", "c4"];

/// A day with rules, in plain numbers. Costs are in quarters.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) orders: Vec<(usize, usize)>,
    pub(crate) max_run: Option<usize>,
    pub(crate) previous: Option<usize>,
    pub(crate) locked: Vec<usize>,
    pub(crate) costs: Option<[[u64; 5]; 5]>,
}

impl Case {
    pub(crate) fn new(seed: u64, most_cars: usize) -> Self {
        Self::with_orders(seed, random_orders(seed, most_cars))
    }

    /// The seed's last four bits choose the rules for these orders.
    pub(crate) fn with_orders(seed: u64, orders: Vec<(usize, usize)>) -> Self {
        let mut random = stream(seed, 1);
        let has = |bit: u64| seed >> bit & 1 == 1;
        let cost = |from, to| {
            if from == to {
                0
            } else {
                stream(seed, 2 + (5 * from + to) as u64).random_range(0..12)
            }
        };
        Self {
            max_run: has(0).then(|| random.random_range(1..=4)),
            previous: has(1).then(|| random.random_range(0..5)),
            locked: (0..orders.len()).filter(|_| has(2) && random.random_bool(0.25)).collect(),
            costs: has(3)
                .then(|| std::array::from_fn(|from| std::array::from_fn(|to| cost(from, to)))),
            orders,
        }
    }

    pub(crate) fn builder(&self) -> InstanceBuilder {
        let mut builder = InstanceBuilder::from(day(&self.orders));
        self.max_run.iter().for_each(|&cars| builder.set_max_run(cars).unwrap());
        self.previous.iter().for_each(|&color| builder.set_previous_color(NAMES[color]).unwrap());
        self.locked.iter().for_each(|&car| builder.lock(car, NAMES[self.orders[car].1]).unwrap());
        if let Some(costs) = self.costs {
            let entry = |cell: usize| {
                (
                    NAMES[cell / 5],
                    NAMES[cell % 5],
                    Cost::new(costs[cell / 5][cell % 5] as f64 / 4.0).unwrap(),
                )
            };
            builder.set_costs((0..25).map(entry)).unwrap();
        }
        builder
    }

    /// Every coloring that meets the demand and keeps the rules.
    pub(crate) fn colorings(&self) -> Vec<Vec<usize>> {
        let count = |pairs: &mut dyn Iterator<Item = (usize, usize)>, order| {
            pairs.filter(|&pair| pair == order).count()
        };
        let mut all = vec![Vec::new()];
        for (car, &(model, own)) in self.orders.iter().enumerate() {
            let fits = |colors: &Vec<usize>| {
                let order = (model, colors[car]);
                let painted = count(
                    &mut self.orders.iter().map(|order| order.0).zip(colors.iter().copied()),
                    order,
                );
                painted <= count(&mut self.orders.iter().copied(), order)
                    && (colors[car] == own || !self.locked.contains(&car))
                    && self.max_run.is_none_or(|limit| {
                        let run = colors.iter().rev().take_while(|&&c| c == colors[car]).count();
                        run <= limit || (car + 1 - run..=car).all(|at| self.locked.contains(&at))
                    })
            };
            all = all
                .iter()
                .flat_map(|start| (0..4).map(move |color| [start, &[color][..]].concat()))
                .filter(fits)
                .collect();
        }
        all
    }

    /// The least cost of all colorings; none if there is no plan.
    pub(crate) fn optimum(&self) -> Option<f64> {
        self.colorings().iter().map(|colors| self.cost(colors)).min_by(f64::total_cmp)
    }

    pub(crate) fn cost(&self, colors: &[usize]) -> f64 {
        let line: Vec<usize> = self.previous.into_iter().chain(colors.iter().copied()).collect();
        let cost = |from: usize, to: usize| {
            self.costs.map_or(f64::from(from != to), |costs| costs[from][to] as f64 / 4.0)
        };
        line.windows(2).map(|pair| cost(pair[0], pair[1])).sum()
    }
}

pub(crate) fn assert_solves_to(instance: &Instance, optimum: Option<f64>, case: &Case) {
    for method in [Method::Auto, Method::Exact] {
        let solved = run(instance, method, 1, &Budget::start());
        assert_eq!(
            solved.plan.as_ref().map(|plan| plan.cost().value()),
            optimum,
            "{method} {case:?}"
        );
        assert_eq!(solved.lower_bound.map(Cost::value), optimum, "{method} {case:?}");
        assert_eq!(solved.impossible.is_some(), optimum.is_none(), "{method} {case:?}");
    }
    let hurried = run(instance, Method::Auto, 1, &Budget::start().with_iterations(40));
    assert!(
        optimum.is_none_or(|optimum| hurried.lower_bound.unwrap().value() <= optimum),
        "{case:?}"
    );
}

#[test]
fn each_combination_of_rules_matches_brute_force() {
    let mut impossible = 0;
    for seed in seeds(3200) {
        let case = Case::new(seed, 12);
        let optimum = case.optimum();
        impossible += usize::from(optimum.is_none());
        assert_solves_to(&case.builder().build().unwrap(), optimum, &case);
    }
    let percent = 100 * impossible / seeds(3200).count();
    assert!((3..47).contains(&percent), "{percent}% of the days have no plan");
}

#[test]
fn an_impossible_day_says_which_rule_and_where() {
    let reason = |orders: &[(usize, usize)], rule: &dyn Fn(&mut InstanceBuilder)| {
        let mut builder = InstanceBuilder::from(day(orders));
        builder.set_max_run(2).unwrap();
        rule(&mut builder);
        let solved = run(&builder.build().unwrap(), Method::Auto, 1, &Budget::start());
        assert_eq!(solved.status(), Status::NoValidSolution);
        solved.impossible.unwrap()
    };
    let overlocked = reason(&[(0, 0), (0, 1)], &|builder| {
        (0..2).for_each(|car| builder.lock(car, "c1").unwrap())
    });
    assert_eq!(
        overlocked,
        Impossible::Locked { position: 2, model: "m0".into(), color: "c1".into(), demand: 1 }
    );
    let crowded = reason(&[(0, 0), (0, 0), (0, 1), (0, 0), (0, 0), (0, 0)], &|_| ());
    assert_eq!(
        crowded,
        Impossible::TooFewOthers { color: "c0".into(), cars: 5, others: 1, limit: 2 }
    );
    assert_eq!(
        reason(&[(1, 1), (0, 0), (0, 0), (0, 0), (1, 1)], &|_| ()),
        Impossible::LongRun { position: 4 }
    );
}

#[test]
fn every_other_method_refuses_a_rule() {
    let mut builder = InstanceBuilder::from(day(&[(0, 0), (0, 1)]));
    builder.set_previous_color("c1").unwrap();
    let (instance, mut settings) = (builder.build().unwrap(), Settings::default());
    for method in Method::all().filter(|method| !matches!(method, Method::Auto | Method::Exact)) {
        settings.method = method;
        let refusal = solve(&instance, &settings, &Budget::start(), &|_| ());
        assert!(
            matches!(refusal, Err(SolveError::Rule { rule: Rule::PreviousColor, .. })),
            "{method}"
        );
    }
}
