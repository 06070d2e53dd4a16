//! Chooses the features of a data set that say much about the class, and little about each other.
//!
//! cargo run --release --example feature_selection
//!
//! After the chapter on QUBO feature selection in MIC 2024, doi:10.1007/978-3-031-62912-9, which follows
//! Mücke et al. 2023, doi:10.1007/s42484-023-00099-z. With x(i) = 1 if feature i is chosen, minimize
//!
//! −α · Σ I(i) · x(i) + (1 − α) · Σ R(i,j) · x(i) · x(j), over all i ≠ j.
//!
//! I(i) is the mutual information of feature i and the class, and R(i,j) that of two features. A higher
//! α chooses more features. The data is ours, and has the chapter's size: four planted features decide
//! the class, three more are noisy copies of some of those, and three are noise.

use std::error::Error;

use paintshop::qubo::{ModelBuilder, Settings, Solver, Variable};
use paintshop::{Budget, stream};
use rand::RngExt;

const SAMPLES: usize = 10_000;
const FEATURES: usize = 10;
const PLANTED: [usize; 4] = [4, 5, 7, 9];
/// Each copy, with the feature that it copies.
const COPIES: [(usize, usize); 3] = [(0, 4), (2, 7), (6, 9)];
/// A feature's values are cut into this many equally full bins. It is ours.
const BINS: usize = 10;
/// The chapter's balance.
const ALPHA: f64 = 0.7;

/// I and R.
struct Information {
    relevance: Vec<f64>,
    redundancy: Vec<Vec<f64>>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let information = Information::of(&planted_data(0));
    println!("The planted features are {PLANTED:?}");
    for alpha in [0.02, ALPHA, 0.95, 0.999] {
        println!("With α = {alpha}, the QUBO chooses {:?}", information.choose(alpha)?);
    }
    Ok(())
}

/// Each sample's features, and its class.
fn planted_data(seed: u64) -> Vec<([f64; FEATURES], bool)> {
    let random = &mut stream(seed, 0);
    let sample = |_| {
        let mut features = [(); FEATURES].map(|()| random.random_range(-1.0..1.0));
        for (copy, original) in COPIES {
            features[copy] = features[original] + 0.5 * features[copy];
        }
        (features, PLANTED.iter().map(|&feature| features[feature]).sum::<f64>() > 0.0)
    };
    (0..SAMPLES).map(sample).collect()
}

/// The bin of each value.
fn binned(values: &[f64]) -> Vec<usize> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let bin = |value: &f64| sorted.partition_point(|other| other < value) * BINS / values.len();
    values.iter().map(bin).collect()
}

/// Σ p(a,b) · log₂(p(a,b) / (p(a) · p(b))), over the bins a and b of two columns.
fn mutual_information(first: &[usize], second: &[usize]) -> f64 {
    let mut both = [[0.0; BINS]; BINS];
    let mut of_first = [0.0; BINS];
    let mut of_second = [0.0; BINS];
    let share = 1.0 / first.len() as f64;
    for (&a, &b) in first.iter().zip(second) {
        both[a][b] += share;
        of_first[a] += share;
        of_second[b] += share;
    }
    let cells = (0..BINS).flat_map(|a| (0..BINS).map(move |b| (a, b)));
    let term =
        |(a, b): (usize, usize)| both[a][b] * f64::log2(both[a][b] / (of_first[a] * of_second[b]));
    cells.filter(|&(a, b)| both[a][b] > 0.0).map(term).sum()
}

impl Information {
    fn of(data: &[([f64; FEATURES], bool)]) -> Self {
        let column =
            |feature: usize| binned(&Vec::from_iter(data.iter().map(|sample| sample.0[feature])));
        let columns: Vec<Vec<usize>> = (0..FEATURES).map(column).collect();
        let with_each =
            |own: &Vec<usize>| columns.iter().map(|other| mutual_information(own, other)).collect();
        Self {
            relevance: with_each(&data.iter().map(|sample| sample.1.into()).collect()),
            redundancy: columns.iter().map(with_each).collect(),
        }
    }

    fn choose(&self, alpha: f64) -> Result<Vec<usize>, Box<dyn Error>> {
        let mut builder = ModelBuilder::new(FEATURES);
        for feature in 0..FEATURES {
            builder.add_linear(Variable::new(feature), -alpha * self.relevance[feature]);
            for other in 0..feature {
                // The sum has each pair twice.
                let overlap = 2.0 * (1.0 - alpha) * self.redundancy[feature][other];
                builder.add_quadratic(Variable::new(feature), Variable::new(other), overlap);
            }
        }
        let solver = Solver::new(builder.build()?)?;
        let best = solver.solve(&Settings::default(), &Budget::start(), &|_| ())?.best;
        Ok((0..FEATURES).filter(|&feature| best.bits()[feature]).collect())
    }
}

#[test]
fn a_fair_coin_tells_one_bit_about_itself_and_none_about_another() {
    let coin = [0, 0, 1, 1];
    let other = [0, 1, 0, 1];
    assert_eq!([mutual_information(&coin, &coin), mutual_information(&coin, &other)], [1.0, 0.0]);
}

#[test]
fn the_planted_features_are_chosen() {
    for seed in 0..3 {
        assert_eq!(Information::of(&planted_data(seed)).choose(ALPHA).unwrap(), PLANTED);
    }
}

#[test]
fn each_choice_is_the_best_of_all_1024() {
    let information = Information::of(&planted_data(0));
    for alpha in [0.02, 0.3, 0.95, 0.999] {
        let cost = |chosen: &Vec<usize>| {
            let overlap = |&own: &usize| -> f64 {
                chosen
                    .iter()
                    .filter(|&&other| other != own)
                    .map(|&other| information.redundancy[own][other])
                    .sum()
            };
            chosen
                .iter()
                .map(|own| (1.0 - alpha) * overlap(own) - alpha * information.relevance[*own])
                .sum::<f64>()
        };
        let choices =
            (0..1 << FEATURES).map(|set| (0..FEATURES).filter(|at| set >> at & 1 == 1).collect());
        assert_eq!(
            information.choose(alpha).ok(),
            choices.min_by(|a, b| cost(a).total_cmp(&cost(b)))
        );
    }
}
