//! The budget, the incumbent and the portfolio, on searches that only record what they are given.

use std::sync::Mutex;
use std::time::Duration;

use rand::{Rng, RngExt};

use crate::internal::{
    Found, Heuristic, Incumbent, Jagged, Portfolio, Rank, SharedState, Task, exponential,
    on_plain_threads, on_threads,
};
use crate::{Budget, Interrupt, Outcome, Stop, stream};

/// A problem whose solutions are numbers, of which the lowest is the best.
#[derive(Default)]
struct Lowest {
    best: Option<f64>,
}

impl SharedState for Lowest {
    type Solution = f64;

    fn rank(&self, solution: &f64) -> Rank {
        Rank::of(*solution)
    }

    fn offer(&mut self, found: Vec<f64>) {
        self.best = found.into_iter().chain(self.best).min_by(f64::total_cmp);
    }

    fn objective(&self) -> Option<f64> {
        self.best
    }

    fn finished(&self) -> Option<Stop> {
        None
    }
}

/// Finds a random number a little above `floor`, in `share` of its task's work.
struct Draw {
    floor: f64,
    share: f64,
    suits: bool,
    /// The work that each of its tasks did.
    tasks: Mutex<Vec<u64>>,
}

impl Draw {
    fn above(floor: f64) -> Self {
        Self { floor, share: 1.0, suits: true, tasks: Mutex::default() }
    }

    fn tasks(&self) -> Vec<u64> {
        self.tasks.lock().unwrap().clone()
    }
}

impl Heuristic<Lowest> for Draw {
    fn suits(&self, _: &Lowest) -> bool {
        self.suits
    }

    fn run(&self, _: &Lowest, task: Task<Lowest>) -> Found<Lowest> {
        let work = (task.budget.iterations().unwrap() as f64 * self.share) as u64;
        self.tasks.lock().unwrap().push(work);
        Outcome::new(Some(self.floor + task.random.random::<f64>()), Stop::Finished, work, 0)
    }
}

/// The best number and the work of a portfolio that runs its heuristics one by one.
fn run(heuristics: &[&dyn Heuristic<Lowest>], threads: usize) -> (f64, u64) {
    let budget = Budget::start().with_iterations(100_000);
    let mut state = Lowest::default();
    let mut portfolio = Portfolio::new(&state, heuristics, &budget, 7, 1.0);
    let search = || portfolio.run(&mut state, Portfolio::run_one_by_one);
    let outcome = on_threads(Some(threads), search).unwrap();
    assert_eq!(outcome.stop, Stop::IterationLimit);
    (state.best.unwrap(), outcome.iterations)
}

#[test]
fn each_round_is_four_times_as_long_as_the_last_and_together_they_spend_the_work() {
    let only = Draw::above(0.0);
    let (_, work) = run(&[&only], 1);
    assert!((100_000..100_010).contains(&work), "{work}");
    let rounds: Vec<u64> = only.tasks().chunks(4).map(|tasks| tasks[0]).collect();
    assert!(rounds.len() > 3 && rounds[0] >= 40, "{rounds:?}");
    let grows = |pair: &[u64]| (pair[1] as f64 / pair[0] as f64 - 4.0).abs() < 0.1;
    assert!(rounds.windows(2).all(grows), "{rounds:?}");
}

#[test]
fn the_best_heuristic_gets_most_of_the_work_and_an_unsuited_one_gets_none() {
    let [weak, best, middle] = [20.0, 0.0, 10.0].map(Draw::above);
    let unsuited = Draw { suits: false, ..Draw::above(-10.0) };
    let (found, _) = run(&[&weak, &unsuited, &best, &middle], 2);
    let [weak, best, middle] = [weak, best, middle].map(|own| own.tasks().iter().sum::<u64>());
    assert!((0.0..1.0).contains(&found) && unsuited.tasks().is_empty());
    assert!(0 < weak && weak < middle && best > 60_000, "{weak}, {middle}, {best}");
}

#[test]
fn under_a_work_limit_the_threads_do_not_change_the_result() {
    let on = |threads| run(&[&Draw::above(0.0), &Draw::above(0.1)], threads);
    assert_eq!(on(1), on(3));
}

#[test]
fn one_worker_bounds_first_and_searches_with_what_is_left_unless_that_is_little() {
    for (share, searches) in [(0.25, vec![75, 100, 100, 100]), (0.75, vec![100, 100, 100])] {
        let search = Draw::above(10.0);
        let bounding = Draw { share, ..Draw::above(0.0) };
        let budget = Budget::start().with_iterations(400);
        let mut state = Lowest::default();
        let mut portfolio = Portfolio::new(&state, &[&search], &budget, 0, 1.0);
        portfolio.bounding = Some(&bounding);
        portfolio.run_together(&mut state, 4, &budget);
        let mut tasks = search.tasks();
        tasks.sort_unstable();
        assert_eq!((tasks, bounding.tasks().len()), (searches, 1));
        assert!(state.best.unwrap() < 1.0, "a solution that the bound finds is kept");
    }
}

#[test]
fn a_budget_names_the_limit_that_ended_it() {
    let budget = Budget::start().with_iterations(10).with_target(3.0);
    assert_eq!(budget.exhausted(9, Some(3.5)), None);
    assert_eq!(budget.exhausted(10, None), Some(Stop::IterationLimit));
    assert_eq!(budget.exhausted(0, Some(3.0)), Some(Stop::Target));
    let expired = Budget::start().with_time_limit(Duration::ZERO);
    assert_eq!((expired.halted(), expired.progress(0)), (Some(Stop::TimeLimit), 1.0));
    assert_eq!(expired.unpaced().halted(), Some(Stop::TimeLimit));
}

#[test]
fn a_part_of_a_budget_has_its_share_of_the_work_and_hears_the_interrupt() {
    let interrupt = Interrupt::default();
    let budget = Budget::start().with_iterations(100).with_interrupt(interrupt.clone());
    let part = budget.part_of_rest(0.5, 20);
    assert_eq!((part.iterations(), budget.share(10, 4, 50).iterations()), (Some(40), Some(23)));
    interrupt.child().raise();
    assert_eq!(part.halted(), None);
    interrupt.raise();
    assert_eq!(part.halted(), Some(Stop::Interrupted));
    assert!(interrupt.child().is_raised());
}

#[test]
fn the_incumbent_prefers_valid_solutions_and_reports_only_those_that_improve() {
    let seen = Mutex::new(Vec::new());
    let observer = |objective| seen.lock().unwrap().push(objective);
    let mut best = Incumbent::new(' ', &observer);
    let offers = [(false, 1.0), (true, 9.0), (false, 0.0), (true, 4.0), (true, 4.0)];
    for ((is_valid, value), name) in offers.into_iter().zip('a'..) {
        best.offer(Rank::new(is_valid, value), |solution| *solution = name);
    }
    assert_eq!(best.solution, 'd');
    assert!(!best.offer_or_tie(Rank::of(4.0), |solution| *solution = 'z'));
    assert_eq!((best.solution, seen.lock().unwrap().clone()), ('z', vec![9.0, 4.0]));
}

#[test]
fn neighboring_seeds_and_tasks_have_different_streams() {
    let first = |seed, task| stream(seed, task).next_u64();
    assert_eq!(first(3, 4), first(3, 4));
    assert_ne!(first(3, 5), first(4, 4));
}

#[test]
fn the_fast_exponential_is_within_a_hundredth_of_the_logarithm() {
    for bits in (1_000..u32::MAX).step_by(1_000_003) {
        let exact = -(f64::from(bits) / f64::from(u32::MAX)).ln();
        assert!((f64::from(exponential(bits)) - exact).abs() < 0.01, "{bits}");
    }
}

#[test]
fn rows_and_parallel_results_keep_their_order() {
    let rows = Jagged::from_pairs(3, [(2, 'a'), (0, 'b'), (2, 'c')].into_iter());
    assert_eq!([&rows[0], &rows[1], &rows[2]], [&['b'][..], &[], &['a', 'c']]);
    assert_eq!(on_plain_threads(5, 3, |task| task * task), [0, 1, 4, 9, 16]);
}
