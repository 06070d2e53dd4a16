//! `auto` and `exact`: bound <= optimum = exact <= auto.

use std::collections::HashMap;
use std::time::Duration;

use paintshop_model::{Generator, Instance};
use paintshop_solver::{Method, Status};
use qubo_core::{Budget, Stop, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::oracle::{brute_force, day, random_orders, run, seeds, switches};

pub(crate) fn assert_brackets(instance: &Instance, optimum: u64, label: u64) {
    let exact = run(instance, Method::Exact, 1, &Budget::start());
    assert_eq!(
        (switches(&exact), exact.status(), exact.stop),
        (optimum, Status::Optimal, Stop::Optimal),
        "{label}"
    );
    for sweeps in [0, 30, 600] {
        let auto = run(instance, Method::Auto, 1, &Budget::start().with_iterations(sweeps));
        assert!(
            auto.lower_bound.unwrap().value() <= optimum as f64 && optimum <= switches(&auto),
            "{label}"
        );
        assert!(
            switches(&auto) <= switches(&run(instance, Method::MaintainColor, 1, &Budget::start()))
        );
    }
}

#[test]
fn on_tiny_days_the_bound_and_the_plan_bracket_the_optimum() {
    for seed in seeds(3000) {
        let orders = random_orders(seed, 11);
        assert_brackets(&day(&orders), brute_force(&orders), seed);
    }
}

/// The optimum by dynamic programming over what is left of the demand (Epping et al. 2004).
pub(crate) fn by_counts(orders: &[(usize, usize)], colors: usize) -> u64 {
    let mut demand = vec![0u8; colors * (1 + orders.iter().map(|order| order.0).max().unwrap())];
    orders.iter().for_each(|&(model, color)| demand[model * colors + color] += 1);
    let mut states: HashMap<_, u64> =
        (0..colors).map(|color| ((demand.clone(), color), 0)).collect();
    for &(model, _) in orders {
        for ((left, last), switches) in std::mem::take(&mut states) {
            for color in (0..colors).filter(|color| left[model * colors + color] > 0) {
                let mut left = left.clone();
                left[model * colors + color] -= 1;
                let fewest = states.entry((left, color)).or_insert(u64::MAX);
                *fewest = (switches + u64::from(color != last)).min(*fewest);
            }
        }
    }
    states.into_values().min().unwrap()
}

/// Days of this size have a gap at the root, so the proof must branch.
#[test]
fn on_days_that_need_branching_exact_matches_dynamic_programming() {
    for seed in seeds(120) {
        let mut random = stream(seed, 0);
        let (cars, models, colors) =
            [(36, 6, 2), (24, 4, 3), (20, 3, 5), (26, 13, 2)][seed as usize % 4];
        let mut orders: Vec<_> = match 2 * models == cars {
            true => (0..cars).map(|car| (car / 2, car % 2)).collect(),
            false => (0..cars)
                .map(|_| (random.random_range(0..models), random.random_range(0..colors)))
                .collect(),
        };
        orders.shuffle(&mut random);
        assert_brackets(&day(&orders), by_counts(&orders, colors), seed);
    }
}

/// The bound by path alone stays two or three switches below these plans.
#[test]
fn the_default_run_proves_days_of_the_papers_largest_size_alike_on_any_threads() {
    for (colors, seed) in [(10, 13), (15, 14), (15, 16)] {
        let instance = Generator::new(150, colors).generate(seed).unwrap();
        let [one, two] =
            [1, 2].map(|threads| run(&instance, Method::Auto, threads, &Budget::start()));
        assert_eq!(one.status(), Status::Optimal);
        assert_eq!(one, two);
    }
}

#[test]
fn a_proof_ends_the_search_long_before_its_time_limit() {
    let instance = Generator::new(50, 10).generate(1).unwrap();
    for method in [Method::Auto, Method::Exact] {
        assert_eq!(
            run(&instance, method, 2, &Budget::start().with_time_limit(Duration::from_secs(3600)))
                .stop,
            Stop::Optimal
        );
    }
}

#[test]
fn a_few_sweeps_already_halve_the_switches_of_maintain_color() {
    for colors in [2, 10] {
        let instance = Generator::new(3000, colors).generate(1).unwrap();
        let [auto, greedy] = [Method::Auto, Method::MaintainColor]
            .map(|method| run(&instance, method, 2, &Budget::start().with_iterations(2000)));
        assert!(
            2 * switches(&auto) < switches(&greedy),
            "{} against {}",
            switches(&auto),
            switches(&greedy)
        );
    }
}

/// A random word in which each of so many models has one car of each of two colors.
pub(crate) fn binary_word(seed: u64, models: usize) -> Vec<(usize, usize)> {
    let mut orders: Vec<_> = (0..2 * models).map(|car| (car / 2, car % 2)).collect();
    orders.shuffle(&mut stream(seed, 0));
    orders
}

#[test]
fn on_binary_words_the_bound_and_the_plan_bracket_the_optimum() {
    for seed in seeds(400) {
        let orders = binary_word(seed, 1 + seed as usize % 14);
        assert_brackets(&day(&orders), by_counts(&orders, 2), seed);
    }
}

/// Multipliers on the demand alone prove about a seventh of the plan's switches on such a word.
#[test]
fn on_a_long_binary_word_the_bound_is_over_half_of_the_plan() {
    let budget = Budget::start().with_iterations(10_000);
    let solved = run(&day(&binary_word(1, 1000)), Method::Auto, 2, &budget);
    let (bound, plan) = (solved.lower_bound.unwrap().value(), switches(&solved) as f64);
    assert!(plan < 2.0 * bound && bound < plan, "{bound} against {plan}");
}
