//! The model against a dense matrix written out by hand, and the builder's refusals.

use qubo_core::{Model, ModelBuilder, ModelError, Row, State, Variable, stream};
use rand::RngExt;
use search_core::internal::exponential;

const SIZE: usize = 7;

/// A model, and the same energy as a plain function.
fn random_model(seed: u64) -> (Model, impl Fn(&[bool]) -> f64) {
    let mut random = stream(seed, 0);
    let mut builder = ModelBuilder::new(SIZE);
    let mut index = || random.random_range(0..SIZE);
    let terms: Vec<_> = (0..20).map(|_| (index(), index(), index() as f64 * 0.75 - 2.25)).collect();
    let groups: Vec<Vec<usize>> =
        (0..3).map(|_| (0..SIZE).filter(|&v| v == 0 || index() > 2).collect()).collect();
    builder.add_offset(0.5);
    terms.iter().for_each(|&(a, b, value)| {
        builder.add_quadratic(Variable::new(a), Variable::new(b), value)
    });
    for group in &groups {
        builder.add_k_hot(group.iter().copied().map(Variable::new).collect(), group.len() / 2, 2.5);
    }
    let energy = move |x: &[bool]| {
        let objective: f64 = terms.iter().filter(|t| x[t.0] && x[t.1]).map(|t| t.2).sum();
        let gap =
            |g: &Vec<usize>| (g.len() / 2) as f64 - g.iter().filter(|&&v| x[v]).count() as f64;
        0.5 + objective + groups.iter().map(|g| 2.5 * gap(g).powi(2)).sum::<f64>()
    };
    (builder.build().unwrap(), energy)
}

#[test]
fn evaluation_and_the_expanded_matrix_give_the_written_out_energy() {
    for seed in 0..50 {
        let (model, energy) = random_model(seed);
        for number in 0..1 << SIZE {
            let bits: Vec<bool> = (0..SIZE).map(|i| number >> i & 1 == 1).collect();
            let active =
                model.expanded_terms().filter(|t| bits[t.row.index()] && bits[t.column.index()]);
            assert_eq!(
                model.expanded_offset() + active.map(|t| t.value).sum::<f64>(),
                energy(&bits)
            );
            assert_eq!(model.evaluate(bits.clone()).energy(), energy(&bits));
        }
    }
}

#[test]
fn incremental_costs_equal_recomputed_ones() {
    for seed in 0..50 {
        let (model, energy) = random_model(seed);
        let mut random = stream(seed, 1);
        let mut state = State::new(&model, (0..SIZE).map(|_| random.random()).collect(), &[]);
        for _ in 0..200 {
            let flips: Vec<Variable> =
                model.variables().filter(|_| random.random_bool(0.3)).collect();
            let predicted = state.energy() + state.move_cost(&flips);
            flips.iter().for_each(|&variable| state.flip(variable));
            assert_eq!((predicted, state.energy()), (energy(state.bits()), energy(state.bits())));
            assert_eq!(
                state.is_valid(),
                model.evaluate(state.bits().to_vec()).objective().is_some()
            );
        }
    }
}

#[test]
fn faulty_models_are_refused() {
    let [a, b] = [0, 1].map(Variable::new);
    let fault = |add: &dyn Fn(&mut ModelBuilder)| {
        let mut builder = ModelBuilder::new(2);
        add(&mut builder);
        builder.build().unwrap_err()
    };
    assert!(matches!(fault(&|m| m.add_linear(a, f64::NAN)), ModelError::NotFinite(_)));
    assert!(matches!(fault(&|m| m.add_offset(f64::INFINITY)), ModelError::NotFinite(_)));
    assert_eq!(fault(&|m| m.add_quadratic(a, b, 1e16)), ModelError::Overflow);
    assert_eq!(
        fault(&|m| [1e16, 0.5].into_iter().for_each(|v| m.add_linear(a, v))),
        ModelError::Overflow
    );
    assert_eq!(fault(&|m| _ = m.add_k_hot(vec![a, b], 2, 1e15)), ModelError::Overflow);
    assert!(matches!(
        fault(&|m| m.add_linear(Variable::new(2), 1.0)),
        ModelError::UnknownVariable { .. }
    ));
    assert!(matches!(fault(&|m| _ = m.add_k_hot(vec![a], 1, 0.0)), ModelError::Weight { .. }));
    assert!(matches!(
        fault(&|m| _ = m.add_k_hot(vec![a], 2, 1.0)),
        ModelError::Unsatisfiable { .. }
    ));
    assert!(matches!(
        fault(&|m| _ = m.add_k_hot(vec![a, a], 1, 1.0)),
        ModelError::RepeatedVariable { .. }
    ));
    assert!(matches!(ModelBuilder::new(usize::MAX).build(), Err(ModelError::TooManyVariables(_))));
}

#[test]
fn a_huge_group_is_stored_as_a_counter_and_never_expanded() {
    let mut builder = ModelBuilder::new(200_000);
    builder.add_k_hot((0..200_000).map(Variable::new).collect(), 7, 1.0);
    let model = builder.build().unwrap();
    assert_eq!(State::new(&model, vec![false; 200_000], &[]).energy(), 49.0);
}

#[test]
fn row_penalties_follow_any_move() {
    for seed in 0..200 {
        let mut random = stream(seed, 0);
        let mut builder = ModelBuilder::new(SIZE);
        let rows: Vec<(Vec<i32>, i32, i32)> = (0..3)
            .map(|_| {
                (
                    (0..SIZE).map(|_| random.random_range(-2..=3)).collect(),
                    random.random_range(-2..3),
                    random.random_range(0..5),
                )
            })
            .collect();
        for (values, least, width) in &rows {
            let terms = values
                .iter()
                .enumerate()
                .map(|(v, &value)| (Variable::new(v), f64::from(value) / 10.0));
            builder.add_row(Row::new(
                terms.collect(),
                f64::from(*least) / 10.0..=f64::from(least + width) / 10.0,
            ));
        }
        let model = builder.build().unwrap();
        let mut state = State::new(&model, vec![false; SIZE], &[]);
        for _ in 0..30 {
            let flips: Vec<Variable> =
                model.variables().filter(|_| random.random_bool(0.4)).collect();
            let predicted = qubo_core::internal::row_penalty(&state) + state.move_cost(&flips);
            flips.iter().for_each(|&variable| state.flip(variable));
            assert!((qubo_core::internal::row_penalty(&state) - predicted).abs() < 1e-9);
            let holds = rows.iter().all(|(values, least, width)| {
                let sum: i32 =
                    values.iter().zip(state.bits()).filter(|term| *term.1).map(|term| term.0).sum();
                (*least..=least + width).contains(&sum)
            });
            assert_eq!(state.is_valid(), holds);
            assert_eq!(model.evaluate(state.bits().to_vec()).objective().is_some(), holds);
            state.adapt();
        }
    }
}

#[test]
fn the_fast_exponential_is_within_a_hundredth_of_the_logarithm() {
    for bits in (1000..=u32::MAX).step_by(40_009).chain([u32::MAX]) {
        let exact = -(f64::from(bits) / 2f64.powi(32)).ln();
        assert!((f64::from(exponential(bits)) - exact).abs() < 0.01, "{bits}");
    }
}

#[test]
fn a_move_under_a_quadratic_row_costs_what_it_changes() {
    let random = &mut qubo_core::stream(0, 9);
    let mut pick = || Variable::new(rand::RngExt::random_range(random, 0..8));
    let mut builder = ModelBuilder::new(8);
    for _ in 0..3 {
        let products = (0..12).map(|at| (pick(), pick(), f64::from(at - 5))).collect();
        builder.add_row(qubo_core::Row::quadratic(Vec::new(), products, 0.0..=2.0));
    }
    let model = builder.build().unwrap();
    let mut state = State::new(&model, vec![true; 8], &[]);
    for _ in 0..500 {
        let mut variables = vec![pick(), pick(), pick(), pick()];
        variables.sort();
        variables.dedup();
        let expected = state.energy() + state.move_cost(&variables);
        variables.iter().for_each(|&variable| state.flip(variable));
        assert!((model.evaluate(state.bits().to_vec()).energy() - expected).abs() < 1e-9);
    }
}
