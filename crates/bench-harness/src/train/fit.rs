//! Fits the perceptron by stochastic gradient descent on the squared error.
//!
//! With the error e = ratio − target and a hidden unit's value h = tanh(w · x), the gradient of e²/2 is
//! e for the bias, e · h for the unit's output weight v, and e · v · (1 − h²) · x for its weights w.

use permutation_qubo::internal::{Features, Network};
use qubo_core::stream;
use rand::RngExt;

const UNITS: usize = 6;
const STEPS: u32 = 400_000;
/// The first step size; it falls linearly to 0.
const RATE: f64 = 0.03;
/// The pull of every weight toward 0, which keeps the network from learning the labels' noise.
const DECAY: f64 = 1e-4;

pub(super) fn fit(examples: &[(Features, f64)]) -> Network {
    let random = &mut stream(0, 0);
    let mut small = || random.random_range(-0.5..0.5);
    let units = (0..UNITS).map(|_| (std::array::from_fn(|_| small()), small())).collect();
    let mut network = Network { units, bias: 0.0 };
    for step in 0..STEPS {
        let (features, target) = &examples[random.random_range(0..examples.len())];
        let error = network.ratio(features) - target;
        let rate = RATE * (1.0 - f64::from(step) / f64::from(STEPS));
        for (weights, output_weight) in &mut network.units {
            let value = Network::activation(weights, features);
            let back = error * *output_weight * (1.0 - value * value);
            *output_weight -= rate * (error * value + DECAY * *output_weight);
            for (weight, feature) in weights.iter_mut().zip(features) {
                *weight -= rate * (back * feature + DECAY * *weight);
            }
        }
        network.bias -= rate * error;
    }
    network
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curved_function_is_learned_on_points_that_were_not_shown() {
        let random = &mut stream(1, 0);
        let example = |_| {
            let x: Features = std::array::from_fn(|at| if at == 6 { 1.0 } else { random.random() });
            (x, 0.3 + 0.4 * x[0] - 0.2 * x[1] * x[5])
        };
        let examples: Vec<_> = (0..600).map(example).collect();
        let network = fit(&examples[..500]);
        let errors = examples[500..].iter().map(|(x, target)| (network.ratio(x) - target).abs());
        assert!(errors.sum::<f64>() / 100.0 < 0.02);
    }
}
