//! Table 1 of Debevere et al. 2023: the most moves in an iteration for a group of n bits, against a count
//! of the moves that a search weighs.

use khot_tabu::{TabuSearch, TabuSettings};
use qubo_core::{Budget, Matrix, ModelBuilder, Structure, Variable, stream};

/// The moves evaluated in each of ten iterations on `bits` variables, under the structure that `add` gives.
fn evaluated(bits: usize, add: impl Fn(&mut ModelBuilder) -> Structure) -> usize {
    let mut builder = ModelBuilder::new(bits);
    let structure = add(&mut builder);
    let model = builder.build().unwrap();
    let random = &mut stream(0, 0);
    let tabu = TabuSearch::new(&model, &structure, &TabuSettings::default()).unwrap();
    let budget = Budget::start().with_iterations(10);
    tabu.improve(tabu.random_start(random), &budget, random, &|_| ()).evaluations as usize / 10
}

#[test]
fn each_variant_evaluates_as_many_moves_as_the_table_says() {
    for n in [8, 40, 120] {
        let group = |k: usize| {
            move |builder: &mut ModelBuilder| {
                Structure::of_groups(vec![builder.add_k_hot(
                    (0..n).map(Variable::new).collect(),
                    k,
                    1.0,
                )])
            }
        };
        // The worst case has two columns, each with half of the rows.
        let matrix = |builder: &mut ModelBuilder| {
            let mut line = |bits: Vec<usize>, k| {
                builder.add_k_hot(bits.into_iter().map(Variable::new).collect(), k, 1.0)
            };
            let one_hot = (0..n / 2).map(|row| line(vec![2 * row, 2 * row + 1], 1)).collect();
            let k_hot =
                (0..2).map(|column| line((column..n).step_by(2).collect(), n / 4)).collect();
            Structure::of_matrices(vec![Matrix { one_hot, k_hot }])
        };
        let counted = [
            evaluated(n, |_| Structure::default()),
            evaluated(n, group(1)),
            evaluated(n, group(n / 2)),
            evaluated(n, matrix),
        ];
        assert_eq!(counted, [n, n - 1, n * n / 4, n * n / 16]);
    }
}
