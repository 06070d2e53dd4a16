//! The constraints that the Lagrangian bound dualizes, and the costs that their multipliers add to a path.
//!
//! Each constraint t says that a plan has exactly, or at least, needed(t) of something. Give it a
//! multiplier λ(t), which may not be positive unless the count is exact. Then no plan costs less than
//! the minimum over all paths of
//!
//! cost + Σ λ(t) · (count(t) − needed(t))
//!
//! This is Lagrangian relaxation (Fisher 1981, doi:10.1287/mnsc.27.1.1). The constraints come in
//! families. A new [`Family`] says what it needs, what it charges and what a path counts, in the three
//! matches below.

use std::ops::Range;

use strum::{EnumCount, VariantArray};

use super::block_colors::{BlockColors, NO_PAIR};
use crate::auto::lattice::{Lattice, Node};
use crate::auto::problem::{NO_COLOR, Problem};

/// A family of constraints. A *segment* is the part of a run that lies in one block.
#[derive(Clone, Copy, VariantArray, EnumCount)]
pub(super) enum Family {
    /// Each quota has exactly its demand in cars. These are the only equalities.
    Demand,
    /// Each color has at least so many runs.
    Runs,
    /// Under windows, a quota has at least so many cars before or after a place.
    CountLimits,
    /// Each quota has at least so many segments.
    Segments,
    /// A block has a segment of each color that branching has chosen for it. Only this family grows
    /// from branch to branch, so it comes last.
    UsedPairs,
}

/// Where each family lies in a list that has one value for each constraint.
#[derive(Clone, Default)]
pub(super) struct Families([Range<usize>; Family::COUNT]);

impl Families {
    #[inline]
    pub(super) fn of(&self, family: Family) -> Range<usize> {
        self.0[family as usize].clone()
    }
}

/// What the multipliers add to the cost of a path, in fixed point.
#[derive(Default)]
pub(super) struct ReducedCosts {
    /// For a car, by its quota.
    pub(super) car: Vec<i64>,
    /// With windows, the same by its section between count limits; else empty.
    pub(super) section: Vec<i64>,
    /// For a run, by its color.
    pub(super) run: Vec<i64>,
    /// For a segment, by its [kind](DualizedConstraints::segment_kinds).
    pub(super) segment: Vec<i64>,
}

/// The constraints of one lattice.
pub(super) struct DualizedConstraints<'a> {
    pairs: &'a BlockColors,
    pub(super) families: Families,
    pub(super) needed: Vec<i32>,
    /// For each node, the kind of a segment that begins there: its quota, or after the quotas its index
    /// among the used pairs. For a car that never had a choice, it is one past those.
    pub(super) segment_kinds: Vec<u32>,
    /// The quota of each kind but the last.
    quota_of_kind: Vec<usize>,
}

impl<'a> DualizedConstraints<'a> {
    /// `least_runs` has the runs that each color needs, and `used` the pairs that need a segment.
    pub(super) fn new(
        problem: &Problem,
        pairs: &'a BlockColors,
        lattice: &Lattice,
        least_runs: &[i32],
        used: &[u32],
    ) -> Self {
        let (mut families, mut needed) = (Families::default(), Vec::new());
        for &family in Family::VARIANTS {
            let start = needed.len();
            match family {
                Family::Demand => needed.extend(&problem.demand),
                Family::Runs => needed.extend(least_runs),
                Family::CountLimits => {
                    needed.extend(pairs.count_limits.all().iter().map(|limit| limit.cars))
                }
                Family::Segments => needed.extend(pairs.fewest_blocks(lattice, used)),
                Family::UsedPairs => needed.extend(used.iter().map(|_| 1)),
            }
            families.0[family as usize] = start..needed.len();
        }
        let quotas = problem.demand.len();
        let mut kinds: Vec<u32> = pairs.all.iter().map(|pair| pair.quota).collect();
        used.iter().zip(quotas as u32..).for_each(|(&pair, kind)| kinds[pair as usize] = kind);
        let kind = |node| match pairs.of(node) {
            NO_PAIR => (quotas + used.len()) as u32,
            pair => kinds[pair as usize],
        };
        let segment_kinds = lattice.nodes.iter().map(kind).collect();
        let used_quotas = used.iter().map(|&pair| pairs.all[pair as usize].quota as usize);
        let quota_of_kind = (0..quotas).chain(used_quotas).collect();
        Self { pairs, families, needed, segment_kinds, quota_of_kind }
    }

    /// The first constraint that has only a least count, as all after it do.
    pub(super) fn first_inequality(&self) -> usize {
        self.families.of(Family::Demand).end
    }

    /// Writes the reduced costs for multipliers in fixed point. Returns −Σ λ · needed.
    pub(super) fn charge(&self, multipliers: &[i64], costs: &mut ReducedCosts) -> i64 {
        for &family in Family::VARIANTS {
            let own = &multipliers[self.families.of(family)];
            match family {
                Family::Demand => own.clone_into(&mut costs.car),
                Family::Runs => own.clone_into(&mut costs.run),
                Family::CountLimits => {
                    self.pairs.count_limits.costs(&costs.car, own, &mut costs.section)
                }
                Family::Segments => own.clone_into(&mut costs.segment),
                Family::UsedPairs => {
                    // A segment of a used pair is also a segment of its quota.
                    let used_quotas = &self.quota_of_kind[costs.segment.len()..];
                    for (multiplier, &quota) in own.iter().zip(used_quotas) {
                        costs.segment.push(multiplier + costs.segment[quota]);
                    }
                }
            }
        }
        // A segment of cars that never had a choice is free.
        costs.segment.push(0);
        -multipliers
            .iter()
            .zip(&self.needed)
            .map(|(own, &needed)| own * i64::from(needed))
            .sum::<i64>()
    }

    /// Writes what `path` counts in each constraint, and the node that begins each of its `segments`.
    pub(super) fn count(
        &self,
        nodes: &[Node],
        path: &[u32],
        counts: &mut [i32],
        segments: &mut Vec<u32>,
    ) {
        let node = |index: &u32| &nodes[*index as usize];
        let mut color = NO_COLOR;
        segments.clear();
        counts.fill(0);
        // The demand is counted on the way, since a pass over all cars is most of this work.
        let cars = &mut counts[self.families.of(Family::Demand)];
        for (index, &is_edge) in path.iter().zip(&self.pairs.is_edge) {
            let own = node(index);
            cars[own.quota as usize] += 1;
            if is_edge || own.color != color {
                segments.push(*index);
                color = own.color;
            }
        }
        let quotas = cars.len();
        let kinds = segments.iter().map(|&index| self.segment_kinds[index as usize] as usize);
        for &family in Family::VARIANTS {
            let own = &mut counts[self.families.of(family)];
            match family {
                Family::Demand => {}
                _ if own.is_empty() => {}
                Family::Runs => {
                    let mut before = NO_COLOR;
                    for color in segments.iter().map(|index| node(index).color) {
                        own[color as usize] += i32::from(color != before);
                        before = color;
                    }
                }
                Family::CountLimits => self.pairs.count_limits.count(path.iter().map(node), own),
                Family::Segments => {
                    for &quota in kinds.clone().filter_map(|kind| self.quota_of_kind.get(kind)) {
                        own[quota] += 1;
                    }
                }
                Family::UsedPairs => {
                    let used = quotas..quotas + own.len();
                    for kind in kinds.clone().filter(|kind| used.contains(kind)) {
                        own[kind - quotas] += 1;
                    }
                }
            }
        }
    }

    /// Whether a path with these counts meets the demand and the count limits, and so may be a plan.
    pub(super) fn may_be_plan(&self, counts: &[i32]) -> bool {
        let mut demand = self.families.of(Family::Demand);
        demand.all(|own| counts[own] == self.needed[own])
            && self.families.of(Family::CountLimits).all(|own| counts[own] >= self.needed[own])
    }
}
