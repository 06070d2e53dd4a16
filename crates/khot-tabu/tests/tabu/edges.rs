//! Degenerate models, and structures that do not fit.

use khot_tabu::{TabuError, TabuSearch, TabuSettings};
use qubo_core::{
    Budget, Interrupt, Matrix, Model, ModelBuilder, Outcome, Stop, Structure, Variable, stream,
};

fn search(model: &Model, structure: &Structure, tenure: f64, budget: Budget) -> Outcome {
    let mut settings = TabuSettings::default();
    settings.tenure = tenure;
    let tabu = TabuSearch::new(model, structure, &settings).unwrap();
    tabu.improve(vec![false; model.variable_count()], &budget, &mut stream(0, 0), &|_| ())
}

#[test]
fn empty_flat_and_uncoupled_models_get_the_right_answer_at_any_tenure() {
    for linear in [&[][..], &[-1.0], &[0.0, 0.0], &[2.0, -0.25, -3.0]] {
        let mut builder = ModelBuilder::new(linear.len());
        linear
            .iter()
            .enumerate()
            .for_each(|(v, &value)| builder.add_linear(Variable::new(v), value));
        let model = builder.build().unwrap();
        for tenure in [0.0, 0.1, 1.0] {
            let outcome =
                search(&model, &Structure::default(), tenure, Budget::start().with_iterations(20));
            assert_eq!(outcome.best.objective(), Some(linear.iter().map(|v| v.min(0.0)).sum()));
            assert_eq!(
                outcome.stop,
                if linear.is_empty() { Stop::Finished } else { Stop::IterationLimit }
            );
        }
    }
}

#[test]
fn contradictory_constraints_never_give_a_valid_solution() {
    let mut builder = ModelBuilder::new(2);
    let both = vec![Variable::new(0), Variable::new(1)];
    let one = builder.add_k_hot(both.clone(), 1, 1.0);
    builder.add_k_hot(both, 2, 1.0);
    let budget = Budget::start().with_iterations(50);
    let outcome = search(&builder.build().unwrap(), &Structure::of_groups(vec![one]), 0.1, budget);
    assert_eq!((outcome.best.objective(), outcome.best.energy()), (None, 1.0));
}

#[test]
fn a_run_that_stays_invalid_without_improving_ends_if_asked_to() {
    let mut builder = ModelBuilder::new(3);
    let all: Vec<_> = (0..3).map(Variable::new).collect();
    [0, 3].into_iter().for_each(|k| _ = builder.add_k_hot(all.clone(), k, 1.0));
    let model = builder.build().unwrap();
    let mut settings = TabuSettings::default();
    settings.max_stray = Some(5);
    let tabu = TabuSearch::new(&model, &Structure::default(), &settings).unwrap();
    let outcome = tabu.improve(
        vec![false; 3],
        &Budget::start().with_iterations(100),
        &mut stream(0, 0),
        &|_| (),
    );
    assert_eq!((outcome.stop, outcome.iterations), (Stop::Finished, 7));
}

#[test]
fn an_interrupt_stops_the_search_inside_an_iteration_of_ten_billion_moves() {
    let mut builder = ModelBuilder::new(200_000);
    let half = builder.add_k_hot((0..200_000).map(Variable::new).collect(), 100_000, 1.0);
    let model = builder.build().unwrap();
    let interrupt = Interrupt::default();
    let budget = Budget::start().with_interrupt(interrupt.clone());
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(std::time::Duration::from_millis(100));
            interrupt.raise();
        });
        search(&model, &Structure::of_groups(vec![half]), 0.1, budget)
    });
    assert_eq!((outcome.stop, outcome.best.objective()), (Stop::Interrupted, Some(0.0)));
    assert!(outcome.evaluations < 10_000_000_000);
}

#[test]
fn overlapping_groups_and_false_matrices_are_refused() {
    let mut builder = ModelBuilder::new(4);
    let mut line = |a, b, k| builder.add_k_hot(vec![Variable::new(a), Variable::new(b)], k, 1.0);
    let top = line(0, 1, 1);
    let bottom = line(2, 3, 1);
    let left = line(0, 2, 1);
    let right = line(1, 3, 1);
    let full = line(1, 3, 2);
    let model = builder.build().unwrap();
    let fault = |structure| TabuSearch::new(&model, &structure, &TabuSettings::default()).err();
    let matrix = |one_hot, k_hot| Structure::of_matrices(vec![Matrix { one_hot, k_hot }]);

    assert_eq!(fault(Structure::of_groups(vec![top, left])), Some(TabuError::Overlap(0)));
    assert_eq!(fault(matrix(vec![top, bottom], vec![left, right])), None);
    assert_eq!(fault(matrix(vec![left, right], vec![top, bottom])), None);
    for k_hot in [vec![left], vec![left, left], vec![left, full], vec![top, bottom]] {
        assert!(matches!(
            fault(matrix(vec![top, bottom], k_hot)),
            Some(TabuError::NotAMatrix { .. })
        ));
    }
}
