//! Runs a portfolio of heuristics on one model.

use qubo_core::{Budget, Observer, Outcome, Solution};
use search_core::internal::{Heuristic, Portfolio};

use crate::searches::shared::{SearchContext, SolveState, can_recombine};
use crate::searches::{
    AddDrop, Breakout, Clusters, CompoundMoves, Equations, Exchanges, Replicas, Scatter, Single,
    Subgraphs, Weighting,
};

/// A heuristic that can be given any model.
pub(crate) type AnyHeuristic = &'static dyn for<'a> Heuristic<SolveState<'a>>;

/// The searches that work on a model without reformulating it, the most promising first.
pub(crate) const SEARCHES: [AnyHeuristic; 13] = [
    &CompoundMoves,
    &Replicas::Steered,
    &Replicas::Warm,
    &Single,
    &Replicas::Cold,
    &Scatter,
    &Breakout,
    &Exchanges,
    &Weighting,
    &Subgraphs,
    &Clusters,
    &AddDrop,
    &Equations,
];

/// Spends the budget on those `heuristics` that suit the model, and returns nothing worse than `start`.
pub(crate) fn run(
    context: &SearchContext,
    heuristics: &[AnyHeuristic],
    start: Option<Solution>,
    seed: u64,
    budget: &Budget,
    observer: Observer,
) -> Outcome {
    let mut solve = SolveState::new(context, start, seed, budget, observer);
    // A method with one heuristic runs as it was published, without merging.
    solve.merges =
        heuristics.len() > 1 && context.is_for_replicas_alone() && can_recombine(context);

    let heuristics: Vec<&dyn Heuristic<SolveState>> = heuristics.iter().map(|&h| h as _).collect();
    let per_second = 1.0 / context.features.sweep_seconds();
    let mut portfolio = Portfolio::new(&solve, &heuristics, budget, seed, per_second);
    // The random start has used the first stream.
    portfolio.tasks = 1;
    if budget.time_limit().is_some() {
        portfolio.workers = rayon::current_num_threads();
    }
    portfolio.run(&mut solve, Portfolio::run_one_by_one).map(|()| solve.best.solution)
}
