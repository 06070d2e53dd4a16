//! Section 4.1: the framework for a tour.

use std::time::Duration;

use rayon::prelude::*;
use search_core::{Budget, Observer, Outcome};

use super::cluster::{center, k_means, squared};
use super::space::Space;
use super::stitch::{cheapest_joint, stitch};
use super::trials::SWEEPS_PER_TRIAL;
use super::{Hybrid, MIN_SWEEPS_TO_TUNE, Stages, spectral};
use crate::found::Found;
use crate::problem::{Cities, Square, legs};

/// With more cities, clusters are ordered by their centers, and not by the cost of joining each pair.
const MAX_PAIRED: usize = 3_000;
/// The clusters' share of the budget where refinement follows.
const CLUSTERS_SHARE: f64 = 0.4;

impl Hybrid<'_> {
    /// About the time that clustering and stitching take even in a hurry.
    pub(crate) const OVERHEAD_PER_CITY: Duration = Duration::from_micros(4);

    pub(crate) fn solve_tour(
        &self,
        cities: &Cities,
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Found> {
        let (size, distance) = (cities.count, &|from, to| cities.distance(from, to) as f64);
        let points = match cities.map() {
            Some(points) => points.iter().map(|point| point.to_vec()).collect(),
            None => spectral::embed(size, distance, size / self.settings.cluster_size),
        };
        let space = Space { size, distance, is_symmetric: cities.is_symmetric, points };
        let budget = &self
            .with_default_work(size, CLUSTERS_SHARE, budget)
            .reserving(Self::OVERHEAD_PER_CITY * size as u32);
        self.outcome(self.tour(&space, budget, observer), budget)
    }

    fn tour(&self, space: &Space, budget: &Budget, observer: Observer) -> Found {
        let mut stages = Stages::of(budget);
        let clusters = k_means(&space.points, self.settings.cluster_size, &budget.part(0.1, None));
        let refines = self.settings.refine && clusters.len() > 1;
        let share = if clusters.len() == 1 {
            1.0
        } else if refines {
            CLUSTERS_SHARE
        } else {
            0.8
        };
        let trips =
            self.in_parallel(clusters.len(), &stages.take(share), |number, budget, random| {
                let cities = &clusters[number];
                let distances = Square::from_fn(cities.len(), |from, to| {
                    (space.distance)(cities[from], cities[to])
                });
                self.shortest_piece(&distances, MIN_SWEEPS_TO_TUNE, budget, random)
                    .into_iter()
                    .map(|at| cities[at])
                    .collect::<Vec<_>>()
            });
        let sequence = self.sequence(space, &trips, &stages.take(if refines { 0.12 } else { 0.7 }));
        let mut order = stitch(space, sequence.into_iter().map(|trip| &trips[trip]), || {
            budget.halted().is_some()
        });
        if refines {
            order = self.refine(space, order, &stages.take(1.0), observer);
        }
        Found { order, clusters }
    }

    /// The order in which to stitch the trips: a short path over the costs of joining them, found as
    /// one QUBO or, if there are too many, by this same framework.
    fn sequence(&self, space: &Space, trips: &[Vec<usize>], budget: &Budget) -> Vec<usize> {
        let points: Vec<Vec<f64>> = trips.iter().map(|trip| center(&space.points, trip)).collect();
        let row = |a: usize| {
            let joint = |b: usize| cheapest_joint(space, legs(&trips[a]), &trips[b]).cost;
            budget.halted().is_none().then(|| (0..a).map(joint).collect::<Vec<f64>>())
        };
        let joints: Option<Vec<_>> = (space.size <= MAX_PAIRED)
            .then(|| (0..trips.len()).into_par_iter().map(row).collect())
            .flatten();
        let least = joints.iter().flatten().flatten().copied().fold(0.0, f64::min);
        let distance = &|a: usize, b: usize| match &joints {
            _ if a == b => 0.0,
            Some(joints) => joints[a.max(b)][a.min(b)] - least,
            None => squared(&points[a], &points[b]).sqrt(),
        };
        if trips.len() < self.settings.cluster_size {
            // A path is a tour through one more city that is no distance from any.
            let distances = Square::from_fn(trips.len() + 1, |a, b| {
                if a.min(b) == 0 { 0.0 } else { distance(a - 1, b - 1) }
            });
            let tour = self.in_parallel(1, budget, |_, budget, random| {
                self.shortest_piece(&distances, SWEEPS_PER_TRIAL, budget, random)
            });
            return tour[0][1..].iter().map(|city| city - 1).collect();
        }
        let above =
            Space { size: trips.len(), distance, is_symmetric: true, points: points.clone() };
        let mut tour = self.tour(&above, budget, &|_| ()).order;
        let longest = legs(&tour)
            .enumerate()
            .max_by(|(_, a), (_, b)| distance(a.0, a.1).total_cmp(&distance(b.0, b.1)));
        let cut = longest.map_or(0, |(place, _)| place + 1);
        tour.rotate_left(cut);
        tour
    }
}
