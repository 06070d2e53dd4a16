//! The one entry point.

use search_core::internal::{conclude, on_threads};
use search_core::{Budget, Observer, Outcome, Status, Stop};

use crate::found::Found;
use crate::hybrid::Hybrid;
use crate::problem::Data;
use crate::tuning::Tuning;
use crate::{Encoding, Kind, Method, Problem, QuboSolver, Settings, SolveError, auto, direct};

/// What [`solve`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The best permutation; a tour starts at city 0. None if a QUBO's lowest energy was invalid.
    pub permutation: Option<Vec<usize>>,
    /// Its cost, recomputed.
    pub objective: Option<i64>,
    /// The clusters of the hybrid framework, if it ran.
    pub clusters: Vec<Vec<usize>>,
    /// Whether there is a permutation, and whether it is proved optimal.
    pub status: Status,
    /// Why the search ended.
    pub stop: Stop,
    /// The work done, in sweeps.
    pub iterations: u64,
    /// How many moves were evaluated, where the method counts them.
    pub evaluations: u64,
}

/// Solves `problem`, and tells `observer` the cost of better permutations as they are found.
///
/// If the budget limits neither time nor work, the method does a fixed amount of work for the
/// problem's size. Without a time limit, the result does not depend on the number of threads.
pub fn solve(
    problem: &Problem,
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SolveError> {
    solve_with(problem, settings, &settings.cluster_solver, budget, observer)
}

/// Like [`solve`], with another solver for the QUBOs of the hybrid framework.
pub fn solve_with(
    problem: &Problem,
    settings: &Settings,
    solver: &dyn QuboSolver,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SolveError> {
    solve_tuned(problem, settings, solver, &Tuning::default(), budget, observer)
}

/// Like [`solve_with`], with other parameters for `auto`.
pub fn solve_tuned(
    problem: &Problem,
    settings: &Settings,
    solver: &dyn QuboSolver,
    tuning: &Tuning,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SolveError> {
    settings.validate()?;
    // With fixed edges the searches see penalized lengths, of tours that may lack such an edge. So no
    // target applies, and the observer is told only the result.
    let method = settings.method;
    let final_observer = observer;
    let (observer, budget): (Observer, _) = match problem.fixed() {
        Some(_) => (&|_| (), &budget.clone().without_target()),
        None => (observer, budget),
    };
    let on_one_qubo =
        [Method::DigitalAnnealer, Method::Anneal, Method::Tabu, Method::ScatterSearch];
    if on_one_qubo.contains(&method) {
        let outcome = direct::solve(problem, settings, budget, observer)?;
        return Ok(finish(problem, outcome.map(Found::from), final_observer));
    }
    if settings.penalty.is_some() || settings.encoding != Encoding::OneHot {
        return Err(SolveError::NoQubo(method));
    }
    let hybrid = Hybrid::new(settings, solver);
    let outcome = on_threads(settings.threads, || match (method, &problem.0) {
        (Method::Neh, Data::FlowShop(shop)) => {
            let found = Found::from(shop.neh(budget));
            Ok(Outcome::new(found, budget.halted().unwrap_or(Stop::Finished), 0, 0))
        }
        (Method::Neh, _) => Err(SolveError::Misfit(method, "flow shops")),
        (Method::Hybrid, Data::Tsp(cities)) => Ok(hybrid.solve_tour(cities, budget, observer)),
        (Method::Hybrid, Data::FlowShop(shop)) => Ok(hybrid.solve_flow_shop(shop, budget)),
        (Method::Hybrid, _) => Err(SolveError::Misfit(method, "tours and flow shops")),
        _ => Ok(auto::solve(problem, &hybrid, tuning, settings.seed, budget, observer)),
    })??;
    Ok(finish(problem, outcome, final_observer))
}

/// Repairs and recounts what a method found. An empty order stands for no solution.
fn finish(problem: &Problem, outcome: Outcome<Found>, observer: Observer) -> Solved {
    let Outcome { best, stop, iterations, evaluations, .. } = outcome;
    let Found { mut order, clusters } = best;
    if problem.kind() == Kind::Tsp && !order.is_empty() {
        if let Some(fixed) = problem.fixed() {
            order = fixed.repaired(order);
        }
        let start = order.iter().position(|&city| city == 0).unwrap_or(0);
        order.rotate_left(start);
    }
    let objective = problem.objective(&order);
    if let Some(objective) = objective {
        observer(objective as f64);
    }
    // No cost is negative, so a cost of 0 needs no further proof.
    let is_proved = objective == Some(0) || stop == Stop::Optimal;
    let (status, stop) = conclude(objective.is_some(), is_proved, stop);
    let permutation = objective.is_some().then_some(order);
    Solved { permutation, objective, clusters, status, stop, iterations, evaluations }
}
