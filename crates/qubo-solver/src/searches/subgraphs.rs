//! A population search on sparse lattices, whose every step is [exact on a subgraph](super::shared::recombine).
//!
//! A short anneal leaves each of sixteen replicas right in most places, and wrong in different ones. Each in
//! turn is recombined with half of the others, until they are all equally good. That *generation* gives one
//! elite solution, and the best so far is then recombined with the latest elites. The sizes are ours.

use std::collections::VecDeque;

use qubo_core::{Budget, Outcome, Stream};
use rand::seq::IndexedRandom;
use search_core::internal::{Heuristic, Incumbent, Rank, Task};

use super::anneal::independent_anneals;
use super::shared::{Found, NOISE, SearchContext, SolveState, can_recombine, recombine};

/// A generation's anneal has at most this share of what is left of the budget.
const ANNEAL_SHARE: f64 = 0.4;
/// Within that it has this many sweeps, or this share of those that are left if that is more.
const SWEEPS: u64 = 1000;
const SWEEP_SHARE: f64 = 0.05;
/// How many other replicas each is recombined with.
const PARTNERS: usize = 8;
/// The most passes in which each replica is recombined.
const PASSES: usize = 6;
/// A solve with fewer sweeps than this has no room for a generation.
const LEAST_SWEEPS: f64 = 5000.0;
/// How many elites are kept.
const ELITES: usize = 12;

pub(crate) struct Subgraphs;

impl Heuristic<SolveState<'_>> for Subgraphs {
    fn suits(&self, solve: &SolveState) -> bool {
        can_recombine(solve.context)
            && solve.context.is_for_replicas_alone()
            && solve.sweeps >= LEAST_SWEEPS
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let context = solve.context;
        let mut elites: VecDeque<Vec<bool>> = solve.resumed(last).into_iter().collect();
        let mut best = Incumbent::new(None, solve.observer);
        let mut sweeps = 0;
        let stop = loop {
            if let Some(stop) = budget.exhausted(sweeps, best.objective()) {
                break stop;
            }
            let rest = budget.part_of_rest(1.0, sweeps);
            let Outcome { best: elite, iterations, .. } = generation(context, &rest, random);
            sweeps += iterations.max(1);
            let mut bits = best.solution.clone().unwrap_or_else(|| elite.clone());
            elites.push_front(elite);
            elites.truncate(ELITES);
            if elites.len() > 1 && budget.halted().is_none() {
                let others: Vec<&[bool]> = elites.iter().map(Vec::as_slice).collect();
                sweeps += recombine(context, &mut bits, &others, random);
                sweeps += recombine(context, &mut bits, &[], random);
            }
            best.offer_or_tie(Rank::of(context.model.objective(&bits)), |best| *best = Some(bits));
        };
        let best = best.solution.map(|bits| context.model.evaluate(bits));
        Outcome::new(best, stop, sweeps, sweeps * context.features.variables as u64)
    }
}

fn generation(context: &SearchContext, budget: &Budget, random: &mut Stream) -> Outcome<Vec<bool>> {
    let part = budget.part_of_rest(ANNEAL_SHARE, 0);
    let most = SWEEPS.max((SWEEP_SHARE * context.features.sweeps_in(budget)) as u64);
    let part = part.share(0, 1, most);
    let mut outcome = independent_anneals(context, &part, random);
    let mut pool: VecDeque<(f64, Vec<bool>)> =
        outcome.best.drain(..).map(|bits| (context.model.objective(&bits), bits)).collect();
    for _ in 0..PASSES * pool.len() {
        let are_equal =
            pool.iter().all(|own| (own.0 - pool[0].0).abs() <= NOISE * context.features.scale);
        if are_equal || budget.exhausted(outcome.iterations, None).is_some() {
            break;
        }
        let (_, mut bits) = pool.pop_front().expect("there are sixteen");
        let others = pool.make_contiguous().sample(random, PARTNERS);
        let others: Vec<&[bool]> = others.map(|own| own.1.as_slice()).collect();
        outcome.iterations += recombine(context, &mut bits, &others, random);
        pool.push_back((context.model.objective(&bits), bits));
    }
    let best = pool.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    outcome.map(|_| best.expect("there are sixteen").1)
}
