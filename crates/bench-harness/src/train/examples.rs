//! What the learned tuner is trained on: random clusters, each with the penalty that did best on it.

use permutation_qubo::internal::{Features, Subproblem, job_distance};
use qubo_core::{Budget, Stream, stream};
use rand::{Rng, RngExt};

/// The ratios tried first, and the steps around the best of them that are tried next, as in Goh et al.
const WIDE: [f64; 7] = [0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.9];
const NARROW: [f64; 5] = [-0.08, -0.04, 0.0, 0.04, 0.08];
/// The anneals at each ratio, and the sweeps of each, which are those of a trial at the default work.
const ANNEALS: usize = 8;
const SWEEPS: u64 = 150;

/// A cluster, and its best ratio of the penalty to the longest distance.
pub(super) struct Example {
    distances: Vec<Vec<f64>>,
    subproblem: Subproblem,
    pub(super) features: Features,
    pub(super) is_scaled: bool,
    pub(super) ratio: f64,
}

impl Example {
    pub(super) fn new(number: u64) -> Self {
        let random = &mut stream(number, 0);
        let distances = random_cluster(random);
        let is_scaled = random.random_ratio(2, 3);
        let subproblem =
            Subproblem::new(distances.len(), |from, to| distances[from][to], is_scaled);
        let mut example =
            Self { features: subproblem.features(), distances, subproblem, is_scaled, ratio: 0.0 };
        let mut best_of = |example: &Self, ratios: &[f64]| {
            let lengths = ratios.iter().map(|&ratio| (example.mean_length(ratio, random), ratio));
            lengths.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
        };
        let rough = best_of(&example, &WIDE);
        example.ratio = best_of(&example, &NARROW.map(|step| rough + step));
        example
    }

    /// The mean length of the tours that our annealer finds at this ratio.
    pub(super) fn mean_length(&self, ratio: f64, random: &mut Stream) -> f64 {
        let solver = qubo_solver::Method::Anneal;
        let budget = Budget::start().with_iterations(SWEEPS);
        let length = |tour: Vec<usize>| -> f64 {
            let next = tour.iter().cycle().skip(1);
            tour.iter().zip(next).map(|(&from, &to)| self.distances[from][to]).sum()
        };
        let tours =
            (0..ANNEALS).map(|_| self.subproblem.trial(ratio, &solver, random.next_u64(), &budget));
        tours.map(|tour| tour.map_or(f64::INFINITY, length)).sum::<f64>() / ANNEALS as f64
    }
}

/// The distances of 7 to 20 cities in one to four clouds on a map or, one time in four, of as many jobs.
fn random_cluster(random: &mut Stream) -> Vec<Vec<f64>> {
    let size = random.random_range(7..=20);
    let is_flow_shop = random.random_ratio(1, 4);
    let mut point = |axes: usize, scale: f64| -> Vec<f64> {
        (0..axes).map(|_| scale * random.random::<f64>()).collect()
    };
    let shape = point(3, 1.0);
    let points: Vec<Vec<f64>> = if is_flow_shop {
        (0..size).map(|_| point(5 + (16.0 * shape[0]) as usize, 100.0)).collect()
    } else {
        let clouds: Vec<_> =
            (0..=(4.0 * shape[0]) as usize).map(|_| point(2, 3.0 * shape[1])).collect();
        let city = |number: usize| {
            let cloud = &clouds[number % clouds.len()];
            let offset = point(2, 1.0);
            vec![cloud[0] + offset[0], (cloud[1] + offset[1]) * (0.3 + 0.7 * shape[2])]
        };
        (0..size).map(city).collect()
    };
    let distance = |from: usize, to: usize| match (&points[from], &points[to]) {
        _ if from == to => 0.0,
        (first, next) if is_flow_shop => job_distance(first.iter().copied(), next.iter().copied()),
        (a, b) => (a[0] - b[0]).hypot(a[1] - b[1]),
    };
    (0..size).map(|from| (0..size).map(|to| distance(from, to)).collect()).collect()
}
