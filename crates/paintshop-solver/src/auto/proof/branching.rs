//! Chooses the decision by which a branch is split in two.
//!
//! Inside a block, many orders of the colors cost the same, so fixing one car's color settles
//! little. It is better to branch on whether the block uses the color at all, and first where that
//! affects the most cars. If the relaxation's paths take a decision in a share f of cases, its
//! *fractionality* is f · (1 − f), and the most fractional decision is preferred.

use super::ascent::Ascent;
use super::relaxation::Relaxation;
use crate::auto::lattice::Node;

/// What a tree branches on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BranchingRule {
    /// The colors of whole blocks where it can. This closes branches soonest.
    BlockColors,
    /// Single cars only. Where blocks are short, this comes upon plans sooner.
    Cars,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Split {
    /// A block uses a color, or does not.
    BlockColor(u32),
    /// A car takes a color, or does not.
    Node(Node),
}

/// The best decision about the `kept` nodes of an ascent's lattice; none if no car has a choice.
/// The pairs in `used` are settled already.
pub(super) fn choose(
    rule: BranchingRule,
    ascent: &Ascent,
    used: &[u32],
    kept: &[usize],
) -> Option<Split> {
    let Ascent { relaxation: Relaxation { problem, pairs, lattice, .. }, primal, .. } = ascent;
    let fractionality = |share: f32| share * (1.0 - share);
    let demand = |quota: u32| problem.demand[quota as usize] as f32;

    // Among single cars, either branch settles most in a small quota.
    let by_car = kept.chunk_by(|&a, &b| lattice.nodes[a].car == lattice.nodes[b].car);
    let nodes = by_car.filter(|choices| choices.len() > 1).flatten().map(|&index| {
        let node = lattice.nodes[index];
        (fractionality(primal.node(index)) / demand(node.quota), Split::Node(node))
    });
    let best_node = nodes.max_by(|a, b| a.0.total_cmp(&b.0))?;
    if rule == BranchingRule::Cars {
        return Some(best_node.1);
    }

    let mut capacities = pairs.capacities(kept.iter().map(|&node| lattice.nodes[node]));
    used.iter().for_each(|&pair| capacities[pair as usize] = 0);
    let open = (0..pairs.all.len()).filter(|&pair| capacities[pair] > 1).map(|pair| {
        // The third power is ours: it closed branches soonest on days with batches.
        let affected = (capacities[pair] as f32).min(demand(pairs.all[pair].quota));
        (fractionality(primal.pair(pair)) * affected.powi(3), Split::BlockColor(pair as u32))
    });
    open.chain([best_node]).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, split)| split)
}
