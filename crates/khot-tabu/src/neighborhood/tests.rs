//! Seeded property tests on random models with free variables, a group and a matrix.

use qubo_core::{Budget, Matrix, ModelBuilder, stream};
use rand::seq::SliceRandom;

use super::*;

use crate::search::moves_per_sweep;
use crate::{Cap, TabuSearch, TabuSettings};

/// At most 14 variables, numbered at random, so the matrix lies along neither axis.
fn random_case(random: &mut Stream) -> (Model, Structure) {
    let (height, width) =
        [(1, 1), (2, 2), (3, 3), (4, 2), (2, 4), (5, 2)][random.random_range(0..6)];
    let size = random.random_range(0..=3);
    let count = height * width + size + random.random_range(0..=1);
    let mut variables: Vec<Variable> = (0..count).map(Variable::new).collect();
    variables.shuffle(random);

    let mut builder = ModelBuilder::new(count);
    for _ in 0..3 * count {
        let (a, b) = search_core::internal::two_below(random, count, count);
        builder.add_quadratic(
            variables[a],
            variables[b],
            f64::from(random.random_range(-8..=8)) / 4.0,
        );
    }
    let (cells, rest) = variables.split_at(height * width);
    let mut ks = vec![0; width];
    (0..height).for_each(|_| ks[random.random_range(0..width)] += 1);
    let one_hot = cells.chunks(width).map(|row| builder.add_k_hot(row.to_vec(), 1, 3.0)).collect();
    let column = |c: usize| cells.iter().copied().skip(c).step_by(width).collect();
    let k_hot = (0..width).map(|c| builder.add_k_hot(column(c), ks[c], 2.0)).collect();
    let mut structure = Structure::of_matrices(vec![Matrix { one_hot, k_hot }]);
    structure.groups.push(builder.add_k_hot(
        rest[..size].to_vec(),
        random.random_range(0..=size),
        5.0,
    ));
    if random.random() {
        variables.shuffle(random);
        builder.add_k_hot(variables[..count.div_ceil(2)].to_vec(), 1, 1.5);
    }
    (builder.build().unwrap(), structure)
}

fn keeps(model: &Model, structure: &Structure, bits: &[bool]) -> bool {
    structure.kept().iter().all(|id| model.constraints()[id.index()].surplus(bits) == 0)
}

fn all_that_keep(model: &Model, structure: &Structure) -> Vec<Vec<bool>> {
    let count = model.variable_count();
    let all = (0..1u32 << count).map(|n| (0..count).map(|i| n >> i & 1 == 1).collect::<Vec<_>>());
    all.filter(|bits| keeps(model, structure, bits)).collect()
}

fn distance(a: &[bool], b: &[bool]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

/// Whether `b` is one flip, one swap or one four-bit move from `a`; both keep the structure.
fn is_neighbor(model: &Model, structure: &Structure, a: &[bool], b: &[bool]) -> bool {
    let changed = |ids: &[ConstraintId]| {
        let variables = ids.iter().flat_map(|id| &model.constraints()[id.index()].variables);
        variables.filter(|v| a[v.index()] != b[v.index()]).count()
    };
    let counts =
        (distance(a, b), changed(&structure.groups), changed(&structure.matrices[0].one_hot));
    matches!(counts, (1, 0, 0) | (2, 2, 0) | (4, 0, 4))
}

#[test]
fn listing_finds_the_cheapest_neighbor_and_every_move_keeps_the_structure() {
    for seed in 0..200 {
        let mut random = stream(seed, 0);
        let (model, structure) = random_case(&mut random);
        let valid = all_that_keep(&model, &structure);
        let neighborhood = Neighborhood::new(&model, &structure).unwrap();
        let mut bits = vec![false; model.variable_count()];
        neighborhood.randomize(&mut bits, &mut random);
        let mut layout = neighborhood.arrange(&bits);
        let mut state = State::new(&model, bits, &neighborhood.kept);
        let budget = Budget::start();

        for step in 0..20 {
            assert!(keeps(&model, &structure, state.bits()));
            let neighbors =
                valid.iter().filter(|b| is_neighbor(&model, &structure, state.bits(), b));
            let energies: Vec<f64> =
                neighbors.map(|b| model.evaluate(b.clone()).energy()).collect();
            assert_eq!(neighborhood.move_count, energies.len() as u64);
            if energies.is_empty() {
                break;
            }
            let count = if step % 2 == 0 { neighborhood.move_count } else { 1 };
            let mut choice = Choice::new(&state, &|_| false, 0.0, &mut random);
            let mut counter = WorkCounter::new(&budget);
            neighborhood.offer(&layout, count, &mut choice, &mut counter, &mut random);
            assert_eq!(counter.evaluations, count);
            let chosen = choice.best.unwrap();
            let predicted = state.energy() + state.move_cost(chosen.variables());
            chosen.make(&mut state, &mut layout);
            assert_eq!(predicted, model.evaluate(state.bits().to_vec()).energy());
            if step % 2 == 0 {
                assert_eq!(predicted, energies.into_iter().fold(f64::INFINITY, f64::min));
            }
        }
    }
}

#[test]
fn repair_makes_the_fewest_flips_that_restore_the_structure() {
    for seed in 0..200 {
        let mut random = stream(seed, 1);
        let (model, structure) = random_case(&mut random);
        let valid = all_that_keep(&model, &structure);
        let neighborhood = Neighborhood::new(&model, &structure).unwrap();
        for density in (0..=20).map(|n| f64::from(n) / 20.0) {
            let broken: Vec<bool> =
                model.variables().map(|_| random.random_bool(density)).collect();
            let mut state = State::new(&model, broken.clone(), &neighborhood.kept);
            neighborhood.repair(&mut state, &mut random);
            assert!(keeps(&model, &structure, state.bits()));
            assert_eq!(
                Some(distance(&broken, state.bits())),
                valid.iter().map(|b| distance(&broken, b)).min()
            );
        }
    }
}

#[test]
fn random_starts_reach_every_valid_assignment_and_no_other() {
    for seed in 0..30 {
        let mut random = stream(seed, 2);
        let (model, structure) = random_case(&mut random);
        let tabu = TabuSearch::new(&model, &structure, &TabuSettings::default()).unwrap();
        let drawn: std::collections::BTreeSet<_> =
            (0..2000).map(|_| tabu.random_start(&mut random)).collect();
        assert_eq!(drawn, all_that_keep(&model, &structure).into_iter().collect());
    }
}

#[test]
fn a_capped_search_finds_the_brute_force_optimum() {
    for seed in 0..100 {
        let mut random = stream(seed, 3);
        let (model, structure) = random_case(&mut random);
        let all = all_that_keep(&model, &structure).into_iter().map(|bits| model.evaluate(bits));
        let optimum = all.min_by(qubo_core::Solution::rank).unwrap();
        let settings = TabuSettings { cap: Cap::Moves(2), ..TabuSettings::default() };
        let tabu = TabuSearch::new(&model, &structure, &settings).unwrap();
        let budget = Budget::start().with_iterations(20_000);
        let found = tabu.improve(tabu.random_start(&mut random), &budget, &mut random, &|_| ());
        assert!(found.best.rank(&optimum).is_eq(), "seed {seed}");
    }
}

#[test]
fn sweeps_and_drawn_moves_keep_the_structure_and_the_energy() {
    for seed in 0..200 {
        let random = &mut stream(seed, 4);
        let (model, structure) = random_case(random);
        let tabu = TabuSearch::new(&model, &structure, &TabuSettings::default()).unwrap();
        let mut walk = crate::walk::Walk::on(&tabu, tabu.random_start(random), random);
        for _ in 0..10 {
            walk.sweep(2.0, &Budget::start(), random);
            let mut drawn = None;
            walk.draw(1, random, |found| drawn = Some(found));
            drawn.iter().for_each(|drawn| walk.make(drawn));
            assert!(keeps(&model, &structure, walk.state().bits()));
            assert_eq!(
                walk.state().energy(),
                model.evaluate(walk.state().bits().to_vec()).energy()
            );
        }
    }
}

#[test]
fn the_shortlist_of_a_large_group_holds_its_cheapest_swap() {
    for seed in 0..50 {
        let random = &mut stream(seed, 5);
        let mut builder = ModelBuilder::new(80);
        for _ in 0..400 {
            let (a, b) = search_core::internal::two_below(random, 80, 80);
            builder.add_quadratic(
                Variable::new(a),
                Variable::new(b),
                -f64::from(random.random_range(100..1000)),
            );
        }
        let group = builder.add_k_hot((0..80).map(Variable::new).collect(), 30, 1.0);
        let model = builder.build().unwrap();
        let structure = Structure::of_groups(vec![group]);
        let tabu = TabuSearch::new(&model, &structure, &TabuSettings::default()).unwrap();
        let mut walk = crate::walk::Walk::on(&tabu, tabu.random_start(random), random);
        for _ in 0..10 {
            let state = walk.state();
            let is_tabu = |v: Variable| v.index().is_multiple_of(7);
            let side = |bit| {
                model.variables().filter(move |&v| state.bits()[v.index()] == bit && !is_tabu(v))
            };
            let costs = side(true)
                .flat_map(|one| side(false).map(move |zero| state.move_cost(&[one, zero])));
            let least = costs.fold(f64::INFINITY, f64::min);
            let tabu_until = |v| is_tabu(v).into();
            let (found, cost) = walk.cheapest(tabu_until, 0, &Budget::start(), random).unwrap();
            assert_eq!(cost, least);
            walk.make(&found);
        }
    }
}

#[test]
fn the_tree_gives_the_cheapest_flip_that_is_not_tabu_and_the_best_bits_are_kept() {
    let random = &mut stream(0, 6);
    let mut builder = ModelBuilder::new(1500);
    for _ in 0..4000 {
        let (a, b) = search_core::internal::two_below(random, 1500, 1500);
        builder.add_quadratic(
            Variable::new(a),
            Variable::new(b),
            random.random_range(-9..9).into(),
        );
    }
    let model = builder.build().unwrap();
    let tabu = TabuSearch::new(&model, &Structure::default(), &TabuSettings::default()).unwrap();
    assert!(moves_per_sweep(&tabu) > 1);
    let mut walk = crate::walk::Walk::on(&tabu, tabu.random_start(random), random);
    let mut best = search_core::internal::Incumbent::new(Vec::new(), &|_| ());
    let mut tabu_until = vec![0; 1500];
    for now in 0..3000 {
        let free = model.variables().filter(|v| tabu_until[v.index()] <= now);
        let least = free.map(|v| walk.state().flip_cost(v)).fold(f64::INFINITY, f64::min);
        let (found, cost) =
            walk.cheapest(|v| tabu_until[v.index()], now, &Budget::start(), random).unwrap();
        assert_eq!(cost, least);
        tabu_until[found.variables()[0].index()] = now + random.random_range(1..200);
        walk.make(&found);
        walk.keep_if_best(&mut best);
        assert_eq!(model.evaluate(best.solution.clone()).objective(), best.objective());
    }
}
