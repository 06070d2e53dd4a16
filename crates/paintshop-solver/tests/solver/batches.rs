//! Days on which models come in batches, and rules that do not bind.

use paintshop_model::{Cost, Instance, InstanceBuilder};
use paintshop_solver::{Method, Solved, Status};
use qubo_core::{Budget, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::oracle::{day, run, seeds, switches};
use crate::proofs::{assert_brackets, binary_word, by_counts};
use crate::rules::{Case, assert_solves_to};

/// Orders in batches of 1 to `longest` cars of one model. Later colors are rarer.
fn batched(
    seed: u64,
    cars: usize,
    models: usize,
    colors: usize,
    longest: usize,
) -> Vec<(usize, usize)> {
    let (mut random, mut orders) = (stream(seed, 9), Vec::new());
    while orders.len() < cars {
        let model = random.random_range(0..models);
        for _ in 0..random.random_range(1..=longest) {
            orders
                .push((model, random.random_range(0..colors).min(random.random_range(0..colors))));
        }
    }
    orders.truncate(cars);
    orders
}

#[test]
fn tiny_days_with_batches_match_brute_force_under_every_mix_of_rules() {
    for seed in seeds(1600) {
        let orders = batched(seed, 8 + seed as usize / 16 % 5, 2 + seed as usize / 80 % 2, 4, 5);
        let case = Case::with_orders(seed, orders);
        assert_solves_to(&case.builder().build().unwrap(), case.optimum(), &case);
    }
}

/// Days of this size make the proof branch on whether a block uses a color.
#[test]
fn small_days_with_batches_match_dynamic_programming() {
    for seed in seeds(150) {
        let (cars, models, colors, longest) =
            [(48, 2, 3, 9), (36, 3, 3, 5), (32, 2, 5, 6)][seed as usize % 3];
        let orders = batched(seed, cars, models, colors, longest);
        assert_brackets(&day(&orders), by_counts(&orders, colors), seed);
    }
}

/// A day of 600 cars in batches whose best plan has one run of each of 14 colors, which no plan can
/// beat. That plan is hidden by shuffling the orders within each model.
fn planted(seed: u64) -> Vec<(usize, usize)> {
    let (mut random, mut orders) = (stream(seed, 0), batched(seed, 600, 4, 1, 90));
    let mut ends: Vec<usize> = (1..600).collect();
    ends.shuffle(&mut random);
    for (car, order) in orders.iter_mut().enumerate() {
        order.1 = ends[..13].iter().filter(|&&end| end <= car).count();
    }
    let mut shuffled = orders.clone();
    shuffled.shuffle(&mut random);
    let mut take =
        |model| shuffled.swap_remove(shuffled.iter().position(|order| order.0 == model).unwrap());
    orders.iter().map(|order| take(order.0)).collect()
}

#[test]
fn a_hidden_plan_with_one_run_of_each_color_is_found_and_proved() {
    for seed in 0..6 {
        let solved = run(&day(&planted(seed)), Method::Auto, 2, &Budget::start());
        assert_eq!((switches(&solved), solved.status()), (13, Status::Optimal), "{seed}");
    }
}

#[test]
fn a_day_with_batches_and_every_rule_gets_the_same_plan_on_any_threads() {
    let mut case = Case::with_orders(15, batched(3, 400, 5, 4, 30));
    (case.max_run, case.locked) = (Some(25), vec![7, 8, 200]);
    let instance = case.builder().build().unwrap();
    let [one, three] = [1, 3].map(|threads| {
        run(&instance, Method::Auto, threads, &Budget::start().with_iterations(4000))
    });
    assert!(2 * switches(&one) < instance.given().unwrap().switches());
    assert_eq!((one.plan, one.lower_bound), (three.plan, three.lower_bound));
}

fn with_rule(instance: &Instance, rule: impl Fn(&mut InstanceBuilder)) -> Instance {
    let mut builder = InstanceBuilder::from(instance.clone());
    rule(&mut builder);
    builder.build().unwrap()
}

fn colors(solved: &Solved) -> &[paintshop_model::Color] {
    solved.plan.as_ref().unwrap().colors()
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_longest_run_that_the_free_plan_keeps_costs_nothing() {
    let free = day(&batched(5, 300, 12, 10, 12));
    let solved = run(&free, Method::Auto, 2, &Budget::start());
    let longest = colors(&solved).chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap();
    let limited = with_rule(&free, |builder| builder.set_max_run(longest).unwrap());
    let cost = |solved: Solved| solved.plan.unwrap().cost();
    assert_eq!(cost(run(&limited, Method::Auto, 2, &Budget::start())), cost(solved));
}

#[test]
fn equal_costs_give_the_plan_of_no_costs() {
    let budget = || Budget::start().with_iterations(1500);
    for orders in [batched(1, 400, 6, 12, 8), batched(2, 400, 20, 12, 1), binary_word(3, 200)] {
        let free = day(&orders);
        let names: Vec<&str> = free.colors().map(|color| free.color_name(color)).collect();
        let pairs = || names.iter().flat_map(|&from| names.iter().map(move |&to| (from, to)));
        let table = || {
            pairs()
                .filter(|(from, to)| from != to)
                .map(|(from, to)| (from, to, Cost::new(2.5).unwrap()))
        };
        let priced = with_rule(&free, |builder| builder.set_costs(table()).unwrap());
        let [free, priced] = [&free, &priced].map(|day| run(day, Method::Auto, 2, &budget()));
        assert_eq!(colors(&free), colors(&priced));
        assert_eq!(2.5 * free.lower_bound.unwrap().value(), priced.lower_bound.unwrap().value());
    }
}

/// Trading the two colors throughout gives a plan that starts on either.
#[test]
fn a_previous_color_costs_a_binary_word_nothing() {
    let free = day(&binary_word(4, 300));
    let solve = |day: &Instance| {
        switches(&run(day, Method::Auto, 2, &Budget::start().with_iterations(1500)))
    };
    for color in ["c0", "c1"] {
        let primed = with_rule(&free, |builder| builder.set_previous_color(color).unwrap());
        assert_eq!(solve(&primed), solve(&free));
    }
}
