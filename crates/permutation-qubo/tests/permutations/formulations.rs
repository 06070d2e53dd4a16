use std::collections::BTreeSet;

use permutation_qubo::{Encoding, Formulation, FormulationError, Kind};
use qubo_core::{State, Variable, Weight};

use crate::{Plain, map, parse};

/// Goes through all bits. Returns whether every lowest energy is valid.
fn check_all_bits(plain: &Plain, formulation: &Formulation) -> bool {
    let model = formulation.model();
    let mut state = State::new(model, vec![false; model.variable_count()], &[]);
    let mut decoded = BTreeSet::new();
    let mut lowest_invalid = f64::INFINITY;
    for step in 1u32..=1 << model.variable_count() {
        match state.is_valid().then(|| formulation.decode(state.bits())).flatten() {
            Some(order) => {
                assert_eq!(state.energy(), plain.cost(&order) as f64);
                decoded.insert(order);
            }
            None => lowest_invalid = lowest_invalid.min(state.energy()),
        }
        state.flip(Variable::new((step.trailing_zeros() as usize).min(model.variable_count() - 1)));
    }
    assert_eq!(
        decoded.len(),
        (1..=plain.size - usize::from(plain.kind == Kind::Tsp)).product::<usize>()
    );
    lowest_invalid > plain.optimum() as f64
}

#[test]
fn valid_bits_have_their_cost_as_energy_and_the_default_weight_puts_the_lowest_among_them() {
    for (kind, encoding, size, seeds) in [
        (Kind::Tsp, Encoding::OneHot, 2, 2),
        (Kind::Tsp, Encoding::OneHot, 5, 20),
        (Kind::Tsp, Encoding::Unary, 2, 2),
        (Kind::Tsp, Encoding::Unary, 3, 200),
        (Kind::Tsp, Encoding::Unary, 4, 200),
        (Kind::Tsp, Encoding::Unary, 5, 4),
        (Kind::Qap, Encoding::OneHot, 3, 200),
        (Kind::Qap, Encoding::OneHot, 4, 20),
    ] {
        for seed in 0..seeds {
            let plain = Plain::random(kind, size, seed);
            assert!(
                check_all_bits(&plain, &Formulation::new(&plain.problem, encoding, None).unwrap()),
                "{kind:?} {encoding} {size} {seed}"
            );
        }
    }
}

#[test]
fn the_papers_unary_weight_can_leave_the_lowest_energy_invalid() {
    let is_enough = |seed| {
        let plain = Plain::random(Kind::Tsp, 4, seed);
        check_all_bits(
            &plain,
            &Formulation::new(&plain.problem, Encoding::Unary, Some(Weight::Mqc)).unwrap(),
        )
    };
    assert!(!(0..50).all(is_enough));
}

#[test]
fn the_weights_without_the_matrix_are_those_of_the_matrix() {
    for (kind, size, seed) in [Kind::Tsp, Kind::Qap, Kind::FlowShop]
        .into_iter()
        .flat_map(|kind| (1..14).map(move |seed| (kind, 1 + seed as usize / 2, seed)))
    {
        let problem = Plain::random(kind, size, seed).problem;
        assert_eq!(
            problem.weights(),
            Formulation::new(&problem, Encoding::OneHot, None).unwrap().model().weights(),
            "{kind:?} {size}"
        );
    }
}

#[test]
fn the_weights_of_a_small_assignment_are_as_worked_out_by_hand() {
    // The objective is 22·x0·x3 + 26·x1·x2. The constraints' rows give 2 and 2, 2 and 0, 2 and 0, 2 and −2.
    let weights = parse("2\n0 3 1 0\n0 5 7 0").weights();
    assert_eq!(Weight::RULES.map(|(_, rule)| weights.get(rule)), [48.0, 26.0, 26.0, 13.0, 11.0]);
}

#[test]
fn the_expanded_matrices_are_as_reviewed() {
    let triangle = parse(&map("EUC_2D", &[(0.0, 0.0), (3.0, 4.0), (3.0, 0.0)]));
    let pair = parse("2\n0 3 1 0\n0 5 7 0");
    for (name, problem, encoding) in [
        ("tour", &triangle, Encoding::OneHot),
        ("unary", &triangle, Encoding::Unary),
        ("assignment", &pair, Encoding::OneHot),
    ] {
        let formulation = Formulation::new(problem, encoding, Some(Weight::Fixed(100.0))).unwrap();
        let model = formulation.model();
        let mut matrix = vec![vec![0.0; model.variable_count()]; model.variable_count()];
        model
            .expanded_terms()
            .for_each(|term| matrix[term.row.index()][term.column.index()] = term.value);
        let rows: Vec<String> = matrix
            .iter()
            .map(|row| row.iter().map(|value| format!("{value:6}")).collect())
            .collect();
        insta::assert_snapshot!(
            name,
            format!("offset {}\n{}", model.expanded_offset(), rows.join("\n"))
        );
    }
}

#[test]
fn a_huge_matrix_is_refused() {
    let problem = Plain::random(Kind::Qap, 100, 0).problem;
    assert!(matches!(
        Formulation::new(&problem, Encoding::OneHot, None),
        Err(FormulationError::TooLarge(_))
    ));
}
