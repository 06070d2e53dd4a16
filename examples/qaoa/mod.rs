//! A state-vector simulator, which the three QAOA examples share. Nothing here runs on quantum hardware.
//!
//! The state of n qubits is 2ⁿ complex amplitudes. Qubit j is bit j of an amplitude's index, and a
//! measurement gives an index with the chance |amplitude|². QAOA (Farhi, Goldstone and Gutmann 2014,
//! doi:10.48550/arXiv.1411.4028) alternates two steps, whose angles a classical search chooses:
//!
//! - the phase exp(−iγH), where H is diagonal and holds each index's cost, and
//! - the mixer exp(−iβB), where the starting state is the lowest state of B.

#![allow(dead_code, reason = "each example uses a part")]

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;
use paintshop::Stream;
use rand::RngExt;

/// The tilt of a qubit that is 0 or 1 with equal chance, which is how plain QAOA starts.
pub(crate) const EVEN: f64 = FRAC_PI_2;

/// The state after a layer for each pair (γ, β) of `angles`, with one of `costs` for each index.
///
/// Qubit j starts as RY(`tilts[j]`) |0⟩, and its mixer is B = −(sin tilt · X + cos tilt · Z), as in Egger,
/// Mareček and Woerner 2021, doi:10.22331/q-2021-06-17-479. For [`EVEN`] that is the usual mixer.
pub(crate) fn evolve(tilts: &[f64], costs: &[f64], angles: &[f64]) -> Vec<Complex64> {
    assert_eq!(costs.len(), 1 << tilts.len(), "each index needs a cost");
    let mut state = vec![Complex64::ONE];
    for tilt in tilts {
        let (one, zero) = (tilt / 2.0).sin_cos();
        state = [zero, one]
            .iter()
            .flat_map(|factor| state.iter().map(move |own| own * factor))
            .collect();
    }
    for layer in angles.chunks_exact(2) {
        let gamma = layer[0];
        let beta = layer[1];
        for (amplitude, cost) in state.iter_mut().zip(costs) {
            *amplitude *= Complex64::cis(-gamma * cost);
        }
        for (qubit, tilt) in tilts.iter().enumerate() {
            // B squares to 1, so exp(−iβB) = cos β − i sin β · B.
            let stay = Complex64::new(beta.cos(), beta.sin() * tilt.cos());
            let flip = Complex64::new(0.0, beta.sin() * tilt.sin());
            for block in state.chunks_exact_mut(2 << qubit) {
                let (zeros, ones) = block.split_at_mut(1 << qubit);
                for (zero, one) in zeros.iter_mut().zip(ones) {
                    (*zero, *one) = (stay * *zero + flip * *one, flip * *zero + stay.conj() * *one);
                }
            }
        }
    }
    state
}

/// The chance of measuring each index.
pub(crate) fn chances(state: &[Complex64]) -> Vec<f64> {
    state.iter().map(Complex64::norm_sqr).collect()
}

/// The mean of `values` under these chances.
pub(crate) fn mean(chances: &[f64], values: &[f64]) -> f64 {
    chances.iter().zip(values).map(|(chance, value)| chance * value).sum()
}

/// The chance of measuring an index whose cost is the lowest.
pub(crate) fn chance_of_best(chances: &[f64], costs: &[f64]) -> f64 {
    let lowest = costs.iter().copied().fold(f64::INFINITY, f64::min);
    chances.iter().zip(costs).filter(|(_, cost)| **cost <= lowest + 1e-9).map(|pair| pair.0).sum()
}

/// The angles of an anneal in steps of 0.75, cut into `layers` (Sack and Serbyn 2021,
/// doi:10.22331/q-2021-07-01-491).
pub(crate) fn annealing_angles(layers: u32) -> Vec<f64> {
    let progress = (0..layers).map(|layer| (f64::from(layer) + 0.5) / f64::from(layers));
    progress.flat_map(|done| [0.75 * done, 0.75 * (1.0 - done)]).collect()
}

/// The best angles of `trials` random steps from `start`, each kept if it lowers `cost`, and their cost.
/// The steps shrink by equal factors from the first of `sizes` to the second.
pub(crate) fn descend(
    start: Vec<f64>,
    trials: u32,
    sizes: [f64; 2],
    random: &mut Stream,
    mut cost: impl FnMut(&[f64]) -> f64,
) -> (Vec<f64>, f64) {
    let mut best = (start.clone(), cost(&start));
    for trial in 0..trials {
        let size = sizes[0] * (sizes[1] / sizes[0]).powf(f64::from(trial) / f64::from(trials));
        let near: Vec<f64> =
            best.0.iter().map(|angle| angle + random.random_range(-size..size)).collect();
        let own = cost(&near);
        if own < best.1 {
            best = (near, own);
        }
    }
    best
}
