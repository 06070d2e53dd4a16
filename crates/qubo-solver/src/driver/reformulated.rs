//! The heuristics that search a reformulation. What they find may break a row of the original model,
//! so tabu search repairs and polishes it.

use qubo_core::{Budget, Observer, Outcome, Stop};
use rand::Rng;
use search_core::internal::{Heuristic, Task};

use super::portfolio::{self, AnyHeuristic, SEARCHES};
use crate::presolve::{Duals, Reformulation, core, core_size, encoding, is_pair, pairs};
use crate::searches::shared::{Found, SearchContext, SolveState};
use crate::searches::{Exchanges, Replicas, Weighting};
use crate::tuning::Tuning;

/// The passes of dual ascent for each sweep in the budget. A pass takes as long as five sweeps.
const PASSES_PER_SWEEP: f64 = 0.02;
/// With fewer passes than this, the multipliers are too rough to fix variables by.
const MIN_PASSES: f64 = 100.0;
const MAX_PASSES: f64 = 3000.0;

/// The heuristics that work on a reformulation, the most promising first.
pub(crate) const REFORMULATED: [AnyHeuristic; 4] = [
    &Pairs,
    &Core { name: "Core::Cold", inner: &Replicas::Cold },
    &Core { name: "Core::Exchanges", inner: &Exchanges },
    &Core { name: "Core::Weighting", inner: &Weighting },
];

/// Runs a portfolio of its own, on the model with its rows on two variables as couplings.
struct Pairs;

impl Heuristic<SolveState<'_>> for Pairs {
    fn suits(&self, solve: &SolveState) -> bool {
        let rows = solve.context.model.rows();
        let pairs = rows.iter().filter(|row| is_pair(row)).count();
        solve.context.can_relax() && 2 * pairs > rows.len() && solve.sweeps > 100.0
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context @ SearchContext { model, tuning, features, cache, .. } = solve.context;
        let pairs = cache.pairs.get_or_init(|| pairs(model, features.scale, tuning));
        let Some(pairs) = pairs else { return nothing(budget) };
        let part = &budget.part_of_rest(tuning.before_polish, 0);
        let found = search(pairs, &SEARCHES, context, random.next_u64(), part, &|_| ());
        context.polish(found, budget, random, solve.observer).map(Some)
    }
}

/// Runs a portfolio of its own on the labels of a clique partitioning, which always keep its rows.
pub(crate) struct Labels;

impl Heuristic<SolveState<'_>> for Labels {
    fn is_parallel(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context = solve.context;
        let labels = context.partition().expect("it is listed only for such a model");
        let found = search(labels, &SEARCHES, context, random.next_u64(), budget, solve.observer);
        found.map(|bits| Some(context.model.evaluate(bits)))
    }
}

/// Runs these heuristics on the model with bits for its dependent variables.
pub(crate) struct Encoded(pub(crate) &'static [AnyHeuristic]);

impl Heuristic<SolveState<'_>> for Encoded {
    fn suits(&self, solve: &SolveState) -> bool {
        !solve.is_large_polynomial()
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context @ SearchContext { model, cache, .. } = solve.context;
        let encoded = cache.encoded.get_or_init(|| encoding(model, context.bounded_form()));
        let Some(encoded) = encoded else { return nothing(budget) };
        let found = search(encoded, self.0, context, random.next_u64(), budget, &|_| ());
        found.map(|bits| Some(model.evaluate(bits)))
    }
}

/// Runs one heuristic on the core problem of a linear model.
struct Core {
    name: &'static str,
    inner: AnyHeuristic,
}

impl Heuristic<SolveState<'_>> for Core {
    fn name(&self) -> &'static str {
        self.name
    }

    fn suits(&self, solve: &SolveState) -> bool {
        let SearchContext { model, tuning, .. } = solve.context;
        model.coupling_count() == 0
            && model.linear().iter().any(|&cost| cost != model.linear()[0])
            && 3 * core_size(model, tuning) <= 2 * model.variable_count()
            && PASSES_PER_SWEEP * solve.sweeps > MIN_PASSES
            && self.inner.suits(solve)
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context @ SearchContext { model, tuning, features, cache, .. } = solve.context;
        let core = cache.core.get_or_init(|| {
            let passes = (PASSES_PER_SWEEP * solve.sweeps).min(MAX_PASSES) as usize;
            let duals =
                Duals::ascend(model.linear(), context.rows(), features.scale, passes, budget);
            core(model, context.rows(), &duals, tuning)
        });
        let Some(core) = core else { return nothing(budget) };
        let core_context = context_of(core, tuning);
        let mut own = SolveState::new(&core_context, None, random.next_u64(), budget, &|_| ());
        own.sweeps = solve.sweeps;
        if core_context.tabu.moves_per_iteration() == 0 || !self.inner.suits(&own) {
            return nothing(budget);
        }
        let part = &budget.part_of_rest(tuning.before_polish, 0);
        let found = self.inner.run(&own, Task { budget: part, random, last: None });
        let found =
            found.map(|best| (core.expand)(best.as_ref().unwrap_or(&own.best.solution).bits()));
        context.polish(found, budget, random, solve.observer).map(Some)
    }
}

pub(crate) fn context_of<'m>(
    reformulation: &'m Reformulation,
    tuning: &'m Tuning,
) -> SearchContext<'m> {
    let Reformulation { model, structure, .. } = reformulation;
    SearchContext::new(model, structure, tuning).expect("a structure that was found fits")
}

/// A task without a result. It counts as having used its work, so that a work limit is still reached.
fn nothing(budget: &Budget) -> Found {
    Outcome::new(None, Stop::Finished, budget.iterations().unwrap_or(0), 0)
}

/// Runs the `heuristics` on a reformulation, and returns the best as bits of the `original` model.
pub(crate) fn search(
    reformulation: &Reformulation,
    heuristics: &[AnyHeuristic],
    original: &SearchContext,
    seed: u64,
    budget: &Budget,
    observer: Observer,
) -> Outcome<Vec<bool>> {
    let context = context_of(reformulation, original.tuning);
    let budget = context.down_to_bound(budget);
    let mut outcome = portfolio::run(&context, heuristics, None, seed, &budget, observer);
    // A proof for the reformulation is none for the original, and must not stop its other workers.
    if outcome.stop == Stop::Optimal {
        outcome.stop = Stop::Target;
    }
    outcome.map(|best| (reformulation.expand)(best.bits()))
}
