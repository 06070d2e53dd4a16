//! Each method against brute force, and on any number of threads.

use car_sequencing::{Method, Problem, Settings, Solved, solve};
use search_core::{Budget, Interrupt, Status, Stop};

use crate::test_days::{DaySize, every_score};

fn run(problem: &Problem, method: Method, threads: usize, budget: &Budget) -> Solved {
    let mut settings = Settings::default();
    settings.method = method;
    settings.threads = Some(threads);
    solve(problem, &settings, budget, &|_| ()).unwrap()
}

#[test]
fn auto_finds_the_optimum_of_tiny_days_and_no_method_passes_it() {
    for seed in 0..100 {
        let problem = &DaySize { cars: 1 + seed as usize % 7, colors: 3, ratios: 3 }.day(seed);
        let best =
            every_score(problem).into_iter().map(|score| problem.objective(score)).min().unwrap();
        for &method in Method::ALL {
            let solved = run(problem, method, 1, &Budget::start().with_iterations(60));
            let must_be_best = method == Method::Auto || solved.status == Status::Optimal;
            assert!(solved.sequence.objective() == best || !must_be_best, "{method}, seed {seed}");
            assert!(
                crate::Criterion::ALL
                    .iter()
                    .all(|&one| solved.bounds.values()[one] <= solved.sequence.score()[one])
            );
        }
    }
}

#[test]
fn no_swap_improves_the_descent_and_star_relinking_gets_past_it() {
    let mut better = 0;
    for seed in 0..10 {
        let problem = &DaySize { cars: 40, colors: 4, ratios: 5 }.day(seed);
        let [greedy, relinked] = [Method::Greedy, Method::StarRelinking]
            .map(|method| run(problem, method, 1, &Budget::start()).sequence);
        for (one, other) in (0..40).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let mut order = greedy.order().to_vec();
            order.swap(one, other);
            assert!(
                problem
                    .check(order)
                    .ok()
                    .is_none_or(|swapped| swapped.objective() >= greedy.objective())
            );
        }
        assert!(relinked.objective() <= greedy.objective());
        better += usize::from(relinked.objective() < greedy.objective());
    }
    assert!(better >= 3, "{better}");
}

#[test]
fn the_threads_do_not_change_a_result_under_a_work_limit() {
    for (seed, &method) in (0..6).zip(Method::ALL.iter().cycle()) {
        let problem = &DaySize { cars: 120, colors: 6, ratios: 6 }.day(seed);
        let budget = Budget::start().with_iterations(if method == Method::Auto { 400 } else { 3 });
        assert_eq!(run(problem, method, 1, &budget), run(problem, method, 3, &budget));
    }
}

#[test]
fn an_interrupted_search_still_gives_a_sequence() {
    let problem = &DaySize { cars: 120, colors: 6, ratios: 6 }.day(1);
    let interrupt = Interrupt::default();
    interrupt.raise();
    for &method in Method::ALL {
        let solved = run(problem, method, 1, &Budget::start().with_interrupt(interrupt.clone()));
        assert_eq!((solved.stop, solved.sequence.order().len()), (Stop::Interrupted, 120));
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_split_anneal_gives_the_same_on_any_number_of_threads() {
    // Long enough for the last round to be split, where a debug assertion recounts each join.
    for seed in 0..3 {
        let problem = &DaySize { cars: 600, colors: 8, ratios: 8 }.day(seed);
        let budget = Budget::start().with_iterations(16_000);
        assert_eq!(run(problem, Method::Auto, 1, &budget), run(problem, Method::Auto, 3, &budget));
    }
}

#[test]
fn recoloring_still_finds_the_optimum_of_tiny_days() {
    let mut settings = Settings::default();
    settings.recolor = true;
    for seed in 0..20 {
        let problem = &DaySize { cars: 7, colors: 3, ratios: 2 }.day(seed);
        let best = every_score(problem).into_iter().map(|score| problem.objective(score)).min();
        let solved = solve(problem, &settings, &Budget::start().with_iterations(60), &|_| ());
        assert_eq!(Some(solved.unwrap().sequence.objective()), best, "seed {seed}");
    }
}
