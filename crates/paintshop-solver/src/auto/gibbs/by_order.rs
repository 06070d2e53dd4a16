//! Counts the demand by order groups, as windows require.
//!
//! Each car is assigned to one group of its quota whose window covers it, and a group may have more or
//! fewer cars than orders. The weight of a node is the sum of the weights of the groups that could take
//! its car, and a car that changes its color draws its new group in proportion to them. Where many orders
//! can reach a car, that sum makes their quota's penalty milder, as a large demand does without windows.

use std::ops::Range;

use rand::RngExt;
use search_core::Stream;

use super::chain::Chain;
use super::groups::Groups;
use super::sampler::{Energy, PenalizedChain};
use crate::auto::lattice::Node;
use crate::auto::penalty::subgradient;
use crate::auto::state::SearchState;
use crate::auto::windows::Windows;
use crate::tuning::Schedule;

/// A car draws among at most this many groups on each side of the one that would take it in the plan
/// so far, so that a sweep takes time linear in the cars.
const MAX_GROUPS: usize = 40;

/// The groups that a node's car can draw.
struct Candidates {
    groups: Range<u32>,
    /// Whether the windows of all of them cover the car.
    all_cover: bool,
}

pub(super) struct ByOrder<'a> {
    chain: Chain<'a>,
    windows: &'a Windows,
    /// One for each node.
    candidates: Vec<Candidates>,
    groups: Groups,
    /// The group of each car, and the new groups of the cars in the latest proposal.
    group_of: Vec<u32>,
    proposed: Vec<u32>,
}

impl<'a> ByOrder<'a> {
    pub(super) fn new(state: &SearchState<'a>, windows: &'a Windows, random: &mut Stream) -> Self {
        let sizes = windows.groups.items().iter().map(|group| group.orders as i32);
        let mut this = Self {
            chain: Chain::new(state),
            windows,
            candidates: candidates(state, windows),
            groups: Groups::new(sizes, -1e6),
            group_of: Vec::new(),
            proposed: Vec::new(),
        };
        // An order starts at the highest multiplier that the bound has within its window.
        for ((own, node), &multiplier) in
            this.candidates.iter().zip(&state.lattice.nodes).zip(&state.multipliers)
        {
            for group in own.groups.start as usize..own.groups.end as usize {
                if windows.groups.items()[group].covers(node.car as usize) {
                    let penalty = &mut this.groups.all[group].penalty;
                    penalty.multiplier = penalty.multiplier.max(multiplier);
                }
            }
        }
        this.group_of =
            state.path.iter().map(|&node| this.assign(node as usize, random).0).collect();
        this
    }

    /// The weight of each group that a node's car can draw; 0 for one that does not cover it.
    fn weights(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let (all, car) = (self.windows.groups.items(), self.chain.lattice.nodes[node].car as usize);
        let groups = self.candidates[node].groups.clone().map(|group| group as usize);
        groups.map(move |group| {
            (group, if all[group].covers(car) { self.groups.weights[group] } else { 0.0 })
        })
    }

    #[inline]
    fn weight(&self, node: usize) -> f64 {
        let Candidates { groups, all_cover } = &self.candidates[node];
        if *all_cover {
            self.groups.weights[groups.start as usize..groups.end as usize].iter().sum()
        } else {
            self.weights(node).map(|(_, weight)| weight).sum()
        }
    }

    /// Counts one car more (1) or less (−1) in a group.
    #[inline]
    fn count(&mut self, group: u32, car: i32) {
        self.groups.count(group as usize, car);
        self.groups.reweigh(group as usize, car);
    }

    /// Draws a group for the car of this node, and counts it there. Returns that group, and the weight
    /// that the node had.
    #[inline]
    fn assign(&mut self, node: usize, random: &mut Stream) -> (u32, f64) {
        let total = self.weight(node);
        let mut group = self.candidates[node].groups.start;
        if self.candidates[node].groups.len() > 1 {
            let mut left = random.random::<f64>() * total;
            let is_drawn = |&(_, weight): &(usize, f64)| {
                left -= weight;
                left < 0.0
            };
            group = self.weights(node).find(is_drawn).map_or(group, |(drawn, _)| drawn as u32);
        }
        self.count(group, 1);
        (group, total)
    }

    /// Lets each car draw its group anew, so that a surplus and a lack of one quota can cancel.
    fn reassign(&mut self, random: &mut Stream) {
        let of_quota = |quota| &self.groups.all[self.windows.groups.range(quota)];
        let is_unmet = |quota| of_quota(quota).iter().any(|group| group.penalty.surplus != 0);
        let unmet: Vec<bool> = (0..self.chain.problem.demand.len()).map(is_unmet).collect();
        for car in 0..self.group_of.len() {
            let node = self.chain.path[car];
            if self.candidates[node as usize].groups.len() > 1 && unmet[self.chain.quota(node)] {
                self.count(self.group_of[car], -1);
                self.group_of[car] = self.assign(node as usize, random).0;
            }
        }
        self.chain.keep_if_best(self.groups.violation);
    }
}

/// The candidates of each node.
fn candidates(state: &SearchState, windows: &Windows) -> Vec<Candidates> {
    let quotas = 0..state.problem.demand.len();
    let is_nested: Vec<bool> = quotas.clone().map(|quota| windows.is_nested(quota)).collect();
    // For each quota, the group that takes its next car in the best plan, and the cars that it has taken.
    let mut next: Vec<(usize, u32)> =
        quotas.map(|quota| (windows.groups.range(quota).start, 0)).collect();
    let of_node = |node: &Node| {
        let (quota, car) = (node.quota as usize, node.car as usize);
        let mut groups = windows.groups_at(quota, car);
        if !is_nested[quota]
            && let Some(best) = &state.best.solution
        {
            let (group, taken) = &mut next[quota];
            let middle = (*group).clamp(groups.start, groups.end - 1);
            groups.start = groups.start.max(middle.saturating_sub(MAX_GROUPS));
            groups.end = groups.end.min(middle + MAX_GROUPS);
            *taken += u32::from(best.colors()[car].index() == node.color as usize);
            if windows.groups.items().get(*group).is_some_and(|own| own.orders == *taken) {
                (*group, *taken) = (*group + 1, 0);
            }
        }
        Candidates { groups: groups.start as u32..groups.end as u32, all_cover: !is_nested[quota] }
    };
    state.lattice.nodes.iter().map(of_node).collect()
}

impl<'a> PenalizedChain<'a> for ByOrder<'a> {
    fn chain(&self) -> &Chain<'a> {
        &self.chain
    }

    #[inline]
    fn before_draw(&mut self, cars: Range<usize>) {
        let lattice = self.chain.lattice;
        for node in lattice.of(cars.start).start..lattice.of(cars.end - 1).end {
            self.chain.node_factors[node] = self.weight(node);
        }
        for car in cars {
            // The car's own group already counts it.
            let group = self.group_of[car] as usize;
            self.chain.node_factors[self.chain.path[car] as usize] +=
                self.groups.weights[group] * (self.groups.all[group].stay_factor - 1.0);
        }
    }

    #[inline]
    fn propose(
        &mut self,
        first: usize,
        nodes: &[u32],
        added_cost: i64,
        random: &mut Stream,
    ) -> Energy {
        let [mut drawn, mut actual] = [self.chain.beta * added_cost as f64; 2];
        self.proposed.clear();
        // An energy is the negative logarithm of a weight. The actual weights follow car by car.
        for (car, &new) in (first..).zip(nodes) {
            let (old, new) = (self.chain.path[car] as usize, new as usize);
            self.count(self.group_of[car], -1);
            let left = self.weight(old);
            let (group, joined) = self.assign(new, random);
            self.proposed.push(group);
            drawn += (self.chain.node_factors[old] / self.chain.node_factors[new]).ln();
            actual += (left / joined).ln();
        }
        Energy { drawn, actual }
    }

    fn accept(&mut self, first: usize, nodes: &[u32], added_cost: i64) {
        self.chain.path[first..first + nodes.len()].copy_from_slice(nodes);
        self.group_of[first..first + nodes.len()].copy_from_slice(&self.proposed);
        self.chain.cost += added_cost;
        self.chain.keep_if_best(self.groups.violation);
    }

    fn reject(&mut self, first: usize) {
        for at in (0..self.proposed.len()).rev() {
            self.count(self.proposed[at], -1);
            self.count(self.group_of[first + at], 1);
        }
    }

    fn set_stage(&mut self, schedule: &Schedule, progress: f64, beta: f64) {
        self.groups.set_stage(schedule, progress, beta / self.chain.beta);
        self.chain.beta = beta;
    }

    fn move_multipliers(&mut self, schedule: &Schedule, random: &mut Stream) {
        let problem = self.chain.problem;
        let groups_of = |quota| self.windows.groups.range(quota);
        for quotas in problem.instance.models().map(|model| problem.instance.quotas_of(model)) {
            for quota in quotas.clone() {
                // A surplus moves among a quota's groups, so all of their multipliers take a share of it.
                let groups = &mut self.groups.all[groups_of(quota)];
                let total = subgradient(groups.iter().map(|group| group.penalty.surplus).sum());
                let shared = problem.tuning.shared_multiplier_step * f64::from(total)
                    / (groups.len() as f64).sqrt();
                for penalty in groups.iter_mut().map(|group| &mut group.penalty) {
                    let own = schedule.multiplier_step * f64::from(subgradient(penalty.surplus));
                    penalty.multiplier += own + shared;
                }
            }
            self.groups
                .update_weights(groups_of(quotas.start).start..groups_of(quotas.end - 1).end);
        }
        self.reassign(random);
    }

    fn meets_demand(&self) -> bool {
        self.groups.violation == 0
    }
}
