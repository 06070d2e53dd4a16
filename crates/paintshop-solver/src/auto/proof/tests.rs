//! The proof on its own. In a whole solve the searches find the best plan of a small day at once, so
//! a branch that is wrongly closed would go unseen. Here the branching must find that plan itself.

use paintshop_model::{Color, Cost, InstanceBuilder, Plan};
use rand::RngExt;
use search_core::{Budget, stream};

use super::{Lattice, Problem, Proof};
use crate::auto::blocks::blocks;

const COLORS: [&str; 4] = ["a", "b", "c", "d"];

/// Fourteen cars of two models in batches. The seed's last seven bits choose the rules.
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
        let mut cost = || Cost::new(random.random_range(1..6).into()).unwrap();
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

#[test]
fn branching_alone_finds_and_proves_the_optimum_under_every_mix_of_rules() {
    let mut branched = 0;
    for seed in 0..512 {
        let instance = builder(seed).build().unwrap();
        if !paintshop_model::internal::history(&instance).is_empty() {
            // Presolve keeps a forbidden change among locked cars from the proof.
            continue;
        }
        let tuning = crate::tuning::Tuning::default();
        let problem = &Problem::new(&instance, &tuning);
        let mut optimum = i64::MAX;
        brute_force(problem, &mut Vec::new(), &mut problem.demand.clone(), &mut optimum);
        let Some(lattice) = &Lattice::whole(problem) else {
            assert_eq!(optimum, i64::MAX, "{seed}");
            continue;
        };
        let Ok(mut proof) = Proof::new(problem, lattice, &blocks(problem, lattice)) else {
            assert_eq!(optimum, i64::MAX, "{seed}");
            continue;
        };
        let mut best = instance.given().cloned();
        // A short ascent leaves more to the branching.
        let sweeps = [6, 400][seed as usize / 128 % 2];
        proof.raise_root_bound(best.as_ref(), &Budget::start().with_iterations(sweeps));
        assert!(proof.bound <= optimum, "{seed}");
        branched += usize::from(proof.bound < optimum);
        proof.branch(&mut best, 2, &Budget::start());
        let cost = best.map_or(i64::MAX, |plan| problem.units(plan.cost()));
        assert_eq!((cost, proof.bound), (optimum, optimum), "{seed}");
    }
    assert!(branched > 50, "only {branched} days had a gap at the root");
}
