//! Every method against brute force and planted optima, and the structure that is found.

use qubo_core::{Budget, Interrupt, ModelBuilder, Row, Status, Stop, Stream, Variable, stream};
use qubo_solver::{Method, Settings, Solved, Solver};
use rand::RngExt;
use rand::seq::SliceRandom;

/// Terms, and the least and the greatest sum.
type PlainRow = (Vec<(usize, i32)>, i32, i32);

/// A model in whole numbers, evaluated without the library.
#[derive(Default)]
struct Plain {
    count: usize,
    terms: Vec<(usize, usize, i32)>,
    rows: Vec<PlainRow>,
}

impl Plain {
    fn random(count: usize, terms: usize, random: &mut Stream) -> Self {
        let term = |_| {
            (
                random.random_range(0..count),
                random.random_range(0..count),
                random.random_range(-9..=9),
            )
        };
        Self { count, terms: (0..terms).map(term).collect(), rows: Vec::new() }
    }

    fn add_k_hot(&mut self, variables: impl IntoIterator<Item = usize>, k: i32) {
        self.rows.push((variables.into_iter().map(|v| (v, 1)).collect(), k, k));
    }

    fn add_matrix(&mut self, first: usize, ks: &[i32]) {
        let height = ks.iter().sum::<i32>() as usize;
        let width = ks.len();
        (0..height).for_each(|row| {
            self.add_k_hot((0..width).map(|column| first + row * width + column), 1)
        });
        for (column, &k) in ks.iter().enumerate() {
            self.add_k_hot((0..height).map(|row| first + row * width + column), k);
        }
    }

    fn objective(&self, is_set: impl Fn(usize) -> bool) -> Option<f64> {
        let sum =
            |terms: &[(usize, i32)]| terms.iter().filter(|t| is_set(t.0)).map(|t| t.1).sum::<i32>();
        let is_valid =
            self.rows.iter().all(|(terms, least, most)| (*least..=*most).contains(&sum(terms)));
        is_valid.then(|| {
            self.terms.iter().filter(|t| is_set(t.0) && is_set(t.1)).map(|t| f64::from(t.2)).sum()
        })
    }

    fn solver(&self) -> Solver {
        let mut builder = ModelBuilder::new(self.count);
        self.terms.iter().for_each(|&(a, b, value)| {
            builder.add_quadratic(Variable::new(a), Variable::new(b), value.into())
        });
        for (terms, least, most) in &self.rows {
            let terms = terms.iter().map(|&(v, value)| (Variable::new(v), value.into())).collect();
            builder.add_row(Row::new(terms, f64::from(*least)..=f64::from(*most)));
        }
        Solver::new(builder.build().unwrap()).unwrap()
    }

    fn solve(&self, method: Method, threads: usize, budget: Budget) -> Solved {
        let mut settings = Settings::default();
        settings.method = method;
        settings.threads = Some(threads);
        let solved = self.solver().solve(&settings, &budget, &|_| ()).unwrap();
        assert_eq!(solved.best.objective(), self.objective(|v| solved.best.bits()[v]), "{method}");
        solved
    }
}

/// Free variables, a matrix, a group, an overlapping group and a knapsack, each or not.
fn mixed(seed: u64) -> Plain {
    let random = &mut stream(seed, 0);
    let mut plain = Plain::random(12, 30, random);
    if seed & 1 != 0 {
        plain.add_matrix(0, &[2, 1]);
    }
    if seed & 2 != 0 {
        plain.add_k_hot(6..11, 2);
    }
    if seed & 4 != 0 {
        plain.add_k_hot([1, 3, 7, 11], random.random_range(1..=4));
    }
    if seed & 8 != 0 {
        plain.rows.push(((0..12).map(|v| (v, random.random_range(-2..9))).collect(), 8, 14));
    }
    plain.rows.shuffle(random);
    plain
}

#[test]
fn every_method_finds_the_brute_force_optimum() {
    for seed in 0..64 {
        let plain = mixed(seed);
        let optimum =
            (0..1 << 12).filter_map(|n| plain.objective(|v| n >> v & 1 == 1)).reduce(f64::min);
        for &method in Method::ALL {
            let solved = plain.solve(
                method,
                1,
                Budget::start().with_iterations(20_000).with_target(optimum.unwrap_or(0.0)),
            );
            if method == Method::DigitalAnnealer && !plain.rows.is_empty() {
                // Its fixed penalties can keep it from the optimum, but not from a valid solution.
                assert_eq!(solved.best.objective().is_some(), optimum.is_some(), "seed {seed}");
            } else {
                assert_eq!(solved.best.objective(), optimum, "{method}, seed {seed}");
            }
            if method == Method::Auto {
                assert_eq!(
                    (solved.status == Status::Optimal, solved.is_impossible),
                    (optimum.is_some(), optimum.is_none())
                );
            }
        }
    }
}

#[test]
fn auto_solves_a_knapsack_as_dynamic_programming_does() {
    for seed in 0..5 {
        let random = &mut stream(seed, 1);
        let items: Vec<(i32, i32)> =
            (0..40).map(|_| (random.random_range(1..60), random.random_range(1..60))).collect();
        let mut best = [0; 401];
        for &(size, worth) in &items {
            (size as usize..=400)
                .rev()
                .for_each(|room| best[room] = best[room].max(best[room - size as usize] + worth));
        }
        let plain = Plain {
            count: 40,
            terms: items.iter().enumerate().map(|(v, item)| (v, v, -item.1)).collect(),
            rows: vec![(items.iter().map(|item| item.0).enumerate().collect(), 0, 400)],
        };
        let solved = plain.solve(Method::Auto, 2, Budget::start());
        assert_eq!(
            (solved.best.objective(), solved.status),
            (Some(-f64::from(best[400])), Status::Optimal)
        );
    }
}

#[test]
fn annealing_cuts_every_edge_of_a_bipartite_graph() {
    let random = &mut stream(0, 2);
    let mut plain = Plain { count: 600, ..Plain::default() };
    for _ in 0..1500 {
        let a = random.random_range(0..300);
        let b = random.random_range(300..600);
        plain.terms.extend([(a, a, -1), (b, b, -1), (a, b, 2)]);
    }
    assert_eq!(
        plain.solve(Method::Anneal, 2, Budget::start().with_iterations(2000)).best.objective(),
        Some(-1500.0)
    );
}

#[test]
fn groups_and_matrices_are_found_in_any_order() {
    for seed in 0..50 {
        let mut plain = Plain { count: 60, ..Plain::default() };
        plain.add_matrix(0, &[1, 1, 1, 1]);
        plain.add_matrix(16, &[3, 0, 2]);
        plain.add_k_hot(31..40, 4);
        plain.rows.push(((40..50).map(|v| (v, -3)).collect(), -3, -3));
        plain.add_k_hot([0, 1, 16, 17, 50], 2);
        plain.rows.push(((51..60).map(|v| (v, 1)).collect(), 0, 1));
        plain.rows.shuffle(&mut stream(seed, 3));
        let solver = plain.solver();
        let mut shapes: Vec<_> =
            solver.structure().matrices.iter().map(|m| (m.one_hot.len(), m.k_hot.len())).collect();
        shapes.sort_unstable();
        assert_eq!(
            (shapes, solver.structure().groups.len(), solver.model().rows().len()),
            (vec![(4, 4), (5, 3)], 2, 2)
        );
    }
}

#[test]
fn any_tangle_of_k_hot_rows_gives_a_structure_that_moves_can_keep() {
    for seed in 0..3000 {
        let random = &mut stream(seed, 4);
        let mut plain = Plain { count: 6, ..Plain::default() };
        plain.add_matrix(0, if seed % 2 == 0 { &[1, 1] } else { &[2, 1] });
        for _ in 0..3 {
            let variables: Vec<usize> = (0..6).filter(|_| random.random_bool(0.4)).collect();
            plain.add_k_hot(variables, 1);
        }
        plain.rows.shuffle(random);
        plain.rows.truncate(random.random_range(4..9));
        let is_possible = (0..64).any(|n| plain.objective(|v| n >> v & 1 == 1).is_some());
        assert_eq!(
            plain.solve(Method::Auto, 1, Budget::start()).best.objective().is_some(),
            is_possible
        );
    }
}

#[test]
fn a_work_limit_gives_one_answer_on_any_number_of_threads() {
    for has_rows in [false, true] {
        let mut plain = Plain::random(150, 600, &mut stream(0, 5));
        if has_rows {
            plain.add_k_hot(0..70, 20);
            plain.rows.push(((50..150).map(|v| (v, 1 + v as i32 % 5)).collect(), 0, 90));
        }
        for &method in Method::ALL {
            let [one, three] = [1, 3]
                .map(|threads| plain.solve(method, threads, Budget::start().with_iterations(3000)));
            assert_eq!(one, three, "{method}");
        }
    }
}

#[test]
fn empty_flat_and_forced_models_have_their_answer() {
    let forced = Plain {
        count: 30,
        terms: vec![(0, 1, 4), (2, 2, -1)],
        rows: vec![((0..30).map(|v| (v, 1)).collect(), 30, 30)],
    };
    let mut flat = Plain { count: 30, ..Plain::default() };
    (0..3).for_each(|first| flat.add_k_hot(5 * first..5 * first + 20, 7));
    let single = Plain { count: 1, terms: vec![(0, 0, -2)], rows: Vec::new() };
    for (plain, optimum) in [(Plain::default(), 0.0), (single, -2.0), (flat, 0.0), (forced, 3.0)] {
        for &method in Method::ALL {
            let solved = plain.solve(method, 2, Budget::start());
            assert_eq!(
                (solved.best.objective(), solved.status),
                (Some(optimum), Status::Optimal),
                "{method}"
            );
        }
    }
}

#[test]
fn a_search_that_cannot_start_claims_no_proof() {
    let mut plain = Plain::random(40, 200, &mut stream(0, 6));
    let interrupt = Interrupt::default();
    plain.add_k_hot(0..40, 9);
    interrupt.raise();
    for &method in Method::ALL {
        for (budget, stop) in [
            (Budget::start().with_iterations(0), Stop::IterationLimit),
            (Budget::start().with_time_limit(Default::default()), Stop::TimeLimit),
            (Budget::start().with_interrupt(interrupt.clone()), Stop::Interrupted),
        ] {
            let solved = plain.solve(method, 2, budget);
            assert_eq!((solved.status, solved.stop), (Status::Feasible, stop));
        }
    }
}
