//! Section 4.2: the framework for a flow shop.

use rand::RngExt;
use search_core::{Budget, Outcome, Stream};

use super::cluster::k_means;
use super::{Hybrid, MIN_SWEEPS_TO_TUNE, spectral};
use crate::found::Found;
use crate::problem::{FlowShop, Inserter, Square};

/// Up to this many clusters, every order of them is tried, as by Goh et al.
const MAX_ENUMERATED: usize = 7;
/// Refinement ends after this many passes over the jobs without a gain, or when it has looked at this many
/// processing times, which takes a second or two.
const IDLE_PASSES: usize = 50;
const MAX_REFINING_STEPS: usize = 500_000_000;

impl Hybrid<'_> {
    pub(crate) fn solve_flow_shop(&self, shop: &FlowShop, budget: &Budget) -> Outcome<Found> {
        let (size, most) = (shop.job_count(), self.settings.cluster_size);
        let budget = &self.with_default_work(size, 1.0, budget);
        let points = spectral::embed(
            size,
            |before, after| shop.distance(before, after),
            size.div_ceil(most),
        );
        let clusters = k_means(&points, most, &budget.part(0.1, None));
        let part = budget.part(if self.settings.refine { 0.6 } else { 0.9 }, budget.iterations());
        let mut blocks = self.in_parallel(clusters.len(), &part, |number, budget, random| {
            self.order_jobs(shop, &clusters[number], budget, random)
        });
        let makespan = |blocks: &[Vec<usize>]| shop.makespan(&blocks.concat());
        if blocks.len() <= MAX_ENUMERATED {
            blocks = crate::enumerate::best_order(blocks, makespan, budget).best;
        } else {
            move_blocks(&mut blocks, makespan, budget);
        }
        let mut order = blocks.concat();
        if self.settings.refine {
            let refined =
                |_, _: &Budget, random: &mut Stream| reinsert(shop, order.clone(), budget, random);
            order = self.in_parallel(1, budget, refined).remove(0);
        }
        self.outcome(Found { order, clusters }, budget)
    }

    /// Solves a cluster as a round trip, and starts that at the job which gives the shortest makespan.
    fn order_jobs(
        &self,
        shop: &FlowShop,
        jobs: &[usize],
        budget: &Budget,
        random: &mut Stream,
    ) -> Vec<usize> {
        let distances = Square::from_fn(jobs.len(), |from, to| {
            if from == to { 0.0 } else { shop.distance(jobs[from], jobs[to]) }
        });
        let best_rotation = |trip: &[usize]| {
            let rotated = |start: usize| {
                let order: Vec<usize> =
                    trip[start..].iter().chain(&trip[..start]).map(|&at| jobs[at]).collect();
                (shop.makespan(&order), order)
            };
            (0..trip.len()).map(rotated).min().unwrap_or_default()
        };
        let trip = self.solve_piece(
            &distances,
            |trip| best_rotation(trip).0 as f64,
            MIN_SWEEPS_TO_TUNE,
            budget,
            random,
        );
        best_rotation(&trip).1
    }
}

/// Our refinement, which uses no QUBO: a random job goes to the best other place, by the true
/// makespan, unless that is worse. Level moves are made too, since most moves are level.
fn reinsert(
    shop: &FlowShop,
    mut order: Vec<usize>,
    budget: &Budget,
    random: &mut Stream,
) -> Vec<usize> {
    let (size, mut inserter, mut idle) = (order.len(), Inserter::default(), 0);
    for _ in 0..(MAX_REFINING_STEPS / shop.times.len()).max(size) {
        if idle > IDLE_PASSES * size || budget.halted().is_some() {
            break;
        }
        let own = random.random_range(0..size);
        idle = if inserter.reinsert(shop, &mut order, own, 0, random) < 0 { 0 } else { idle + 1 };
    }
    order
}

/// Moves one block to another place for as long as that shortens the makespan.
fn move_blocks(
    blocks: &mut Vec<Vec<usize>>,
    makespan: impl Fn(&[Vec<usize>]) -> i64,
    budget: &Budget,
) {
    let (count, mut least, mut before) = (blocks.len(), makespan(blocks), i64::MAX);
    while least < before {
        before = least;
        // Only near places, so that a pass over many blocks stays short.
        let moves = (0..count).flat_map(|from| {
            (from.saturating_sub(20)..count.min(from + 21)).map(move |to| (from, to))
        });
        for (from, to) in moves.take_while(|_| budget.halted().is_none()) {
            let block = blocks.remove(from);
            blocks.insert(to, block);
            match makespan(blocks) {
                shorter if shorter < least => least = shorter,
                _ => {
                    let block = blocks.remove(to);
                    blocks.insert(from, block);
                }
            }
        }
    }
}
