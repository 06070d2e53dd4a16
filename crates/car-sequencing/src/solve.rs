//! The one entry point.

use search_core::internal::{Incumbent, Rank, conclude, on_threads};
use search_core::{Budget, Observer, Outcome, SettingError, Status, Stop};

use crate::benoist::{construct, descend, star_relinking};
use crate::bounds::KnownBounds;
use crate::exact::fewest_changes_order;
use crate::tuning::Tuning;
use crate::{Bounds, Method, Problem, Sequence, Settings, auto};

/// What [`solve`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solved {
    /// The best sequence.
    pub sequence: Sequence,
    /// Bounds whose conditions the sequence meets.
    pub bounds: Bounds,
    /// Optimal if the bounds prove that no sequence has a lower objective.
    pub status: Status,
    /// Why the search ended.
    pub stop: Stop,
    /// The work done, in the unit of the method's work limit.
    pub iterations: u64,
    /// How many moves were evaluated.
    pub evaluations: u64,
}

/// Sequences a day, and tells `observer` the objective of better sequences as they are found.
///
/// If the budget limits neither time nor work, the method does a fixed amount of work for the day's
/// size. Without a time limit, the result does not depend on the number of threads. `auto` is never
/// worse than the order of the file.
pub fn solve(
    problem: &Problem,
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SettingError> {
    solve_tuned(problem, settings, &Tuning::default(), budget, observer)
}

/// Like [`solve`], with other parameters for `auto`.
pub fn solve_tuned(
    problem: &Problem,
    settings: &Settings,
    tuning: &Tuning,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SettingError> {
    on_threads(settings.threads, || {
        // The order with the fewest paint changes is always valid, so there is a result from the start.
        let start = problem.check(fewest_changes_order(problem));
        let best = start.expect("every problem has a valid sequence");
        let mut incumbent = Incumbent::new(best.clone(), observer);
        incumbent.offer(Rank::of(best.objective() as f64), |_| ());
        let best = &mut incumbent;
        let mut known_bounds = KnownBounds::quick(problem, &budget.part(0.1, None));
        let Outcome { stop, iterations, evaluations, .. } = match settings.method {
            Method::Auto => auto::solve(problem, best, &mut known_bounds, settings, tuning, budget),
            Method::Greedy => descend(problem, construct(problem, budget), best, budget),
            Method::StarRelinking => {
                star_relinking(problem, best, &known_bounds, settings.seed, budget)
            }
        };
        let sequence = incumbent.solution;
        let (status, stop) =
            conclude(true, known_bounds.is_optimal(problem, sequence.score()), stop);
        let bounds = known_bounds.bounds_at(sequence.score());
        Solved { sequence, bounds, status, stop, iterations, evaluations }
    })
}
