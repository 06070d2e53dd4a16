//! The reads of one call: what they share, and what each can claim to have proved.

use qubo_core::{Enumeration, Model, Row, Solution};
use rand::RngExt;
use search_core::{Budget, Observer, Outcome, Stop, conclude, stream};

use crate::kit::Kit;
use crate::methods::entrants;
use crate::recover::Recovery;
use crate::{Method, Solved, race, weighting};

/// A search that ends within this many iterations and has nothing valid was cut short.
const FEW_ITERATIONS: u64 = 200;
/// The terms that all such reads together may visit to find something valid, whatever the budget.
const RESCUE_WORK: f64 = 2e7;

/// How the reads go about a model.
enum Approach<'m> {
    /// It is proved that no assignment is valid.
    Impossible,
    /// Each read draws one of all optimal assignments.
    Optima(Enumeration<'m>, Vec<u32>),
    Recovered(Box<Recovery>),
    Race,
}

pub(crate) struct Reads<'a, 'm> {
    kit: &'a Kit<'m>,
    method: Method,
    approach: Approach<'m>,
    count: usize,
    /// The assignments that were tried for all reads together.
    tried: u64,
}

/// The iterations that it takes to try every assignment, if `method` does so for this model.
pub(crate) fn enumeration_sweeps(model: &Model, method: Method) -> Option<u64> {
    let enumeration = Enumeration::of(model).filter(|_| method == Method::Auto)?;
    Some(enumeration.size() / model.variable_count().max(1) as u64)
}

impl<'a, 'm> Reads<'a, 'm> {
    /// Does the work that `count` reads share.
    pub(crate) fn prepare(kit: &'a Kit<'m>, method: Method, count: usize, budget: &Budget) -> Self {
        let model = kit.model;
        let reads = |approach, tried| Self { kit, method, approach, count, tried };
        if model.rows().iter().any(Row::is_out_of_reach) {
            return reads(Approach::Impossible, 0);
        }
        let is_affordable = |sweeps: &u64| budget.iterations().is_none_or(|limit| *sweeps <= limit);
        if let Some(all) =
            enumeration_sweeps(model, method).filter(is_affordable).and(Enumeration::of(model))
        {
            // If the time is too short for all assignments, a search gets the rest.
            match (all.optima(&budget.part(0.8, None)), all.size()) {
                (Ok(optima), size) if optima.is_empty() => {
                    return reads(Approach::Impossible, size);
                }
                (Ok(optima), size) => return reads(Approach::Optima(all, optima), size),
                (Err(_), _) => {}
            }
        }
        let may_hide_constraints = method == Method::Auto
            && !kit.features.is_constrained
            && !model.has_integers()
            && kit.features.variables > 0;
        let started = budget.elapsed();
        let recovery = may_hide_constraints.then(|| Recovery::of(model, budget)).flatten();
        tracing::info!(found = ?recovery.as_ref().map(|recovery| recovery.found), took = ?(budget.elapsed() - started), "looked for penalties");
        reads(recovery.map_or(Approach::Race, |recovery| Approach::Recovered(recovery.into())), 0)
    }

    /// One read, which is no worse than its start.
    pub(crate) fn read(
        &self,
        start: Option<Vec<bool>>,
        seed: u64,
        budget: &Budget,
        observer: Observer,
    ) -> Solved {
        let (kit, model) = (self.kit, self.kit.model);
        let start = start.map(|bits| model.evaluate(bits));
        let sweeps = self.tried / model.variable_count().max(1) as u64;
        let (outcome, is_complete) = match &self.approach {
            Approach::Impossible => {
                // A short search gives an assignment that breaks little.
                let short = Budget::start().with_iterations(self.rescue_sweeps().min(10));
                let best =
                    race::run(kit, &entrants(Method::Tabu, kit), start, seed, &short, observer)
                        .best;
                (Outcome::new(best, Stop::Finished, sweeps, self.tried), true)
            }
            Approach::Optima(all, optima) => {
                let best =
                    model.evaluate(all.bits(optima[stream(seed, 0).random_range(0..optima.len())]));
                observer(best.energy());
                (Outcome::new(best, Stop::Optimal, sweeps, self.tried), true)
            }
            Approach::Recovered(recovery) => {
                (recovery.search(kit, start, seed, budget, observer), false)
            }
            Approach::Race => {
                let mut outcome =
                    race::run(kit, &entrants(self.method, kit), start, seed, budget, observer);
                if outcome.best.objective().is_none() && outcome.iterations < FEW_ITERATIONS {
                    outcome = outcome.map(|best| self.rescue(best, seed, observer));
                }
                // A race finishes only if the structure leaves one assignment.
                let is_complete = outcome.stop == Stop::Finished;
                (outcome, is_complete)
            }
        };
        let Outcome { best, stop, iterations, evaluations, .. } = outcome;
        let is_valid = best.objective().is_some();
        let (status, stop) =
            conclude(is_valid, is_complete || meets_bound(model, best.bits()), stop);
        let recovered = match &self.approach {
            Approach::Recovered(recovery) => Some(recovery.found),
            _ => None,
        };
        Solved {
            is_impossible: is_complete && !is_valid,
            best,
            status,
            stop,
            iterations,
            evaluations,
            recovered,
        }
    }

    fn rescue_sweeps(&self) -> u64 {
        (RESCUE_WORK / (self.kit.features.terms() * self.count as f64)).clamp(1.0, 100.0) as u64
    }

    /// Looks for a valid assignment where one is easy: a few steps from all zeros, or all ones.
    fn rescue(&self, found: Solution, seed: u64, observer: Observer) -> Solution {
        let (kit, random) = (self.kit, &mut stream(seed, u64::MAX));
        let short = Budget::start().with_iterations(self.rescue_sweeps());
        let mended = kit.can_price().then(|| weighting::search(kit, &short, random, observer).best);
        let mut best =
            mended.into_iter().fold(found, |a, b| std::cmp::min_by(a, b, Solution::rank));
        for bit in [false, true] {
            if best.objective().is_none() {
                let uniform =
                    kit.tabu.improve(vec![bit; kit.features.variables], &short, random, observer);
                best = std::cmp::min_by(best, uniform.best, Solution::rank);
            }
        }
        best
    }
}

/// Whether every negative term counts and no positive one does, so that nothing is lower. This compares
/// no sums, in which a small term could vanish beside a large one.
fn meets_bound(model: &Model, bits: &[bool]) -> bool {
    let is_least = |value: f64, counts: bool| value == 0.0 || counts == (value < 0.0);
    model.linear().iter().zip(bits).all(|(&value, &bit)| is_least(value, bit))
        && model
            .quadratic_terms()
            .all(|(a, b, value)| is_least(value, bits[a.index()] && bits[b.index()]))
}
