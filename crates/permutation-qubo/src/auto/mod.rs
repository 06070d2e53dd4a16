//! The method `auto`: one annealer for all three problems, whose moves keep the permutation valid.
//! An assignment gets a memetic search instead, if the budget is enough for one.

mod anneal;
mod assignment;
mod flow_shop;
mod memetic;
mod neighbors;
mod state;
mod tour;

use search_core::internal::{Cooling, Heuristic, Incumbent, Portfolio, SharedState};
use search_core::{Budget, Observer, Outcome};

use self::anneal::Annealer;
use self::assignment::Swaps;
use self::memetic::Memetic;
use self::state::SearchState;
use self::tour::Tour;
use crate::Problem;
use crate::found::Found;
use crate::hybrid::Hybrid;
use crate::problem::{Cities, Data, Insertions};
use crate::tuning::Tuning;

/// Up to this size, every permutation is tried.
const MAX_ENUMERATED: usize = 8;
/// The time of one core that the fixed work takes on a usual problem, roughly.
const DEFAULT_SECONDS: f64 = 2.0;

pub(crate) fn solve<'a>(
    problem: &'a Problem,
    hybrid: &Hybrid,
    tuning: &Tuning,
    seed: u64,
    budget: &Budget,
    observer: Observer<'a>,
) -> Outcome<Found> {
    let size = problem.size();
    let mut start = Found::from(Vec::from_iter(0..size));
    if size <= MAX_ENUMERATED {
        let tried = crate::enumerate::best_order(start.order, |order| problem.cost(order), budget);
        return tried.map(Found::from);
    }
    let run = |heuristic: &dyn Heuristic<SearchState<'a>>,
               trial_seconds,
               start: Found,
               fallback: Option<_>| {
        let mut state = SearchState { problem, best: Incumbent::new(Vec::new(), observer) };
        state.offer(vec![start.order]);
        let (budget, per_second) = &with_default_work(size, trial_seconds, budget);
        let mut portfolio = Portfolio::new(&state, &[heuristic], budget, seed, *per_second);
        let outcome = portfolio.run(&mut state, |portfolio, state| {
            portfolio.run_together(state, portfolio.workers, &portfolio.part(portfolio.share()));
            // The start has had one round to beat the fallback, which otherwise takes its place.
            state.offer(Vec::from_iter(fallback.clone()));
        });
        state.offer(Vec::from_iter(fallback));
        outcome.map(|()| Found { order: state.best.solution, ..start })
    };
    match &problem.0 {
        Data::Tsp(cities) => {
            let neighbors = neighbors::nearest(cities, budget);
            // Where the cities lie along a curve, stitched subtours go there and back, and annealing does
            // not undo that. The nearest-neighbor tour does well there.
            let fallback = neighbors::greedy_tour(cities, &neighbors, &budget.part(0.2, None));
            let is_large = size >= tuning.hybrid_from;
            if is_large {
                let stitched = hybrid_start(cities, hybrid, tuning.hybrid_share, budget, observer);
                start = stitched.unwrap_or_else(|| fallback.clone().into());
            }
            let fourth_nearest = |city: usize| cities.distance(city, neighbors[city][3] as usize);
            let annealer = Annealer {
                moves: |order| Tour::new(cities, &neighbors, order),
                cooling: Cooling::steered(tuning.tour_uphill),
                scale: (0..size).map(fourth_nearest).sum::<i64>() as f64 / size as f64,
                trial_seconds: 1e-9 * 30.0,
                starts_afresh: !is_large,
            };
            run(&annealer, annealer.trial_seconds, start, Some(fallback))
        }
        Data::Qap(assignment) => {
            let annealer = Annealer {
                moves: |order| Swaps::new(assignment, order),
                cooling: Cooling::steered(tuning.assignment_uphill),
                scale: assignment::scale(assignment),
                trial_seconds: 1e-9 * assignment::trial_nanoseconds(size),
                starts_afresh: true,
            };
            let (whole, per_second) = with_default_work(size, annealer.trial_seconds, budget);
            let memetic = Memetic { assignment, tuning, per_second, observer };
            let per_worker = whole.share(0, Portfolio::<SearchState>::FIXED_WORKERS, u64::MAX);
            let is_enough = memetic.children(&per_worker) >= tuning.least_children;
            run(if is_enough { &memetic } else { &annealer }, annealer.trial_seconds, start, None)
        }
        Data::FlowShop(shop) => {
            start.order = shop.neh(budget);
            let annealer = Annealer {
                moves: |order| Insertions::new(shop, order),
                cooling: Cooling::through(tuning.flow_shop_temperature),
                scale: shop.times.iter().sum::<i64>() as f64 / shop.times.len() as f64,
                trial_seconds: 1e-9 * (2.5 * shop.times.len() as f64),
                starts_afresh: false,
            };
            run(&annealer, annealer.trial_seconds, start, None)
        }
    }
}

/// The budget, with the fixed work if it has no limit, and the sweeps that one core does in a second.
fn with_default_work(size: usize, trial_seconds: f64, budget: &Budget) -> (Budget, f64) {
    let per_second = 1.0 / (size as f64 * trial_seconds);
    let sweeps = (DEFAULT_SECONDS * per_second).min(100.0 * (size * size) as f64).max(40.0);
    (budget.clone().or_iterations(sweeps as u64), per_second)
}

/// The hybrid framework's tour, unless its share of the time is too short for it.
fn hybrid_start(
    cities: &Cities,
    hybrid: &Hybrid,
    share: f64,
    budget: &Budget,
    observer: Observer,
) -> Option<Found> {
    let sweeps = budget.iterations().unwrap_or(u64::MAX).min(5 * cities.count as u64);
    let part = budget.part(share, None).or_iterations(sweeps);
    let needed = 2 * Hybrid::OVERHEAD_PER_CITY * cities.count as u32;
    let has_time = part.time_limit().is_none_or(|time| time >= needed);
    has_time.then(|| hybrid.solve_tour(cities, &part, observer).best)
}
