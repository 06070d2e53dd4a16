//! One small tour as a QUBO: sections 3.2 and 3.4 of Goh et al.

use pathfinding::prelude::{Matrix, kuhn_munkres};
use search_core::Budget;

use super::learned::{self, Features};
use super::solver::QuboSolver;
use crate::formulation::{from_city_zero, one_hot_tour};
use crate::problem::{Square, distinct_pairs};

/// A small tour as its QUBO sees it.
#[derive(Clone, Debug)]
pub struct Subproblem {
    distances: Square<f64>,
    pub(super) longest: f64,
    is_scaled: bool,
}

impl Subproblem {
    /// The tour of `size` cities with these distances, which are 0 from a city to itself.
    pub fn new(size: usize, distance: impl Fn(usize, usize) -> f64, is_scaled: bool) -> Self {
        let distances = Square::from_fn(size, distance);
        let distances = if is_scaled { scaled(&distances) } else { distances };
        let longest = distances.max();
        Self { distances, longest, is_scaled }
    }

    /// What the learned tuner knows of it.
    pub fn features(&self) -> Features {
        learned::features(&self.distances, self.longest, self.is_scaled)
    }

    /// The tour from city 0 that `solver` finds when the penalty is `ratio` times the longest distance.
    pub fn trial(
        &self,
        ratio: f64,
        solver: &dyn QuboSolver,
        seed: u64,
        budget: &Budget,
    ) -> Option<Vec<usize>> {
        let qubo = one_hot_tour(&self.distances, ratio * self.longest).ok()?.expanded().ok()?;
        project(&solver.solve(qubo, seed, budget)?, self.distances.size() - 1).map(from_city_zero)
    }
}

/// Section 3.2: takes a constant off all distances to and from each city, which changes every tour
/// alike. These constants leave the least variance, and the shortest distance at 0.
pub(super) fn scaled(distances: &Square<f64>) -> Square<f64> {
    let size = distances.size();
    let through = |city: usize| {
        (0..size).map(|other| distances[city][other] + distances[other][city]).sum::<f64>()
    };
    // The least-squares constant of a city is its distances' sum over n − 2, up to a common shift.
    let constants: Vec<f64> =
        (0..size).map(|city| through(city) / 2.0 / (size.max(3) - 2) as f64).collect();
    let centered = |from: usize, to: usize| distances[from][to] - constants[from] - constants[to];
    let least = distinct_pairs(0..size).map(|(a, b)| centered(a, b)).fold(f64::INFINITY, f64::min);
    Square::of_distances(size, |from, to| centered(from, to) - least)
}

/// Section 3.4: the permutation matrix that differs from `bits` in the fewest places. It is the
/// assignment that keeps the most ones, which the Hungarian method finds.
pub(super) fn project(bits: &[bool], side: usize) -> Option<Vec<usize>> {
    let ones =
        Matrix::from_vec(side, side, bits.iter().map(|&bit| i32::from(bit)).collect()).ok()?;
    Some(kuhn_munkres(&ones).1)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;
    use search_core::stream;

    use super::*;
    use crate::problem::tour_edges;

    #[test]
    fn scaling_shifts_all_tours_alike_and_no_other_constant_leaves_less_variance() {
        let random = &mut stream(0, 0);
        let values: Vec<f64> = (0..49)
            .map(|at| if at % 8 == 0 { 0.0 } else { random.random_range(0.0..100.0) })
            .collect();
        let plain = Square::from_fn(7, |from, to| values[7 * from + to]);
        let scaled = scaled(&plain);
        let mut tour = Vec::from_iter(0..7);
        let shift = |tour: &[usize]| {
            tour_edges(tour).map(|(from, to)| plain[from][to] - scaled[from][to]).sum::<f64>()
        };
        let first = shift(&tour);
        for _ in 0..20 {
            tour.shuffle(random);
            assert!((shift(&tour) - first).abs() < 1e-9);
        }
        let variance = |city: usize, more: f64| {
            let cells = (0..49).map(|at| (at / 7, at % 7)).filter(|(from, to)| from != to);
            let moved = cells.map(|(from, to)| {
                scaled[from][to] + if from == city || to == city { more } else { 0.0 }
            });
            moved.clone().map(|value| value * value / 42.0).sum::<f64>()
                - (moved.sum::<f64>() / 42.0).powi(2)
        };
        assert!(
            (0..7).all(|city| variance(city, 0.0) < variance(city, 0.1).min(variance(city, -0.1)))
        );
    }

    #[test]
    fn the_projection_is_a_nearest_permutation() {
        let all = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        for pattern in 0..512 {
            let bits: Vec<bool> = (0..9).map(|at| pattern >> at & 1 == 1).collect();
            let changes = |columns: &[usize]| {
                (0..9).filter(|&at| bits[at] != (columns[at / 3] == at % 3)).count()
            };
            let projected = project(&bits, 3).unwrap();
            assert!(all.iter().any(|columns| *columns == *projected));
            assert_eq!(Some(changes(&projected)), all.iter().map(|columns| changes(columns)).min());
        }
    }
}
