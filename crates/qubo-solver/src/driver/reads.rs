//! Runs the reads of one call. As in dimod, a *read* is one independent solve of the model. The reads
//! share their presolve, which may already prove the answer.

use qubo_core::internal::Enumeration;
use qubo_core::{Budget, Model, Observer, Outcome, Row, Solution, Stop, stream};
use rand::RngExt;
use search_core::internal::conclude;

use super::methods::heuristics;
use super::portfolio;
use crate::presolve::Recovery;
use crate::searches::shared::SearchContext;
use crate::searches::weighting;
use crate::{Method, Solved};

/// A search that ends within this many iterations and has nothing valid was cut short.
const FEW_ITERATIONS: u64 = 200;
/// How many terms the fallback searches of all such reads may visit, even if the budget has ended.
const FALLBACK_WORK: f64 = 2e7;
/// The share of the time that enumeration may take. If that is too short, a search gets the rest.
const ENUMERATION_SHARE: f64 = 0.8;

/// How the reads solve a model, as presolve has decided.
enum Approach<'m> {
    /// It is proved that no assignment is valid.
    Impossible,
    /// Each read draws one of all optimal assignments.
    Optima(Enumeration<'m>, Vec<u32>),
    /// The model holds constraints as penalties, and is searched with their help.
    Recovered(Box<Recovery>),
    /// The model is searched as it is.
    Portfolio,
}

pub(crate) struct Reads<'a> {
    context: &'a SearchContext<'a>,
    method: Method,
    approach: Approach<'a>,
    count: usize,
    /// The assignments that were tried for all reads together.
    tried: u64,
}

/// The iterations that it takes to try every assignment, if `method` does so for this model.
pub(crate) fn enumeration_sweeps(model: &Model, method: Method) -> Option<u64> {
    let sweeps = Enumeration::of(model)?.size() / model.variable_count().max(1) as u64;
    (method == Method::Auto).then_some(sweeps)
}

impl<'a> Reads<'a> {
    /// Does the work that `count` reads share.
    pub(crate) fn new(
        context: &'a SearchContext,
        method: Method,
        count: usize,
        budget: &Budget,
    ) -> Self {
        let model = context.model;
        let reads = |approach, tried| Self { context, method, approach, count, tried };
        if model.rows().iter().any(Row::is_out_of_reach) {
            return reads(Approach::Impossible, 0);
        }
        if let Some(sweeps) = enumeration_sweeps(model, method)
            && budget.iterations().is_none_or(|limit| sweeps <= limit)
            && let Some(all) = Enumeration::of(model)
            && let Ok(optima) = all.optima(&budget.part(ENUMERATION_SHARE, None))
        {
            let tried = all.size();
            let found = if optima.is_empty() {
                Approach::Impossible
            } else {
                Approach::Optima(all, optima)
            };
            return reads(found, tried);
        }
        let may_hide_constraints = method == Method::Auto
            && !context.features.is_constrained
            && !model.has_integers()
            && context.features.variables > 0;
        let started = budget.elapsed();
        let recovery = if may_hide_constraints { Recovery::of(model, budget) } else { None };
        tracing::info!(found = ?recovery.as_ref().map(|recovery| recovery.found), took = ?(budget.elapsed() - started), "looked for penalties");
        reads(recovery.map_or(Approach::Portfolio, |found| Approach::Recovered(found.into())), 0)
    }

    /// Runs one read, whose result is no worse than its start.
    pub(crate) fn read(
        &self,
        start: Option<Vec<bool>>,
        seed: u64,
        budget: &Budget,
        observer: Observer,
    ) -> Solved {
        let context = self.context;
        let model = context.model;
        let start = start.map(|bits| model.evaluate(bits));
        let sweeps = self.tried / model.variable_count().max(1) as u64;
        let search = |method, start, budget: &Budget| {
            portfolio::run(context, &heuristics(method, context), start, seed, budget, observer)
        };
        let mut recovered = None;
        let outcome = match &self.approach {
            Approach::Impossible => {
                // A short search gives an assignment with few violations.
                let short = Budget::start().with_iterations(self.fallback_sweeps().min(10));
                let best = search(Method::Tabu, start, &short).best;
                Outcome::new(best, Stop::Finished, sweeps, self.tried)
            }
            Approach::Optima(all, optima) => {
                let drawn = optima[stream(seed, 0).random_range(0..optima.len())];
                let best = model.evaluate(all.bits(drawn));
                observer(best.energy());
                Outcome::new(best, Stop::Optimal, sweeps, self.tried)
            }
            Approach::Recovered(recovery) => {
                recovered = Some(recovery.found);
                recovery.search(context, start, seed, budget, observer)
            }
            Approach::Portfolio => {
                let mut outcome = search(self.method, start, budget);
                if outcome.best.objective().is_none() && outcome.iterations < FEW_ITERATIONS {
                    outcome.best = self.fallback(outcome.best, seed, observer);
                }
                outcome
            }
        };
        let Outcome { best, stop, iterations, evaluations, .. } = outcome;
        // A portfolio finishes only if the structure leaves one assignment. A search on recovered
        // constraints ends with its budget. So either of these stops is a proof.
        let is_complete = matches!(stop, Stop::Finished | Stop::Optimal);
        let is_valid = best.objective().is_some();
        let is_proved = is_complete || meets_bound(model, best.bits());
        let (status, stop) = conclude(is_valid, is_proved, stop);
        let is_impossible = is_complete && !is_valid;
        Solved { best, status, is_impossible, stop, iterations, evaluations, recovered }
    }

    fn fallback_sweeps(&self) -> u64 {
        let terms = self.context.features.terms() * self.count as f64;
        (FALLBACK_WORK / terms).clamp(1.0, 100.0) as u64
    }

    /// Looks for a valid assignment where one is easy: a few steps from all zeros, or all ones.
    fn fallback(&self, mut best: Solution, seed: u64, observer: Observer) -> Solution {
        let random = &mut stream(seed, u64::MAX);
        let short = Budget::start().with_iterations(self.fallback_sweeps());
        if self.context.can_relax() {
            let repaired = weighting::search(self.context, &short, random, observer);
            best = std::cmp::min_by(best, repaired.best, Solution::rank);
        }
        for bit in [false, true] {
            if best.objective().is_none() {
                let start = vec![bit; self.context.features.variables];
                let improved = self.context.tabu.improve(start, &short, random, observer);
                best = std::cmp::min_by(best, improved.best, Solution::rank);
            }
        }
        best
    }
}

/// Whether every negative term counts and no positive one does, so that nothing is lower. This compares
/// no sums, in which a small term could vanish beside a large one.
fn meets_bound(model: &Model, bits: &[bool]) -> bool {
    let is_least = |value: f64, counts: bool| value == 0.0 || counts == (value < 0.0);
    let mut products = model.quadratic_terms();
    model.linear().iter().zip(bits).all(|(&value, &bit)| is_least(value, bit))
        && products.all(|(a, b, value)| is_least(value, bits[a.index()] && bits[b.index()]))
}
