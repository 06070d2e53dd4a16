//! Section 3.3, offline training: a perceptron that predicts a cluster's penalty from its distances.
//!
//! Goh et al. name four features: the longest and the shortest distance, the minimum spanning tree and
//! the condition number. We measure distances in units of the longest, as the penalty is, so that the
//! first becomes the mean distance. The size, and whether the distances are scaled, are our additions,
//! as is the shape of the network:
//!
//! ratio = b + Σ over hidden units of v · tanh(w · features)
//!
//! `cargo xtask train` fits it and writes `weights.rs`.

use nalgebra::DMatrix;

use super::weights;
use crate::problem::Square;

/// Numbers of about 0 to 1. The last is the constant 1, whose weight is a unit's bias.
pub type Features = [f64; 7];

/// A perceptron with one hidden layer.
#[derive(Clone, Debug)]
pub struct Network {
    /// Each hidden unit's weights of the features, and its own weight in the output.
    pub units: Vec<(Features, f64)>,
    /// The output's bias.
    pub bias: f64,
}

impl Network {
    /// The one that `--tuner learned` uses.
    pub fn stored() -> Self {
        Self { units: weights::UNITS.to_vec(), bias: weights::BIAS }
    }

    /// A hidden unit's value.
    pub fn activation(weights: &Features, features: &Features) -> f64 {
        libm::tanh(weights.iter().zip(features).map(|(weight, feature)| weight * feature).sum())
    }

    /// The penalty, as a ratio to the longest distance.
    pub fn ratio(&self, features: &Features) -> f64 {
        let of_unit = |(weights, output_weight): &(Features, f64)| {
            output_weight * Self::activation(weights, features)
        };
        self.bias + self.units.iter().map(of_unit).sum::<f64>()
    }
}

/// The features of a tour of at least two cities, whose `longest` distance is above 0.
pub(super) fn features(distances: &Square<f64>, longest: f64, is_scaled: bool) -> Features {
    let size = distances.size();
    let edge = |a: usize, b: usize| distances[a][b].min(distances[b][a]) / longest;
    let shortest = (1..size).flat_map(|a| (0..a).map(move |b| edge(a, b))).fold(1.0, f64::min);
    let mean = distances.values().iter().sum::<f64>() / longest / (size * (size - 1)) as f64;
    let singular =
        DMatrix::from_fn(size, size, |from, to| distances[from][to] / longest).singular_values();
    let condition = (singular.max() / singular.min()).min(1e6);
    let tree = spanning_tree(size, edge) / (size - 1) as f64;
    // The logarithms are divided so that they too lie from about 0 to 1.
    let log_size = (size as f64).log2() / 5.0;
    [mean, shortest, tree, condition.log10() / 6.0, log_size, f64::from(is_scaled), 1.0]
}

/// The length of a minimum spanning tree, by Prim's algorithm.
fn spanning_tree(size: usize, edge: impl Fn(usize, usize) -> f64) -> f64 {
    // Each city outside the tree, with its distance from the tree.
    let mut outside = Vec::from_iter((1..size).map(|city| (edge(0, city), city)));
    let mut length = 0.0;
    while let Some(at) = (0..outside.len()).min_by(|&a, &b| outside[a].0.total_cmp(&outside[b].0)) {
        let (distance, joined) = outside.swap_remove(at);
        length += distance;
        outside.iter_mut().for_each(|(least, city)| *least = least.min(edge(joined, *city)));
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_cities_on_a_line_have_the_features_worked_out_by_hand() {
        let places = [0.0f64, 1.0, 2.0];
        let distances = Square::from_fn(3, |from, to| (places[from] - places[to]).abs());
        // The matrix has the eigenvalues −2 and 1 ± √3.
        let condition = (3f64.sqrt() + 1.0) / (3f64.sqrt() - 1.0);
        let expected = [2.0 / 3.0, 0.5, 0.5, condition.log10() / 6.0, 3f64.log2() / 5.0, 0.0, 1.0];
        let found = features(&distances, 2.0, false);
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
    }
}
