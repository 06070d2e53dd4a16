//! The *pairs* of a block and a color that its cars can take. The bound counts and branches on them.

use std::ops::Range;

use super::count_limits::CountLimits;
use crate::auto::blocks::Block;
use crate::auto::lattice::{Lattice, Node};
use crate::auto::problem::Problem;

/// Stands for the pair of a car that never had a choice.
pub(super) const NO_PAIR: u32 = u32::MAX;

/// One color in one block.
#[derive(Clone, Debug)]
pub(super) struct BlockColor {
    pub(super) cars: Range<usize>,
    pub(super) quota: u32,
    pub(super) color: u32,
}

/// The pairs of a whole lattice. They stay the same in every lattice that is cut from it.
pub(super) struct BlockColors {
    pub(super) all: Vec<BlockColor>,
    /// The pair of each node of the whole lattice.
    of_node: Vec<u32>,
    /// For each gap between cars, and for both ends of the line, whether a block ends there.
    pub(super) is_edge: Vec<bool>,
    /// For each quota, the cars that it needs in its pairs.
    demand: Vec<i32>,
    /// Like the pairs, they are the same in every lattice.
    pub(super) count_limits: CountLimits,
}

impl BlockColors {
    pub(super) fn new(problem: &Problem, whole: &Lattice, blocks: &[Block]) -> Self {
        let (mut all, mut of_node) = (Vec::new(), Vec::with_capacity(whole.nodes.len()));
        let mut is_edge = vec![true; problem.cars + 1];
        for block in blocks.iter().cloned() {
            is_edge[block.cars.start + 1..block.cars.end].fill(false);
            if block.model.is_none() {
                of_node.extend(block.cars.map(|_| NO_PAIR));
                continue;
            }
            // All cars of a block have the same colors, in the same order.
            let first = all.len() as u32;
            for &Node { quota, color, .. } in &whole.nodes[whole.of(block.cars.start)] {
                all.push(BlockColor { cars: block.cars.clone(), quota, color });
            }
            of_node.extend(block.cars.flat_map(|_| first..all.len() as u32));
        }
        Self {
            all,
            of_node,
            is_edge,
            demand: whole.remaining.clone(),
            count_limits: CountLimits::new(problem, whole),
        }
    }

    #[inline]
    pub(super) fn of(&self, node: &Node) -> u32 {
        self.of_node[node.origin as usize]
    }

    /// For each pair, how many of its cars can still take its color.
    pub(super) fn capacities(&self, nodes: impl Iterator<Item = Node>) -> Vec<u32> {
        let mut capacities = vec![0; self.all.len()];
        for node in nodes {
            if let Some(capacity) = capacities.get_mut(self.of(&node) as usize) {
                *capacity += 1;
            }
        }
        capacities
    }

    /// For each quota, the fewest blocks that can hold it, if they must include the pairs `used`:
    /// those, and then those of the highest capacity. It is 0 where no block can hold two of its cars, since the
    /// count of blocks then says no more than the demand.
    pub(super) fn fewest_blocks(&self, lattice: &Lattice, used: &[u32]) -> Vec<i32> {
        let mut capacities = self.capacities(lattice.nodes.iter().copied());
        let (mut missing, mut fewest) = (self.demand.clone(), vec![0; self.demand.len()]);
        let mut take = |pair: usize, cars: u32, is_forced: bool| {
            let quota = self.all[pair].quota as usize;
            if is_forced || missing[quota] > 0 {
                missing[quota] -= cars as i32;
                fewest[quota] += 1;
            }
        };
        for &pair in used {
            take(pair as usize, std::mem::take(&mut capacities[pair as usize]), true);
        }
        let mut large: Vec<usize> = (0..self.all.len()).filter(|&c| capacities[c] > 1).collect();
        large.sort_unstable_by_key(|&pair| std::cmp::Reverse(capacities[pair]));
        large.into_iter().for_each(|pair| take(pair, capacities[pair], false));
        // Each car that is still missing needs a block of its own.
        let with_singles =
            |(blocks, cars): (i32, i32)| if blocks == 0 { 0 } else { blocks + cars.max(0) };
        fewest.into_iter().zip(missing).map(with_singles).collect()
    }
}
