//! Section 4.2: the framework for a flow shop.

use search_core::{Budget, Outcome, Stream};

use super::cluster::k_means;
use super::{Hybrid, MIN_SWEEPS_TO_TUNE, spectral};
use crate::found::Found;
use crate::problem::{FlowShop, Insertions, Square};

/// Up to this many clusters, every order of them is tried, as by Goh et al.
const MAX_ENUMERATED: usize = 7;
/// Refinement ends after this many passes over the jobs without a gain, or when it has looked at this many
/// processing times, which takes a second or two.
const IDLE_PASSES: usize = 50;
const MAX_REFINING_STEPS: usize = 500_000_000;
/// A block moves at most this many places, so that a pass over many blocks stays short.
const MAX_BLOCK_SHIFT: usize = 20;

impl Hybrid<'_> {
    pub(crate) fn solve_flow_shop(&self, shop: &FlowShop, budget: &Budget) -> Outcome<Found> {
        let size = shop.job_count();
        let most = self.settings.cluster_size;
        let budget = &self.with_default_work(size, 1.0, budget);
        // Cluster the jobs, and order each cluster's jobs as a block.
        let points = spectral::embed(size, |a, b| shop.distance(a, b), size.div_ceil(most));
        let clusters = k_means(&points, most, &budget.part(0.1, None));
        let part = budget.part(if self.settings.refine { 0.6 } else { 0.9 }, budget.iterations());
        let mut blocks = self.in_parallel(clusters.len(), &part, |number, budget, random| {
            self.order_jobs(shop, &clusters[number], budget, random)
        });
        // Order the blocks, and then refine job by job.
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
        let distances = Square::of_distances(jobs.len(), |a, b| shop.distance(jobs[a], jobs[b]));
        let best_rotation = |subtour: &[usize]| {
            let rotated = |start: usize| {
                let order: Vec<usize> =
                    subtour[start..].iter().chain(&subtour[..start]).map(|&at| jobs[at]).collect();
                (shop.makespan(&order), order)
            };
            (0..subtour.len()).map(rotated).min().unwrap_or_default()
        };
        let makespan = |subtour: &[usize]| best_rotation(subtour).0 as f64;
        let subtour =
            self.solve_subproblem(&distances, makespan, MIN_SWEEPS_TO_TUNE, budget, random);
        best_rotation(&subtour).1
    }
}

/// Our refinement, which uses no QUBO: a random job goes to the best other place, by the true
/// makespan, unless that is worse. Plateau moves are made too, since most moves keep the makespan.
fn reinsert(
    shop: &FlowShop,
    order: Vec<usize>,
    budget: &Budget,
    random: &mut Stream,
) -> Vec<usize> {
    let size = order.len();
    let mut moves = Insertions::new(shop, order);
    let mut idle = 0;
    for _ in 0..(MAX_REFINING_STEPS / shop.times.len()).max(size) {
        if idle > IDLE_PASSES * size || budget.halted().is_some() {
            break;
        }
        idle = if moves.reinsert(0, random) < 0 { 0 } else { idle + 1 };
    }
    moves.order
}

/// Moves one block to another place for as long as that shortens the makespan.
fn move_blocks(
    blocks: &mut Vec<Vec<usize>>,
    makespan: impl Fn(&[Vec<usize>]) -> i64,
    budget: &Budget,
) {
    let count = blocks.len();
    let mut least = makespan(blocks);
    let mut before = i64::MAX;
    while least < before {
        before = least;
        let near = |from: usize| {
            from.saturating_sub(MAX_BLOCK_SHIFT)..count.min(from + MAX_BLOCK_SHIFT + 1)
        };
        let moves = (0..count).flat_map(|from| near(from).map(move |to| (from, to)));
        for (from, to) in moves.take_while(|_| budget.halted().is_none()) {
            let block = blocks.remove(from);
            blocks.insert(to, block);
            let moved = makespan(blocks);
            if moved >= least {
                let block = blocks.remove(to);
                blocks.insert(from, block);
            }
            least = least.min(moved);
        }
    }
}
