//! What holds for every method.

use std::time::Duration;

use paintshop_model::{Generator, InstanceBuilder};
use paintshop_solver::{Method, Settings, Status, Variant, default_penalty, solve};
use qubo_core::{Budget, Interrupt, Stop};

use crate::oracle::{brute_force, day, random_orders, run, switches};

fn searches() -> impl Iterator<Item = Method> {
    Method::all().filter(|&method| method != Method::MaintainColor)
}

#[test]
fn every_parallel_search_finds_the_optimum_of_tiny_days() {
    for seed in 0..40 {
        let orders = random_orders(seed, 9);
        for method in searches().filter(|method| !matches!(method, Method::Tabu(_))) {
            let budget =
                Budget::start().with_iterations(200_000).with_target(brute_force(&orders) as f64);
            assert_eq!(
                switches(&run(&day(&orders), method, 2, &budget)),
                brute_force(&orders),
                "{method}, seed {seed}"
            );
        }
    }
}

#[test]
fn one_car_one_color_one_model_fixed_cars_and_unused_colors_are_solved() {
    let mut unused = InstanceBuilder::default();
    unused.add_color("pink").unwrap();
    ["red", "blue", "red"].iter().for_each(|color| unused.add_order("van", color).unwrap());
    let days = [
        (day(&[(0, 0)]), 0),
        (day(&[(0, 0), (1, 0), (0, 0)]), 0),
        (day(&[(0, 0), (0, 1), (0, 0)]), 1),
        (day(&[(0, 0), (1, 1), (0, 0), (2, 2)]), 3),
        (unused.build().unwrap(), 1),
    ];
    for (instance, optimum) in days {
        assert!(default_penalty(&instance, &Budget::start()) > 0.0);
        for method in Method::all() {
            assert_eq!(switches(&run(&instance, method, 1, &Budget::start())), optimum, "{method}");
        }
    }
}

#[test]
fn no_search_is_worse_than_the_colors_in_place_even_without_time() {
    let orders: Vec<_> = (0..300).map(|car| (car * 7 % 11, car / 60)).collect();
    let interrupt = Interrupt::default();
    interrupt.raise();
    let budgets = [
        Budget::start().with_time_limit(Duration::ZERO),
        Budget::start().with_iterations(0),
        Budget::start().with_iterations(30),
        Budget::start().with_interrupt(interrupt),
    ];
    for method in searches() {
        budgets.iter().for_each(|budget| {
            assert_eq!(switches(&run(&day(&orders), method, 2, budget)), 4, "{method}")
        });
    }
}

#[test]
fn a_work_limit_gives_the_same_result_on_any_threads_and_another_for_another_seed() {
    let instance = Generator::new(200, 6).generate(5).unwrap();
    for method in searches().filter(|method| !matches!(method, Method::Tabu(_))) {
        let budget = Budget::start().with_iterations(12_000);
        let first = run(&instance, method, 1, &budget);
        assert_eq!(first, run(&instance, method, 3, &budget), "{method}");
        let mut settings = Settings::default();
        (settings.method, settings.seed) = (method, 1);
        assert_ne!(
            first.plan,
            solve(&instance, &settings, &budget, &|_| ()).unwrap().plan,
            "{method}"
        );
    }
}

#[test]
fn a_time_limit_ends_every_search() {
    let instance = Generator::new(2000, 6).generate(5).unwrap();
    for method in searches() {
        let budget = Budget::start().with_time_limit(Duration::from_millis(30));
        assert_eq!(run(&instance, method, 2, &budget).stop, Stop::TimeLimit, "{method}");
    }
}

#[test]
fn a_search_that_saw_no_valid_plan_says_so() {
    let instance = Generator::new(100, 5).generate(1).unwrap();
    let solved =
        run(&instance, Method::Scatter(Variant::NO_HOT), 1, &Budget::start().with_iterations(1));
    assert_eq!((solved.status(), solved.plan), (Status::NoValidSolution, None));
}
