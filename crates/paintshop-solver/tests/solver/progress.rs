//! A solve that takes a start, and reports its plans and bounds.

use std::sync::Mutex;
use std::time::Duration;

use paintshop_model::{Cost, Instance, InstanceBuilder, Plan};
use paintshop_solver::{Coats, Method, Progress, Settings, Solve, SolveError};
use qubo_core::{Budget, stream};
use rand::RngExt;

use crate::oracle::day;

/// 240 cars in five colors on two fillers. The first twelve are one run, and the second half has its own models.
fn builder() -> InstanceBuilder {
    let random = &mut stream(3, 0);
    let order = |car: usize| {
        let color = if car < 12 { 0 } else { random.random_range(0..5) };
        (car / 120 * 4 + random.random_range(0..4), color)
    };
    let mut builder = InstanceBuilder::from(day(&Vec::from_iter((0..240).map(order))));
    for color in 0..5 {
        builder.set_filler(&format!("c{color}"), ["light", "dark"][color % 2]).unwrap();
    }
    builder
}

/// One day for each way in which a solve takes a day apart.
fn days() -> Vec<(Instance, Settings)> {
    let [plain, mut lines, mut history, mut windows] = [(); 4].map(|()| builder());
    lines.start_line(120).unwrap();
    history.lock_first(12).unwrap();
    history.set_max_run(8).unwrap();
    history.set_purge_after(5).unwrap();
    windows.set_max_delay(30);
    let mut days = Vec::new();
    for builder in [plain, lines, history, windows] {
        for coats in [Coats::One, Coats::Sequential, Coats::Both] {
            let mut settings = Settings::default();
            settings.coats = coats;
            days.push((builder.clone().build().unwrap(), settings));
        }
    }
    days
}

#[test]
fn each_report_is_a_better_plan_of_the_whole_day_or_a_higher_bound_and_changes_no_result() {
    let budget = Budget::start().with_iterations(2000);
    for (case, (instance, settings)) in days().into_iter().enumerate() {
        let reports = Mutex::new(Vec::new());
        let keep = |progress: &Progress| reports.lock().unwrap().push(progress.clone());
        let solve = || Solve::new(&instance, &settings, &budget);
        let solved = solve().on_progress(&keep).run().unwrap();
        assert_eq!(solved, solve().run().unwrap(), "{case}");

        let both = instance.both_coats_problem().unwrap();
        let problem = if settings.coats == Coats::One { &instance } else { &both };
        let recount = |plan: &Plan| Plan::check(problem, plan.colors().to_vec()).unwrap().cost();
        let reports = reports.into_inner().unwrap();
        let figures = |own: &Progress| {
            let cost = own.plan.as_ref().map(Plan::cost);
            assert_eq!(own.plan.as_ref().map(recount), cost, "{case}");
            // A bound can come before the first plan.
            (cost.map_or(f64::INFINITY, Cost::value), own.lower_bound)
        };
        let figures = Vec::from_iter(reports.iter().map(figures));
        assert!(figures.len() >= 2, "{case}: {figures:?}");
        let improves = |a: &(_, _), b: &(_, _)| b.0 <= a.0 && b.1 >= a.1 && a != b;
        assert!(figures.is_sorted_by(improves), "{case}: {figures:?}");
        assert_eq!(
            figures.last(),
            Some(&(solved.plan.unwrap().cost().value(), solved.lower_bound))
        );
    }
}

#[test]
fn a_watched_solve_that_is_stopped_at_its_first_bound_has_a_plan_for_every_line() {
    // The colors in place break this rule on both lines.
    let mut builder = builder();
    builder.start_line(120).unwrap();
    builder.set_max_run(2).unwrap();
    builder.set_max_delay(100);
    let instance = builder.build().unwrap();
    assert_eq!(instance.given(), None);
    for coats in [Coats::One, Coats::Both] {
        let mut settings = Settings::default();
        settings.coats = coats;
        let budget = Budget::start().with_time_limit(Duration::from_secs(3600));
        let first = Mutex::new(None);
        let stop = |progress: &Progress| {
            if progress.lower_bound.is_some() {
                first.lock().unwrap().get_or_insert(progress.plan.clone());
                budget.interrupt().raise();
            }
        };
        let solved = Solve::new(&instance, &settings, &budget).on_progress(&stop).run().unwrap();
        let first = first.into_inner().unwrap().flatten().expect("a plan comes before a bound");
        assert!(solved.plan.unwrap().cost() <= first.cost(), "{coats:?}");
    }
}

#[test]
fn however_short_the_search_its_plan_is_no_worse_than_its_start() {
    let mut cases = days();
    for method in Method::all() {
        let mut settings = Settings::default();
        settings.method = method;
        cases.push((builder().build().unwrap(), settings));
    }
    let [long, short] = [1000, 1].map(|work| Budget::start().with_iterations(work));
    for (case, (instance, settings)) in cases.into_iter().enumerate() {
        let mut by_auto = settings.clone();
        by_auto.method = Method::Auto;
        let start = Solve::new(&instance, &by_auto, &long).run().unwrap().plan.unwrap();
        let cost = |solve: Solve| solve.run().unwrap().plan.map(|plan| plan.cost());
        let solve = || Solve::new(&instance, &settings, &short);
        assert!(cost(solve()).is_none_or(|own| own > start.cost()), "{case} needs no start");
        assert!(cost(solve().with_start(&start)).unwrap() <= start.cost(), "{case}");
    }
}

#[test]
fn a_start_that_breaks_a_rule_is_refused_with_the_place() {
    let mut limited = builder();
    limited.set_max_run(8).unwrap();
    let (free, limited) = (builder().build().unwrap(), limited.build().unwrap());
    let (settings, budget) = (Settings::default(), Budget::start());
    let error = Solve::new(&limited, &settings, &budget)
        .with_start(free.given().unwrap())
        .run()
        .unwrap_err();
    assert!(matches!(error, SolveError::Start(_)) && error.to_string().contains("positions 1 to"));
}
