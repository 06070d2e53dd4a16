//! Days whose rules tell orders apart, at sizes that brute force cannot reach. `test_rules_brute_force.py` in
//! the crate `paintshop` has the tiny ones.

use std::sync::Mutex;

use paintshop_model::{CarRule, Condition, Cost, Instance, InstanceBuilder, Plan, Restriction};
use paintshop_solver::{Method, Progress, Settings, Solve, Solved};
use qubo_core::{Budget, Status, stream};
use rand::RngExt;

use crate::oracle::{day, run};

/// A day of so many `cars` in three models and six colors.
fn builder(cars: usize) -> InstanceBuilder {
    let random = &mut stream(5, 0);
    let orders = (0..cars).map(|_| (random.random_range(0..3), random.random_range(0..6)));
    InstanceBuilder::from(day(&Vec::from_iter(orders)))
}

/// A rule on the orders that are `is_counted`.
fn count(
    cars: usize,
    is_counted: impl Fn(usize) -> bool,
    limits: (usize, Option<usize>),
    in_any: Option<usize>,
) -> CarRule {
    let condition = Condition::Count { at_least: limits.0, at_most: limits.1, in_any };
    CarRule::new("count", (0..cars).map(|order| is_counted(order).then_some(0)), condition)
}

/// The first 70 of 300 orders must be spread over the line, one in any three.
fn spaced() -> InstanceBuilder {
    let mut builder = builder(300);
    builder.add_rule(count(300, |order| order < 70, (0, Some(1)), Some(3))).unwrap();
    builder
}

fn solved(instance: &Instance) -> Solved {
    run(instance, Method::Auto, 2, &Budget::start().with_iterations(600))
}

#[test]
fn a_work_limit_gives_the_same_plan_on_any_threads_and_each_report_is_a_plan() {
    let mut builder = spaced();
    builder.set_max_run(9).unwrap();
    let instance = &builder.build().unwrap();
    let budget = &Budget::start().with_iterations(600);
    let reports = Mutex::new(Vec::new());
    let keep = |progress: &Progress| reports.lock().unwrap().extend(progress.plan.clone());
    let watched =
        Solve::new(instance, &Settings::default(), budget).on_progress(&keep).run().unwrap();
    assert_eq!(watched, run(instance, Method::Auto, 1, budget));
    let reports = reports.into_inner().unwrap();
    assert!(reports.len() >= 2 && reports.is_sorted_by(|a, b| a.cost() >= b.cost()));
    for plan in reports.iter().chain(&watched.plan) {
        let places =
            Vec::from_iter((0..300).filter(|&place| plan.moves().unwrap().sources()[place] < 70));
        assert!(places.is_sorted_by(|a, b| a + 3 <= *b));
    }
    assert!(
        watched.plan.unwrap().switches() < instance.switches(instance.given_colors().unwrap()) / 3
    );
}

#[test]
fn the_result_is_no_worse_than_its_start() {
    let instance = &spaced().build().unwrap();
    let start = solved(instance).plan.unwrap();
    let (settings, budget) = (Settings::default(), Budget::start().with_iterations(1));
    let again = Solve::new(instance, &settings, &budget).with_start(&start).run().unwrap();
    assert!(again.plan.unwrap().cost() <= start.cost());
}

#[test]
fn spacing_that_forces_switches_is_proved_by_the_bound() {
    // Each of 20 red cars needs two white ones after it, so only the two at the ends save a switch.
    let orders = Vec::from_iter((0..100).map(|order| (0, usize::from(order >= 20))));
    let mut builder = InstanceBuilder::from(day(&orders));
    builder.add_rule(count(100, |order| order < 20, (0, Some(1)), Some(3))).unwrap();
    let solved = run(&builder.build().unwrap(), Method::Auto, 2, &Budget::start());
    assert_eq!((solved.status(), solved.plan.unwrap().switches()), (Status::Optimal, 38));
}

#[test]
fn a_conflict_on_a_long_day_names_only_the_rules_that_collide() {
    let mut builder = spaced();
    builder.set_max_run(20).unwrap();
    builder.add_rule(count(300, |order| order % 7 == 0, (0, Some(2)), Some(5))).unwrap();
    // The first 90 places hold only 30 of the spaced orders.
    builder
        .add_rule(count(300, |order| order < 70, (31, None), None).within(std::iter::once(0..90)))
        .unwrap();
    let conflict =
        run(&builder.build().unwrap(), Method::Auto, 2, &Budget::start()).conflict.unwrap();
    assert_eq!(
        (conflict.rules, conflict.is_minimal),
        ([0, 2].map(Restriction::CarRule).into(), true)
    );
}

#[test]
fn only_as_many_orders_are_late_as_must_be() {
    // Seven orders of one model are due within the first five places, and two of them come sixth and seventh.
    let random = &mut stream(2, 0);
    let mut builder = InstanceBuilder::from(day(&Vec::from_iter(
        (0..200).map(|_| (0, random.random_range(0..5))),
    )));
    (100..107).for_each(|order| builder.set_window(order, 0..5));
    assert_eq!(
        solved(&builder.clone().build().unwrap()).conflict.unwrap().rules,
        [Restriction::Latest]
    );
    builder.allow_late();
    let lateness = solved(&builder.build().unwrap()).plan.unwrap().lateness();
    assert_eq!((lateness.orders, lateness.places), (2, 3));
}

#[test]
fn a_cost_of_moves_mends_a_disruption_with_few_of_them() {
    let good = solved(&spaced().build().unwrap()).plan.unwrap();
    let (sources, day) = (good.moves().unwrap().sources(), spaced().build().unwrap());
    // The plan is the new list, but one more car has the option, right beside another.
    let first = sources.iter().position(|&order| order < 70).unwrap();
    let mut builder = InstanceBuilder::default();
    for (&model, &color) in day.sequence().iter().zip(good.colors()) {
        builder.add_order(day.model_name(model), day.color_name(color)).unwrap();
    }
    builder
        .add_rule(count(
            300,
            |place| sources[place] < 70 || place == first + 1,
            (0, Some(1)),
            Some(3),
        ))
        .unwrap();
    builder.set_move_cost(Cost::new(2.0).unwrap());
    let moved = solved(&builder.build().unwrap()).plan.unwrap().moves().unwrap().moved();
    assert!((2..=6).contains(&moved), "{moved}");
}

#[test]
fn a_forbidden_change_among_locked_cars_is_history_also_on_a_day_without_orders() {
    let mut builder = InstanceBuilder::default();
    (0..6).for_each(|_| builder.add_car("van").unwrap());
    ["black", "white", "grey"]
        .iter()
        .for_each(|color| builder.add_demand("van", color, 2).unwrap());
    builder.set_forbidden([("black", "white")]);
    builder.lock(2, "black").unwrap();
    builder.lock(3, "white").unwrap();
    let instance = &builder.build().unwrap();
    let solved = solved(instance);
    assert_eq!((solved.status(), solved.plan.unwrap().switches()), (Status::Optimal, 3));
    assert!(
        Plan::from_names(instance, &["black", "white", "black", "white", "grey", "grey"]).is_err()
    );
}

#[test]
fn without_steps_for_the_assignment_the_late_orders_still_come_as_early_as_they_can() {
    // Ten orders are due within the first six places, and two others just after those.
    let mut builder = InstanceBuilder::from(day(&[(0, 0); 50]));
    (20..30).for_each(|order| builder.set_window(order, 0..6));
    (30..32).for_each(|order| builder.set_window(order, 0..9));
    builder.allow_late();
    let instance = &builder.build().unwrap();
    for (steps, is_exact) in [(0, false), (1_000_000, true)] {
        let (sources, is_proved) = paintshop_model::internal::fewest_late(instance, steps).unwrap();
        let lateness = Plan::from_sources(instance, sources).unwrap().lateness();
        assert_eq!((lateness.orders, lateness.places, is_proved), (4, 1 + 4 + 5 + 6, is_exact));
    }
}
