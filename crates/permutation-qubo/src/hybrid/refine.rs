//! Our addition to the framework, a large neighborhood search. The edges that leave a group of cities are
//! removed, which cuts the tour into segments, and a QUBO finds the best order of those. The groups are
//! consecutive cities of the tour in some passes, and clusters on the map in the others.

use search_core::{Budget, Observer};

use super::cluster::k_means;
use super::graph::Graph;
use super::trials::{SWEEPS_PER_TRIAL, affordable_trials};
use super::{BudgetSplitter, Hybrid};
use crate::problem::{Square, cycle_from_zero, inverse, successors, tour_edges};

impl Hybrid<'_> {
    /// Goes over the whole tour from 2 to 20 times, as the budget allows.
    pub(super) fn refine(
        &self,
        graph: &Graph,
        mut order: Vec<usize>,
        budget: &Budget,
        observer: Observer,
    ) -> Vec<usize> {
        let size = self.settings.cluster_size;
        let mut splitter = BudgetSplitter::of(budget);
        let groups = order.len().div_ceil(size);
        let time_share = rayon::current_num_threads() as f64 / groups as f64;
        let of_group = budget.part(time_share, budget.iterations().map(|all| all / groups as u64));
        let passes = affordable_trials(size, SWEEPS_PER_TRIAL, &of_group).clamp(2, 20);
        for left in (1..=passes).rev().take_while(|_| budget.halted().is_none()) {
            observer(tour_edges(&order).map(|(from, to)| (graph.distance)(from, to)).sum());
            let part = splitter.take(1.0 / left as f64);
            // Each pass shifts the tour or rotates the map, so that its groups differ from the last.
            let groups = if left % 3 == 1 {
                order.rotate_left(left * 2 * size / 5 % size);
                order.chunks(size).map(Vec::from).collect()
            } else {
                k_means(&rotated(&graph.points, left as f64), size, &part.part(0.0, None))
            };
            order = self.reconnect(graph, &order, groups, &part);
        }
        order
    }

    /// The tour after each group's segments have been put in their best order.
    fn reconnect(
        &self,
        graph: &Graph,
        order: &[usize],
        mut groups: Vec<Vec<usize>>,
        budget: &Budget,
    ) -> Vec<usize> {
        let places = inverse(order);
        let mut next = successors(order);
        groups.iter_mut().for_each(|group| group.sort_by_key(|&city| places[city]));
        let changes = self.in_parallel(groups.len(), budget, |number, budget, random| {
            // A segment ends at a city of the group, and starts just after the one before.
            let ends = &groups[number];
            let start = |segment: usize| next[ends[(segment + ends.len() - 1) % ends.len()]];
            let distances =
                Square::of_distances(ends.len(), |a, b| (graph.distance)(ends[a], start(b)));
            let tour = self.shortest_tour(&distances, SWEEPS_PER_TRIAL, budget, random);
            let new_edges = tour_edges(&tour).map(|(from, to)| (ends[from], start(to)));
            new_edges.filter(|&(from, to)| next[from] != to).collect::<Vec<_>>()
        });
        // Each change alone leaves one tour, but two together can split it. Such a change is undone.
        for mut change in changes.into_iter().filter(|change| !change.is_empty()) {
            change.iter_mut().for_each(|(from, to)| std::mem::swap(&mut next[*from], to));
            if cycle_from_zero(&next).len() < order.len() {
                change.into_iter().for_each(|(from, to)| next[from] = to);
            }
        }
        cycle_from_zero(&next)
    }
}

/// The points rotated by `angle` in their first two axes, so that they fall into other clusters.
fn rotated(points: &[Vec<f64>], angle: f64) -> Vec<Vec<f64>> {
    let rotate = |point: &Vec<f64>| match point[..] {
        [x, y, ref rest @ ..] => {
            [&[x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()], rest].concat()
        }
        _ => point.clone(),
    };
    points.iter().map(rotate).collect()
}
