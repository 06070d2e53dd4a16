//! Section 4.1: the framework for a tour.

use std::time::Duration;

use rayon::prelude::*;
use search_core::{Budget, Observer, Outcome};

use super::cluster::{center, k_means, squared_distance};
use super::graph::Graph;
use super::stitch::{cheapest_merge, stitch};
use super::trials::SWEEPS_PER_TRIAL;
use super::{BudgetSplitter, Hybrid, MIN_SWEEPS_TO_TUNE, spectral};
use crate::formulation::without_city_zero;
use crate::found::Found;
use crate::problem::{Cities, Square, tour_edges};

/// With more cities, clusters are ordered by their centers, and not by the cost of joining each pair.
const MAX_PAIRED: usize = 3_000;
/// The clusters' share of the budget, and the share of what they leave that goes to ordering them.
const CLUSTERS_SHARE: f64 = 0.4;
const ORDERING_SHARE: f64 = 0.12;
/// The same where no refinement follows.
const CLUSTERS_SHARE_UNREFINED: f64 = 0.8;
const ORDERING_SHARE_UNREFINED: f64 = 0.7;

impl Hybrid<'_> {
    /// About the time that clustering and stitching take even when the time is out.
    pub(crate) const OVERHEAD_PER_CITY: Duration = Duration::from_micros(4);

    pub(crate) fn solve_tour(
        &self,
        cities: &Cities,
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Found> {
        let size = cities.count;
        let distance = &|from, to| cities.distance(from, to) as f64;
        let points = match cities.map() {
            Some(points) => points.iter().map(|point| point.to_vec()).collect(),
            None => spectral::embed(size, distance, size / self.settings.cluster_size),
        };
        let graph = Graph { distance, is_symmetric: cities.is_symmetric, points };
        let whole = self.with_default_work(size, CLUSTERS_SHARE, budget);
        let budget = &whole.reserving(Self::OVERHEAD_PER_CITY * size as u32);
        self.outcome(self.tour(&graph, budget, observer), budget)
    }

    /// Clusters the vertices, solves each cluster, stitches the subtours, and refines the tour.
    fn tour(&self, graph: &Graph, budget: &Budget, observer: Observer) -> Found {
        let mut splitter = BudgetSplitter::of(budget);
        let clusters = k_means(&graph.points, self.settings.cluster_size, &budget.part(0.1, None));
        let refines = self.settings.refine && clusters.len() > 1;
        let share = if refines { CLUSTERS_SHARE } else { CLUSTERS_SHARE_UNREFINED };
        let part = splitter.take(if clusters.len() == 1 { 1.0 } else { share });
        let subtours: Vec<Vec<usize>> =
            self.in_parallel(clusters.len(), &part, |number, budget, random| {
                let cities = &clusters[number];
                let distances =
                    Square::from_fn(cities.len(), |a, b| (graph.distance)(cities[a], cities[b]));
                let tour = self.shortest_tour(&distances, MIN_SWEEPS_TO_TUNE, budget, random);
                tour.into_iter().map(|at| cities[at]).collect()
            });
        let part = splitter.take(if refines { ORDERING_SHARE } else { ORDERING_SHARE_UNREFINED });
        let in_order =
            self.stitching_order(graph, &subtours, &part).into_iter().map(|at| &subtours[at]);
        let mut order = stitch(graph, in_order, || budget.halted().is_some());
        if refines {
            order = self.refine(graph, order, &splitter.take(1.0), observer);
        }
        Found { order, clusters }
    }

    /// The order in which to stitch the subtours: a short path over the costs of merging them, found as
    /// one QUBO or, if there are too many, by this same framework.
    fn stitching_order(
        &self,
        graph: &Graph,
        subtours: &[Vec<usize>],
        budget: &Budget,
    ) -> Vec<usize> {
        let points: Vec<Vec<f64>> =
            subtours.iter().map(|subtour| center(&graph.points, subtour)).collect();
        let row = |a: usize| {
            let merge =
                |b: usize| cheapest_merge(graph, tour_edges(&subtours[a]), &subtours[b]).cost;
            budget.halted().is_none().then(|| (0..a).map(merge).collect::<Vec<f64>>())
        };
        let all_rows = || (0..subtours.len()).into_par_iter().map(row).collect();
        let merges: Option<Vec<_>> =
            if graph.points.len() <= MAX_PAIRED { all_rows() } else { None };
        // A merge can shorten the tour, so all costs are raised until none is negative.
        let least = merges.iter().flatten().flatten().copied().fold(0.0, f64::min);
        let distance = &|a: usize, b: usize| match &merges {
            _ if a == b => 0.0,
            Some(merges) => merges[a.max(b)][a.min(b)] - least,
            None => squared_distance(&points[a], &points[b]).sqrt(),
        };
        if subtours.len() < self.settings.cluster_size {
            // A path is a tour through one more city that is no distance from any.
            let distances = Square::from_fn(subtours.len() + 1, |a, b| {
                if a.min(b) == 0 { 0.0 } else { distance(a - 1, b - 1) }
            });
            let tour = self.in_parallel(1, budget, |_, budget, random| {
                self.shortest_tour(&distances, SWEEPS_PER_TRIAL, budget, random)
            });
            return without_city_zero(&tour[0]);
        }
        let coarse = Graph { distance, is_symmetric: true, points: points.clone() };
        let mut tour = self.tour(&coarse, budget, &|_| ()).order;
        // The path is that tour without its longest edge.
        let lengths = tour_edges(&tour).map(|(from, to)| distance(from, to)).zip(1..);
        let cut = lengths.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, place)| place);
        tour.rotate_left(cut);
        tour
    }
}
