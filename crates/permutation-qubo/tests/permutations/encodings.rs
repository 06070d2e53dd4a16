//! The matrices of "Comparing Integer Encodings in QUBO for Quantum and Digital Annealing", section 4.

use std::collections::BTreeMap;

use permutation_qubo::{Encoding, Formulation, Kind};
use qubo_core::Weight;

use crate::Plain;

/// From its first table: the cities, the one-hot variables and coefficients, and the unary variables of
/// ulysses16, gr17, gr21, ulysses22 and gr24. They depend only on the number of cities.
const PUBLISHED: [[usize; 4]; 5] = [
    [16, 256, 7_936, 240],
    [17, 289, 9_537, 272],
    [21, 441, 18_081, 420],
    [22, 484, 20_812, 462],
    [24, 576, 27_072, 552],
];

/// The upper triangle of a matrix.
type Entries = BTreeMap<(usize, usize), f64>;

/// The chapter's one-hot matrix, in which variable `size · place + city` puts a city in a place.
fn chapters_one_hot(plain: &Plain, penalty: f64) -> Entries {
    let size = plain.size;
    let mut entries = Entries::new();
    for (a, b) in (0..size * size).flat_map(|a| (a..size * size).map(move |b| (a, b))) {
        let (place, city) = (a / size, a % size);
        let later = b / size;
        let other = b % size;
        let value = match later - place {
            _ if a == b => -2.0 * penalty,
            _ if place == later || city == other => 2.0 * penalty,
            1 => plain.rows[city][other] as f64,
            apart if apart == size - 1 => plain.rows[other][city] as f64,
            _ => continue,
        };
        entries.insert((a, b), value);
    }
    entries
}

#[test]
fn our_one_hot_matrix_is_the_published_one_with_the_first_city_fixed() {
    for [size, variables, coefficients, unary_variables] in PUBLISHED {
        let plain = Plain::random(Kind::Tsp, size, 1);
        let penalty = 745.0;
        let theirs = chapters_one_hot(&plain, penalty);
        assert_eq!((size * size, theirs.len()), (variables, coefficients));

        // Variable 0 becomes 1, and the others of the first place and the first city become 0.
        let ours_for = |at: usize| {
            Some((at / size).checked_sub(1)? * (size - 1) + (at % size).checked_sub(1)?)
        };
        let mut fixed = Entries::new();
        for ((a, b), value) in theirs {
            if let Some(cell) = ours_for(if a == 0 { b } else { a }).zip(ours_for(b)) {
                *fixed.entry(cell).or_default() += value;
            }
        }
        let formulate = |encoding| {
            Formulation::new(&plain.problem, encoding, Some(Weight::Fixed(penalty))).unwrap()
        };
        let model = formulate(Encoding::OneHot).model().expanded().unwrap();
        let diagonal = model.linear().iter().enumerate().map(|(at, &value)| ((at, at), value));
        let above = model.quadratic_terms().map(|(a, b, value)| ((a.index(), b.index()), value));
        assert_eq!(diagonal.chain(above).collect::<Entries>(), fixed, "{size} cities");
        assert_eq!(formulate(Encoding::Unary).model().variable_count(), unary_variables);
    }
}
