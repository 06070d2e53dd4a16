//! The running count of each quota, and the choice of the quotas that a color's table tracks.
//!
//! A quota's *running count* is how many of the cars so far it has taken, among those that have a choice.
//! The demand and the windows keep it within a range at each car. A table has one state for each
//! combination of the counts that it tracks, so its size at a car is the product of their ranges.

use search_core::internal::Jagged;

use crate::auto::lattice::Lattice;

/// The values that a running count can have.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CountRange {
    pub(super) least: i32,
    pub(super) most: i32,
}

impl CountRange {
    pub(super) fn len(self) -> usize {
        (self.most - self.least + 1) as usize
    }
}

/// The ranges of the running counts in one lattice. From one car to the next, either end of a range rises by at
/// most one, so every count within them lies on a way to meet the demand.
pub(super) struct Counts {
    colors: usize,
    /// The nodes of each quota whose cars have a choice.
    pub(super) of_quota: Jagged<u32>,
    /// All nodes of each color.
    pub(super) of_color: Jagged<u32>,
    /// For each node whose car has a choice, the range of its quota's count before that car and after it.
    pub(super) before: Vec<CountRange>,
    pub(super) after: Vec<CountRange>,
}

impl Counts {
    pub(super) fn new(lattice: &Lattice, colors: usize) -> Self {
        let mut before = vec![CountRange::default(); lattice.nodes.len()];
        let mut after = before.clone();
        let of_quota = lattice.counted_nodes(|node| lattice.has_choice(node));
        let all_of_quota = lattice.counted_nodes(|_| true);
        for (quota, &needed) in lattice.remaining.iter().enumerate() {
            let ranges = ranges(lattice, &all_of_quota[quota], needed);
            for (&node, pair) in of_quota[quota].iter().zip(ranges.windows(2)) {
                (before[node as usize], after[node as usize]) = (pair[0], pair[1]);
            }
        }
        let by_color = lattice.nodes.iter().map(|node| node.color as usize).zip(0..);
        Self { colors, of_quota, of_color: Jagged::from_pairs(colors, by_color), before, after }
    }

    /// For each color, tracks as many quotas as fit a table of `max_entries` states in all, those with the
    /// narrowest ranges first.
    pub(super) fn choose_tracked(&self, lattice: &Lattice, max_entries: f64) -> Tracked {
        let mut tracked = Tracked { quotas: vec![true; lattice.remaining.len()], entries: 0.0 };
        for nodes in (0..self.colors).map(|color| &self.of_color[color]) {
            let mut quotas: Vec<u32> =
                nodes.iter().map(|&node| lattice.nodes[node as usize].quota).collect();
            quotas.sort_unstable();
            quotas.dedup();
            let mut widths: Vec<_> =
                quotas.iter().map(|&quota| (quota, self.widths(lattice, nodes, quota))).collect();
            widths
                .sort_by_cached_key(|(_, own)| own.iter().map(|&width| width as u64).sum::<u64>());
            let mut states = vec![1.0; nodes.len()];
            for (quota, widths) in widths {
                let with_quota: Vec<f64> =
                    states.iter().zip(widths).map(|(own, width)| own * width as f64).collect();
                if with_quota.iter().sum::<f64>() <= max_entries {
                    states = with_quota;
                } else {
                    tracked.quotas[quota as usize] = false;
                }
            }
            tracked.entries += states.iter().sum::<f64>();
        }
        tracked
    }

    /// How many values a quota's count can have before each of the `nodes` of its color.
    fn widths(&self, lattice: &Lattice, nodes: &[u32], quota: u32) -> Vec<usize> {
        let mut width = 1;
        let before = |node: usize| {
            let is_counted = lattice.nodes[node].quota == quota && lattice.has_choice(node);
            let after = if is_counted { self.after[node].len() } else { width };
            std::mem::replace(&mut width, after)
        };
        nodes.iter().map(|&node| node as usize).map(before).collect()
    }
}

/// The quotas whose counts are part of the tables' states. The others are dualized.
#[derive(Clone, PartialEq)]
pub(super) struct Tracked {
    pub(super) quotas: Vec<bool>,
    /// The size of all tables together.
    pub(super) entries: f64,
}

/// The range of a quota's count before each of its `nodes` that has a choice, and after the last.
fn ranges(lattice: &Lattice, nodes: &[u32], needed: i32) -> Vec<CountRange> {
    let nodes = nodes.iter().map(|&node| node as usize);
    let bounds = |node: usize| lattice.count_bounds.get(node).copied().flatten();
    // The count bounds of the windows include settled cars, which are left out here.
    let is_settled = |node: usize| !lattice.has_choice(node) && bounds(node).is_some();
    let mut settled_before = 0;
    let mut settled_after = nodes.clone().filter(|&node| is_settled(node)).count() as i32;

    // Forward: a count never falls, and rises by at most one for each car.
    let mut ranges = Vec::new();
    let mut range = CountRange { least: 0, most: 0 };
    for node in nodes {
        if is_settled(node) {
            (settled_before, settled_after) = (settled_before + 1, settled_after - 1);
        } else if lattice.has_choice(node) {
            let (least_before, least_after) =
                bounds(node).map_or((0, 0), |own| (own.least_before, own.least_after));
            range.least = range.least.max(least_before - settled_before);
            ranges.push(range);
            range.most = (range.most + 1).min(needed - (least_after - settled_after).max(0));
        }
    }
    // Backward: keep the counts from which the demand can still be met.
    ranges.push(CountRange { least: needed, most: needed });
    for at in (0..ranges.len() - 1).rev() {
        ranges[at].least = ranges[at].least.max(ranges[at + 1].least - 1);
        ranges[at].most = ranges[at].most.min(ranges[at + 1].most);
    }
    debug_assert!(ranges.iter().all(|own| own.least <= own.most), "the lattice is propagated");
    ranges
}
