//! The proof on its own. In a whole solve the searches find the best plan of a small day at once, so
//! a branch that is wrongly closed would go unseen. Here the branching must find that plan itself.

use std::time::Duration;

use paintshop_model::{Color, Cost, InstanceBuilder, Plan};
use rand::RngExt;
use search_core::{Budget, stream};

use super::{Lattice, Problem, Proof};
use crate::auto::blocks::blocks;
use crate::tuning::{ColorTuning, Tuning};

const COLORS: [&str; 4] = ["a", "b", "c", "d"];

/// Fourteen cars of two models in batches. The seed's bits choose the rules.
fn builder(seed: u64) -> InstanceBuilder {
    let (mut random, mut builder, mut model) = (stream(seed, 0), InstanceBuilder::default(), 0);
    let has = |bit: u64| seed >> bit & 1 == 1;
    for car in 0..14 {
        model ^= usize::from(random.random_bool(0.4));
        let color = COLORS[random.random_range(0..4).min(random.random_range(0..4))];
        builder.add_order(["x", "y"][model], color).unwrap();
        if has(0) && random.random_bool(0.1) {
            builder.lock(car, color).unwrap();
        }
    }
    if has(1) {
        builder.set_max_run(random.random_range(3..=5)).unwrap();
    }
    if has(2) {
        builder.set_previous_color(COLORS[random.random_range(0..4)]).unwrap();
    }
    if has(3) {
        let pairs = (0..16).map(|pair| (COLORS[pair / 4], COLORS[pair % 4]));
        let costs =
            if has(8) { [0.0, 0.5, 1.0, 3.0, 100_000.0] } else { [1.0, 2.0, 3.0, 4.0, 5.0] };
        let mut cost = || Cost::new(costs[random.random_range(0..5)]).unwrap();
        let table = pairs.filter(|(from, to)| from != to).map(|(from, to)| (from, to, cost()));
        builder.set_costs(table).unwrap();
    }
    if has(4) {
        builder.set_max_delay(random.random_range(3..9));
        builder.set_max_advance(random.random_range(3..9));
        // One order's own window, which can lie inside those of the others.
        let order = random.random_range(2..12);
        builder.set_window(order, order - 2..order + 2);
    }
    if has(5) {
        builder.set_purge_after(random.random_range(2..=4)).unwrap();
    }
    if has(6) {
        let mut color = || COLORS[random.random_range(0..4)];
        builder.set_forbidden([(color(), color()), (color(), color())]);
    }
    builder
}

/// Lowers `least` to the cost of the cheapest way to paint the cars after `colors` with what is `left` of
/// each quota. More cars never cost less, so a start that already costs `least` is given up.
fn brute_force(problem: &Problem, colors: &mut Vec<Color>, left: &mut [i32], least: &mut i64) {
    let instance = problem.instance;
    let cost = problem.units(instance.cost(colors));
    if cost >= *least {
        return;
    }
    let Some(&model) = instance.sequence().get(colors.len()) else {
        if Plan::check(instance, colors.clone()).is_ok() {
            *least = cost;
        }
        return;
    };
    for quota in instance.quotas_of(model) {
        if left[quota] > 0 {
            left[quota] -= 1;
            colors.push(instance.quotas()[quota].0);
            brute_force(problem, colors, left, least);
            colors.pop();
            left[quota] += 1;
        }
    }
}

/// Calls `prove` with a fresh proof of each seeded day that may have a plan, and with that day's optimum.
/// The optimum is `i64::MAX` if it has none.
fn for_each_day(tuning: &Tuning, mut prove: impl FnMut(u64, Proof, i64)) {
    for seed in 0..512 {
        let instance = builder(seed).build().unwrap();
        if !paintshop_model::internal::history(&instance).is_empty() {
            // Presolve keeps a forbidden change among locked cars from the proof.
            continue;
        }
        let problem = &Problem::new(&instance, tuning);
        let mut optimum = i64::MAX;
        brute_force(problem, &mut Vec::new(), &mut problem.demand.clone(), &mut optimum);
        let Some(lattice) = &Lattice::whole(problem) else {
            assert_eq!(optimum, i64::MAX, "{seed}");
            continue;
        };
        match Proof::new(problem, lattice, &blocks(problem, lattice)) {
            Ok(proof) => prove(seed, proof, optimum),
            Err(_) => assert_eq!(optimum, i64::MAX, "{seed}"),
        }
    }
}

#[test]
fn branching_alone_finds_and_proves_the_optimum_under_every_mix_of_rules() {
    let mut branched = 0;
    for_each_day(&Tuning::default(), |seed, mut proof, optimum| {
        let mut best = proof.problem.instance.given().cloned();
        // A short ascent leaves more to the branching.
        let sweeps = [6, 400][seed as usize / 128 % 2];
        proof.raise_root_bound(best.as_ref(), &Budget::start().with_iterations(sweeps));
        assert!(proof.bound <= optimum, "{seed}");
        branched += usize::from(proof.bound < optimum);
        proof.branch(&mut best, 2, &Budget::start());
        assert_eq!((proof.problem.units_of(&best), proof.bound), (optimum, optimum), "{seed}");
    });
    assert!(branched > 50, "only {branched} days had a gap at the root");
}

/// Runs the bound by color alone, with tables of so many states for each node. Returns its plan's cost and its
/// bound, unless the day leaves no choice. Every other day starts without a plan.
fn by_color_alone(seed: u64, mut proof: Proof, states_per_node: usize) -> Option<(i64, i64)> {
    let problem = proof.problem;
    let mut best = problem.instance.given().filter(|_| seed & 128 == 0).cloned();
    proof.raise_root_bound(None, &Budget::start().with_iterations(20));
    proof.add_bound_by_color((states_per_node * proof.whole.nodes.len()) as f64);
    proof.search_by_color(&mut best, 2, &Budget::start());
    Some((problem.units_of(&best), proof.by_color?.bound))
}

/// A tuning under which the bound by color takes every day, with a beam of this width.
fn beam_of(width: usize) -> Tuning {
    let by_color = ColorTuning {
        entries_per_work: 1.0,
        max_dualized_share: 2.0,
        max_gap: f64::INFINITY,
        root_width: width,
        branch_width: width,
        branch_steps: 10,
        ..ColorTuning::default()
    };
    Tuning { by_color, ..Tuning::default() }
}

#[test]
fn a_wide_beam_finds_the_optimum_whichever_quotas_the_tables_track() {
    let (mut days, mut proved) = (0, 0);
    for_each_day(&beam_of(100_000), |seed, proof, optimum| {
        let has_own_window = seed >> 4 & 1 == 1;
        let states_per_node = [1, 3, 1000][seed as usize % 3];
        let Some((cost, bound)) = by_color_alone(seed, proof, states_per_node) else { return };
        // Where one window lies inside another, the beam's cheapest coloring may be no plan.
        assert!(bound <= optimum && optimum <= cost, "{seed}");
        assert!(has_own_window || (cost, bound) == (optimum, optimum), "{seed}");
        (days, proved) = (days + 1, proved + usize::from(bound == cost));
    });
    assert!(days > 400 && proved > days * 9 / 10, "{proved} of {days} days were proved");
}

#[test]
fn branching_by_color_makes_up_for_a_beam_of_one_state() {
    let mut days = 0;
    for_each_day(&beam_of(1), |seed, proof, optimum| {
        let states_per_node = [1, 3, 1000][seed as usize % 3];
        let Some(found) = by_color_alone(seed, proof, states_per_node) else { return };
        assert_eq!(found, (optimum, optimum), "{seed}");
        days += 1;
    });
    assert!(days > 400, "only {days} days had a choice");
}

#[test]
fn a_search_by_color_that_is_cut_short_again_and_again_never_passes_the_optimum() {
    for_each_day(&beam_of(2), |seed, mut proof, optimum| {
        let mut best = None;
        proof.add_bound_by_color(3.0 * proof.whole.nodes.len() as f64);
        for round in 0..12 {
            // The clock halts a search anywhere, and a limit on work only between two branches.
            let halting =
                Budget::start().with_time_limit(Duration::from_micros(15 * round)).unpaced();
            let budget =
                if round % 3 == 2 { Budget::start().with_iterations(1000) } else { halting };
            proof.search_by_color(&mut best, 2, &budget);
            assert!(proof.bound <= optimum && optimum <= proof.problem.units_of(&best), "{seed}");
        }
    });
}
