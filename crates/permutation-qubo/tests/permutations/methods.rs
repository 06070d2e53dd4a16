use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use permutation_qubo::{
    Kind, Method, Problem, QuboSolver, Settings, Solved, Tuner, solve, solve_with,
};
use qubo_core::{Budget, Model, Status, Weight, stream};
use rand::RngExt;

use crate::{Plain, map, parse};

const KINDS: [Kind; 3] = [Kind::Tsp, Kind::Qap, Kind::FlowShop];

fn settings(method: Method) -> Settings {
    let mut settings = Settings::default();
    (settings.method, settings.cluster_size) = (method, 6);
    settings
}

fn run(problem: &Problem, settings: &Settings, iterations: u64) -> Solved {
    solve(problem, settings, &Budget::start().with_iterations(iterations), &|_| ()).unwrap()
}

fn suits(method: Method, kind: Kind) -> bool {
    (method != Method::Neh || kind == Kind::FlowShop)
        && (method != Method::Hybrid || kind != Kind::Qap)
}

/// Cities on a circle, in a scrambled order, and the length of the way around it.
fn circle(size: usize) -> (Problem, i64) {
    let angle = |city: usize| TAU * (city * 37 % size) as f64 / size as f64;
    let points: Vec<_> =
        (0..size).map(|city| (1e5 * angle(city).cos(), 1e5 * angle(city).sin())).collect();
    (
        parse(&map("EUC_2D", &points)),
        size as i64 * (2e5 * (TAU / 2.0 / size as f64).sin()).round() as i64,
    )
}

#[test]
fn auto_finds_the_brute_force_optimum_and_claims_a_proof_only_by_enumeration() {
    for (kind, size, seed) in KINDS
        .into_iter()
        .flat_map(|kind| (0..22).map(move |seed| (kind, 9.min(1 + seed as usize / 2), seed)))
    {
        let plain = Plain::random(kind, size, seed);
        let solved = run(&plain.problem, &settings(Method::Auto), 20_000);
        assert_eq!(solved.objective, Some(plain.optimum()), "{kind:?} {size} {seed}");
        assert_eq!(solved.status == Status::Optimal, size <= 8);
    }
}

#[test]
fn every_method_gives_a_permutation_with_its_true_cost_on_any_number_of_threads() {
    for (kind, &method) in
        KINDS.into_iter().flat_map(|kind| Method::ALL.iter().map(move |method| (kind, method)))
    {
        for size in [1, 2, 3, 7, 13] {
            let plain = Plain::random(kind, size, size as u64);
            let mut settings = settings(method);
            if !suits(method, kind) {
                assert!(solve(&plain.problem, &settings, &Budget::start(), &|_| ()).is_err());
                continue;
            }
            let [one, three] = [1, 3].map(|threads| {
                settings.threads = Some(threads);
                run(
                    &plain.problem,
                    &settings,
                    if matches!(method, Method::DigitalAnnealer | Method::Tabu) {
                        20_000
                    } else {
                        1_500
                    },
                )
            });
            assert_eq!(
                one.objective,
                Some(plain.cost(one.permutation.as_ref().unwrap())),
                "{kind:?} {method} {size}"
            );
            assert_eq!(one, three, "{kind:?} {method} {size}");
            assert!(one.status != Status::Optimal || one.objective == Some(plain.optimum()));
        }
    }
}

#[test]
fn a_weight_that_is_too_low_gives_no_solution() {
    let mut settings = settings(Method::DigitalAnnealer);
    settings.penalty = Some(Weight::Fixed(1.0));
    let solved = run(&Plain::random(Kind::Qap, 6, 0).problem, &settings, 20_000);
    assert_eq!((solved.status, solved.permutation), (Status::NoValidSolution, None));
}

#[test]
fn a_weight_too_large_for_exact_energies_still_gives_a_solution_with_its_exact_cost() {
    let mut settings = settings(Method::DigitalAnnealer);
    settings.penalty = Some(Weight::Fixed(1e15));
    for plain in KINDS.map(|kind| Plain::random(kind, 6, 0)) {
        let solved = run(&plain.problem, &settings, 20_000);
        assert_eq!(solved.objective, Some(plain.cost(&solved.permutation.unwrap())));
    }
}

#[test]
fn auto_goes_around_a_large_circle_and_hybrid_nearly_does() {
    let (problem, around) = circle(1200);
    assert_eq!(run(&problem, &settings(Method::Auto), 3_000).objective, Some(around));
    let (problem, around) = circle(60);
    for &tuner in Tuner::ALL {
        let mut settings = settings(Method::Hybrid);
        settings.tuner = tuner;
        let solved = run(&problem, &settings, 40_000);
        let mut clustered = solved.clusters.concat();
        clustered.sort_unstable();
        assert!(
            clustered.into_iter().eq(0..60)
                && solved.clusters.iter().all(|cluster| (3..=6).contains(&cluster.len()))
        );
        // Joining closed trips along a curve goes there and back at worst.
        assert!(solved.objective.unwrap() < 2 * around, "{tuner}");
    }
}

#[test]
fn any_solver_can_be_swapped_in_and_its_invalid_bits_are_projected() {
    for (kind, seed) in [(Kind::Tsp, 0), (Kind::Tsp, 1), (Kind::FlowShop, 0)] {
        let plain = Plain::random(kind, 70, seed);
        let solver = AllOnes(AtomicUsize::new(0));
        let solved = solve_with(
            &plain.problem,
            &settings(Method::Hybrid),
            &solver,
            &Budget::start(),
            &|_| (),
        )
        .unwrap();
        assert_eq!(solved.objective, Some(plain.cost(&solved.permutation.unwrap())));
        assert!(solver.0.into_inner() >= solved.clusters.len());
    }
}

#[test]
fn neh_inserts_as_described_and_auto_is_never_worse() {
    for seed in 0..20 {
        let mut plain = Plain::random(Kind::FlowShop, 12, seed);
        let [neh, auto] =
            [Method::Neh, Method::Auto].map(|method| run(&plain.problem, &settings(method), 4));
        assert!(auto.objective <= neh.objective);
        let mut jobs = Vec::from_iter(0..12);
        let mut order = Vec::new();
        jobs.sort_by_key(|&job| -plain.rows.iter().map(|times| times[job]).sum::<i64>());
        for job in jobs {
            plain.size = order.len() + 1;
            let inserted = (0..plain.size).map(|at| [&order[..at], &[job], &order[at..]].concat());
            order = inserted.min_by_key(|order| plain.cost(order)).unwrap();
        }
        assert_eq!(neh.permutation, Some(order));
    }
}

#[test]
fn cities_in_one_spot_and_no_time_at_all_still_give_a_tour() {
    for problem in [
        parse(&map("EUC_2D", &[(1.0, 1.0); 400])),
        circle(1200).0,
        Plain::random(Kind::FlowShop, 50, 0).problem,
    ] {
        for method in [Method::Auto, Method::Hybrid] {
            let no_time = Budget::start().with_time_limit(Default::default());
            assert!(
                solve(&problem, &settings(method), &no_time, &|_| ())
                    .unwrap()
                    .permutation
                    .is_some()
            );
            assert!(run(&problem, &settings(method), 0).permutation.is_some());
        }
    }
}

#[test]
fn auto_finds_a_planted_assignment_whose_flows_span_many_magnitudes() {
    // The flows fall as the distances of a hidden assignment rise. By the rearrangement inequality,
    // no other assignment costs less.
    for seed in 0..3 {
        let size = 24;
        let random = &mut stream(seed, 0);
        let point = |place: usize| {
            let center = 300.0 * (place % 3) as f64;
            (center + random.random_range(0.0..90.0), random.random_range(0.0..90.0f64))
        };
        let points: Vec<_> = (0..size).map(point).collect();
        let distance = |a: usize, b: usize| {
            (points[a].0 - points[b].0).hypot(points[a].1 - points[b].1) as i64
        };
        let hidden = |facility: usize| facility * 7 % size;
        let flow = |a, b| match distance(hidden(a), hidden(b)) {
            _ if a == b => 0,
            far => (1e5 * 0.98f64.powi(far as i32)) as i64,
        };
        let cells = || (0..size).flat_map(|a| (0..size).map(move |b| (a, b)));
        let numbers = cells().map(|(a, b)| flow(a, b)).chain(cells().map(|(a, b)| distance(a, b)));
        let text: String = numbers.map(|number| format!(" {number}")).collect();
        let least = cells().map(|(a, b)| flow(a, b) * distance(hidden(a), hidden(b))).sum();
        let solved = run(&parse(&format!("{size}\n{text}")), &settings(Method::Auto), 200_000);
        assert_eq!(solved.objective, Some(least), "seed {seed}");
    }
}

/// Counts the QUBOs that it is given, and solves none well.
struct AllOnes(AtomicUsize);

impl QuboSolver for AllOnes {
    fn solve(&self, model: Model, _: u64, _: &Budget) -> Option<Vec<bool>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Some(vec![true; model.variable_count()])
    }
}

#[test]
fn the_default_work_gives_every_cluster_all_its_trials() {
    let mut settings = Settings::default();
    settings.method = Method::Hybrid;
    for (kind, size) in [(Kind::Tsp, 48), (Kind::Tsp, 100), (Kind::FlowShop, 50)] {
        let plain = Plain::random(kind, size, 0);
        let solver = AllOnes(AtomicUsize::new(0));
        let solved =
            solve_with(&plain.problem, &settings, &solver, &Budget::start(), &|_| ()).unwrap();
        assert!(solver.0.into_inner() >= 40 * solved.clusters.len(), "{kind:?} {size}");
    }
}

#[test]
fn no_single_insertion_improves_a_refined_flow_shop() {
    for seed in 0..5 {
        let plain = Plain::random(Kind::FlowShop, 15, seed);
        let mut settings = settings(Method::Hybrid);
        let refined = run(&plain.problem, &settings, 2_000);
        settings.refine = false;
        assert!(refined.objective <= run(&plain.problem, &settings, 2_000).objective);
        for (from, to) in (0..15).flat_map(|from| (0..15).map(move |to| (from, to))) {
            let mut order = refined.permutation.clone().unwrap();
            let job = order.remove(from);
            order.insert(to, job);
            assert!(Some(plain.cost(&order)) >= refined.objective, "seed {seed}");
        }
    }
}

#[test]
fn parallel_tempering_and_the_learned_tuner_solve_one_cluster_as_brute_force_does() {
    let mut settings = settings(Method::Hybrid);
    (settings.cluster_size, settings.tuner) = (8, Tuner::Learned);
    settings.cluster_solver = qubo_solver::Method::ParallelTempering;
    for seed in 0..6 {
        let plain = Plain::random(Kind::Tsp, 8, seed);
        assert_eq!(
            run(&plain.problem, &settings, 40_000).objective,
            Some(plain.optimum()),
            "{seed}"
        );
    }
}
