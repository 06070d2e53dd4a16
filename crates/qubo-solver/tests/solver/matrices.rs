//! The constraints of a shuffled matrix are found, and the matrix judges the result.

use qubo_core::{Budget, ModelBuilder, Stream, Variable, stream};
use qubo_solver::{Settings, Solved, Solver};
use rand::RngExt;
use rand::seq::SliceRandom;

/// A matrix in the making, with its penalties multiplied out by hand.
struct Matrix {
    builder: ModelBuilder,
    shuffled: Vec<Variable>,
    random: Stream,
}

impl Matrix {
    fn new(count: usize, seed: u64) -> Self {
        let mut shuffled: Vec<_> = (0..count).map(Variable::new).collect();
        let mut random = stream(seed, 0);
        shuffled.shuffle(&mut random);
        Self { builder: ModelBuilder::new(count), shuffled, random }
    }

    fn add(&mut self, first: usize, second: usize, value: f64) {
        self.builder.add_quadratic(self.shuffled[first], self.shuffled[second], value);
    }

    fn add_square(&mut self, terms: &[(usize, f64)], target: f64, weight: f64) {
        self.builder.add_offset(weight * target * target);
        for &(first, a) in terms {
            self.add(first, first, -2.0 * weight * target * a);
            terms.iter().for_each(|&(second, b)| self.add(first, second, weight * a * b));
        }
    }

    fn add_k_hot(&mut self, members: impl Iterator<Item = usize>, k: usize, weight: f64) {
        self.add_square(&members.map(|member| (member, 1.0)).collect::<Vec<_>>(), k as f64, weight);
    }

    /// The result, and its k-hot groups, matrices, at-most-one groups and rows with slack bits.
    fn solve(self) -> (Solved, Option<[usize; 4]>) {
        let solver = Solver::new(self.builder.build().unwrap()).unwrap();
        let solved = solver
            .solve(&Settings::default(), &Budget::start().with_iterations(20_000), &|_| ())
            .unwrap();
        let found = solved
            .recovered
            .map(|f| [f.k_hot_groups, f.matrices, f.at_most_one_groups, f.slack_rows]);
        (solved, found)
    }
}

#[test]
fn a_tour_with_a_weight_for_each_line_goes_around_its_circle() {
    for seed in 0..3 {
        let size = 14;
        let mut matrix = Matrix::new(14 * 14, seed);
        let chord = |steps: usize| 2.0 * (std::f64::consts::PI * steps as f64 / 14.0).sin();
        for (a, b, at) in
            (0..14 * 14 * 14).map(|n| (n / 196, n / 14 % 14, n % 14)).filter(|n| n.0 != n.1)
        {
            matrix.add(a * size + at, b * size + (at + 1) % size, chord(a.abs_diff(b)));
        }
        for line in 0..size {
            let weights: [f64; 2] = [(); 2].map(|()| matrix.random.random_range(2.0..9.0));
            matrix.add_k_hot((0..size).map(|at| line * size + at), 1, weights[0]);
            matrix.add_k_hot((0..size).map(|city| city * size + line), 1, weights[1]);
        }
        let (solved, found) = matrix.solve();
        assert_eq!(found, Some([28, 1, 0, 0]));
        assert!((solved.best.energy() - 14.0 * chord(1)).abs() < 1e-9);
    }
}

#[test]
fn cars_in_a_row_get_one_run_of_each_color() {
    let demand = [9, 0, 14, 1, 6];
    let mut matrix = Matrix::new(30 * 5, 0);
    (0..29 * 5).for_each(|at| matrix.add(at, at + 5, -1.0));
    (0..30).for_each(|car| matrix.add_k_hot(5 * car..5 * car + 5, 1, 6.0));
    for (color, &cars) in demand.iter().enumerate() {
        matrix.add_k_hot((0..30).map(|car| 5 * car + color), cars, 11.0);
    }
    let (solved, found) = matrix.solve();
    assert_eq!((found, solved.best.energy()), (Some([35, 1, 0, 0]), -(29.0 - 3.0)));
}

#[test]
fn more_places_than_items_are_groups_of_at_most_one() {
    let mut matrix = Matrix::new(8 * 12, 0);
    for (item, place) in (0..8 * 12).map(|n| (n / 12, n % 12)) {
        let cost = if place == item + 2 { 1 } else { matrix.random.random_range(2..20) };
        matrix.add(item * 12 + place, item * 12 + place, cost.into());
        (0..item).for_each(|other| matrix.add(item * 12 + place, other * 12 + place, 45.0));
    }
    (0..8).for_each(|item| matrix.add_k_hot(12 * item..12 * item + 12, 1, 30.0));
    let (solved, found) = matrix.solve();
    assert_eq!((found, solved.best.energy()), (Some([8, 0, 12, 0]), 8.0));
}

#[test]
fn a_knapsack_with_slack_bits_matches_dynamic_programming() {
    for seed in 0..3 {
        let mut matrix = Matrix::new(40 + 9, seed);
        let mut best = [0; 301];
        let mut terms = Vec::new();
        for item in 0..40 {
            let size: usize = matrix.random.random_range(1..60);
            let worth: i32 = matrix.random.random_range(1..60);
            (size..=300)
                .rev()
                .for_each(|room| best[room] = best[room].max(best[room - size] + worth));
            matrix.add(item, item, f64::from(-worth));
            terms.push((item, size as f64));
        }
        terms.extend((40..).zip([1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 45.0]));
        matrix.add_square(&terms, 300.0, 70.0);
        let (solved, found) = matrix.solve();
        assert_eq!((found, solved.best.energy()), (Some([0, 0, 0, 1]), f64::from(-best[300])));
    }
}

#[test]
fn a_weight_that_is_too_small_is_broken_where_that_pays() {
    let mut matrix = Matrix::new(30 * 4, 0);
    (0..30).for_each(|group| matrix.add_k_hot(4 * group..4 * group + 4, 1, 10.0));
    // Two ones in the first group cost 10, and gain 13 more than one does.
    (0..2).for_each(|at| matrix.add(at, at, -13.0));
    let (solved, found) = matrix.solve();
    assert!(found.is_some_and(|found| found[0] >= 29));
    assert_eq!(solved.best.energy(), -16.0);
}

#[test]
#[ignore = "slow; CI runs it"]
fn nothing_is_found_in_a_random_matrix_or_a_cut() {
    for (terms, is_cut) in [(600, false), (15_000, false), (600, true), (3000, true)] {
        let mut matrix = Matrix::new(200, 0);
        for _ in 0..terms {
            let a = matrix.random.random_range(0..200);
            let b = matrix.random.random_range(0..200);
            let value = if is_cut { 2 } else { matrix.random.random_range(-100..=100) };
            matrix.add(a, b, value.into());
            if is_cut {
                matrix.add(a, a, -1.0);
                matrix.add(b, b, -1.0);
            }
        }
        assert_eq!(matrix.solve().1, None);
    }
}
