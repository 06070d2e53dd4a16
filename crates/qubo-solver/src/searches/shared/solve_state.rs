//! The state of one solve, which the heuristics of its portfolio share.

use qubo_core::{Budget, Observer, Solution, Stop, Stream, stream};
use search_core::internal::{Incumbent, Rank, SharedState};

use super::{SearchContext, recombine};
use crate::presolve::Expansion;

/// How many of a batch's next best solutions are merged into the best one.
const MERGED: usize = 4;
/// Definitions are looked for among bits alone only with at least these sweeps, and at most these couplings.
const LEAST_SWEEPS: f64 = 2000.0;
const MAX_COUPLINGS: usize = 1_000_000;
/// They are worth a search of their own if they take this share of the rows.
const DEFINING_SHARE: f64 = 0.2;
/// Multiplying out may take this share of the work, and this many products of terms, each of this much work.
const EXPANSION_SHARE: f64 = 0.3;
const MAX_PRODUCTS: u64 = 8_000_000;
const PRODUCT_WORK: u64 = 100;
/// A polynomial is large from this many terms and factors on.
const LARGE_POLYNOMIAL: f64 = 500_000.0;

pub(crate) struct SolveState<'a> {
    pub(crate) context: &'a SearchContext<'a>,
    /// The caller's own start, if there is one.
    pub(crate) start: Option<Solution>,
    pub(crate) best: Incumbent<'a, Solution>,
    /// Roughly the sweeps that the whole portfolio has.
    pub(crate) sweeps: f64,
    /// Whether the solutions of a batch are merged with each other.
    pub(crate) merges: bool,
    pub(crate) observer: Observer<'a>,
}

impl<'a> SolveState<'a> {
    /// The first incumbent is `start`, or a random assignment from the first stream if that is better.
    pub(crate) fn new(
        context: &'a SearchContext<'a>,
        start: Option<Solution>,
        seed: u64,
        budget: &Budget,
        observer: Observer<'a>,
    ) -> Self {
        let random = context.model.evaluate(context.tabu.random_start(&mut stream(seed, 0)));
        let first = start.clone().filter(|start| start.rank(&random).is_le()).unwrap_or(random);
        let best = Incumbent::new(first, observer);
        let sweeps = context.features.sweeps_in(budget);
        let mut solve = Self { context, start, best, sweeps, merges: false, observer };
        solve.offer(Vec::new());
        solve
    }

    /// Whether the rows give many bits their values.
    pub(crate) fn has_many_definitions(&self) -> bool {
        let model = self.context.model;
        let defining_rows =
            || self.context.defined().definitions.iter().map(|own| own.rows.len()).sum::<usize>();
        !model.rows().is_empty()
            && self.sweeps >= LEAST_SWEEPS
            && model.coupling_count() <= MAX_COUPLINGS
            && defining_rows() as f64 > DEFINING_SHARE * model.rows().len() as f64
    }

    /// The objective as a polynomial of higher order in the bits that are searched, if it is one.
    pub(crate) fn expansion(&self) -> Option<&'a Expansion> {
        let context = self.context;
        let expand = || {
            let has_products = context.cache.products.get().is_some_and(|own| !own.is_empty());
            let may_have_one = has_products
                || context.has_dependents()
                || context.model.has_integers()
                || self.has_many_definitions();
            let affordable =
                context.features.work_for(EXPANSION_SHARE * self.sweeps) / PRODUCT_WORK;
            // Reading each term a few times is always affordable.
            let work = affordable.min(MAX_PRODUCTS).max(4 * context.features.terms() as u64);
            may_have_one.then(|| Expansion::of(context.defined(), work as usize))?
        };
        context.cache.expansion.get_or_init(expand).as_ref()
    }

    /// Whether the model is a polynomial so large that setting up any other search for it would not pay.
    pub(crate) fn is_large_polynomial(&self) -> bool {
        self.context.features.terms() > LARGE_POLYNOMIAL && self.expansion().is_some()
    }

    /// Where a heuristic resumes: at its own `last` solution, or else at the caller's start.
    pub(crate) fn resumed(&self, last: Option<&Solution>) -> Option<Vec<bool>> {
        last.or(self.start.as_ref()).map(|solution| solution.bits().to_vec())
    }

    /// The same, or a random assignment if there is nothing to resume.
    pub(crate) fn resumed_or_random(
        &self,
        last: Option<&Solution>,
        random: &mut Stream,
    ) -> Vec<bool> {
        self.resumed(last).unwrap_or_else(|| self.context.tabu.random_start(random))
    }
}

impl SharedState for SolveState<'_> {
    type Solution = Solution;

    /// Of two invalid solutions, the one that breaks less is nearer to a valid one, whatever it costs.
    fn rank(&self, solution: &Solution) -> Rank {
        let penalty = || solution.energy() - self.context.model.objective(solution.bits());
        solution.objective().map_or_else(|| Rank::new(false, penalty()), Rank::of)
    }

    fn offer(&mut self, mut found: Vec<Solution>) {
        self.context.note_found(&found);
        found.push(self.best.solution.clone());
        found.sort_by(Solution::rank);
        let model = self.context.model;
        let mut best = found.remove(0);
        if self.merges && !found.is_empty() {
            let mut bits = best.bits().to_vec();
            let others: Vec<_> = found.iter().take(MERGED).map(Solution::bits).collect();
            recombine(self.context, &mut bits, &others, &mut stream(0, 0));
            best = std::cmp::min_by(model.evaluate(bits), best, Solution::rank);
        }
        self.best.offer_or_tie(self.rank(&best), |incumbent| *incumbent = best);
    }

    fn objective(&self) -> Option<f64> {
        self.best.objective()
    }

    /// A structure without moves has only one solution, and an infinite bound leaves none.
    fn finished(&self) -> Option<Stop> {
        let SearchContext { tabu, bound, .. } = self.context;
        if self.objective().is_some_and(|objective| objective <= bound.proves_up_to()) {
            return Some(Stop::Optimal);
        }
        (tabu.moves_per_iteration() == 0 || bound.get() == f64::INFINITY).then_some(Stop::Finished)
    }
}
