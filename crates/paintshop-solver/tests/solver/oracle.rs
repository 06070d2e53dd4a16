//! Tiny seeded days, and their optimum by trying every plan.

use std::ops::Range;

use paintshop_model::{Instance, InstanceBuilder};
use paintshop_solver::{Method, Settings, Solved, solve};
use qubo_core::{Budget, stream};
use rand::RngExt;

/// The seeds of a property test: all of them if `PAINTSHOP_ALL_SEEDS` is set, as in CI, and else a fifth.
pub(crate) fn seeds(all: u64) -> Range<u64> {
    0..if std::env::var_os("PAINTSHOP_ALL_SEEDS").is_some() { all } else { all / 5 }
}

/// A day from each car's model and color in place.
pub(crate) fn day(orders: &[(usize, usize)]) -> Instance {
    let mut builder = InstanceBuilder::default();
    orders.iter().for_each(|(model, color)| {
        builder.add_order(&format!("m{model}"), &format!("c{color}")).unwrap()
    });
    builder.build().unwrap()
}

pub(crate) fn random_orders(seed: u64, most_cars: usize) -> Vec<(usize, usize)> {
    let mut random = stream(seed, 0);
    let (models, colors) = (random.random_range(1..=5), random.random_range(1..=4));
    (0..random.random_range(1..=most_cars))
        .map(|_| (random.random_range(0..models), random.random_range(0..colors)))
        .collect()
}

/// The fewest switches over all ways to hand the orders to the cars.
pub(crate) fn brute_force(orders: &[(usize, usize)]) -> u64 {
    fn fewest(cars: &[(usize, usize)], left: &[(usize, usize)], last: Option<usize>) -> u64 {
        let Some((&(model, _), rest)) = cars.split_first() else { return 0 };
        let choices =
            (0..left.len()).filter(|&at| left[at].0 == model && !left[..at].contains(&left[at]));
        let after = |at: usize| {
            let others = [&left[..at], &left[at + 1..]].concat();
            u64::from(last.is_some_and(|last| last != left[at].1))
                + fewest(rest, &others, Some(left[at].1))
        };
        choices.map(after).min().unwrap()
    }
    fewest(orders, orders, None)
}

pub(crate) fn run(instance: &Instance, method: Method, threads: usize, budget: &Budget) -> Solved {
    let mut settings = Settings::default();
    (settings.method, settings.threads) = (method, Some(threads));
    solve(instance, &settings, budget, &|_| ()).unwrap()
}

pub(crate) fn switches(solved: &Solved) -> u64 {
    solved.plan.as_ref().unwrap().switches()
}
