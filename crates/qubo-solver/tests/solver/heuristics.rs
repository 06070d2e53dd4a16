//! The kinds of model that have a search of their own, against exact methods and planted optima.

use qubo_core::{Budget, ModelBuilder, Row, Variable, stream};
use qubo_solver::{Method, Settings, Solver};
use rand::RngExt;
use rand::seq::SliceRandom;

fn solve(builder: ModelBuilder, method: Method, iterations: u64) -> Option<f64> {
    let mut settings = Settings::default();
    settings.method = method;
    let solver = Solver::new(builder.build().unwrap()).unwrap();
    let budget = Budget::start().with_iterations(iterations);
    solver.solve(&settings, &budget, &|_| ()).unwrap().best.objective()
}

/// Adds `value` if the two variables differ.
fn add_edge(builder: &mut ModelBuilder, first: usize, second: usize, value: f64) {
    let ends = [first, second].map(Variable::new);
    ends.iter().for_each(|&end| builder.add_linear(end, value));
    builder.add_quadratic(ends[0], ends[1], -2.0 * value);
}

fn ones(members: impl IntoIterator<Item = usize>) -> Vec<(Variable, f64)> {
    members.into_iter().map(|member| (Variable::new(member), 1.0)).collect()
}

#[test]
fn a_chain_with_couplings_of_all_sizes_matches_dynamic_programming() {
    let random = &mut stream(0, 0);
    let mut builder = ModelBuilder::new(400);
    // The least energy so far, with the last variable at 0 and at 1.
    let mut least = [0.0f64; 2];
    for at in 1..400 {
        let bond = f64::from(random.random_range(-9..=9) * 6i32.pow(random.random_range(0..7)));
        let own = f64::from(random.random_range(-9..=9));
        add_edge(&mut builder, at - 1, at, bond);
        builder.add_linear(Variable::new(at), own);
        least = [least[0].min(least[1] + bond), own + least[1].min(least[0] + bond)];
    }
    assert_eq!(solve(builder, Method::Auto, 100_000), Some(least[0].min(least[1])));
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_long_grid_is_cut_across() {
    let mut builder = ModelBuilder::new(6 * 150);
    for at in 0..900 {
        let neighbors = [(at % 6 < 5).then_some(at + 1), (at < 894).then_some(at + 6)];
        neighbors.into_iter().flatten().for_each(|other| add_edge(&mut builder, at, other, 1.0));
    }
    builder.add_row(Row::new(ones(0..900), 450.0..=450.0));
    assert_eq!(solve(builder, Method::Auto, 40_000), Some(6.0));
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_planted_partition_is_found_among_costlier_sets() {
    let random = &mut stream(0, 1);
    let mut items: Vec<usize> = (0..60).collect();
    let mut sets: Vec<(Vec<usize>, f64)> =
        items.chunks(5).map(|set| (set.to_vec(), 50.0)).collect();
    for _ in 0..700 {
        let size = random.random_range(3..8);
        let set = items.partial_shuffle(random, size).0.to_vec();
        sets.push((set, (10 * size + random.random_range(1..40)) as f64));
    }
    sets.shuffle(random);
    let mut builder = ModelBuilder::new(sets.len());
    sets.iter().enumerate().for_each(|(at, set)| builder.add_linear(Variable::new(at), set.1));
    for item in 0..60 {
        builder.add_row(Row::new(
            ones((0..sets.len()).filter(|&at| sets[at].0.contains(&item))),
            1.0..=1.0,
        ));
    }
    assert_eq!(solve(builder, Method::Auto, 20_000), Some(600.0));
}

#[test]
fn jobs_fill_machines_that_have_no_room_to_spare() {
    let random = &mut stream(0, 2);
    let mut builder = ModelBuilder::new(40 * 5);
    let mut loads = vec![(Vec::new(), 0.0); 5];
    let mut planted = 0.0;
    for job in 0..40 {
        for (machine, (terms, room)) in loads.iter_mut().enumerate() {
            let variable = Variable::new(5 * job + machine);
            let size = f64::from(random.random_range(1..40));
            // With a multiplier of 1 on each capacity, each job's own machine is its cheapest.
            let extra = if machine == job % 5 { 0 } else { random.random_range(1..9) };
            builder.add_linear(variable, 50.0 - size + f64::from(extra));
            terms.push((variable, size));
            if extra == 0 {
                *room += size;
                planted = planted + 50.0 - size;
            }
        }
        builder.add_row(Row::new(ones(5 * job..5 * job + 5), 1.0..=1.0));
    }
    loads.into_iter().for_each(|(terms, room)| builder.add_row(Row::new(terms, 0.0..=room)));
    assert_eq!(solve(builder, Method::Auto, 50_000), Some(planted));
}

#[test]
fn rows_on_pairs_give_every_other_vertex_of_a_ring() {
    let mut builder = ModelBuilder::new(101);
    for at in 0..101 {
        builder.add_linear(Variable::new(at), -1.0);
        builder.add_row(Row::new(ones([at, (at + 1) % 101]), 0.0..=1.0));
    }
    assert_eq!(solve(builder, Method::Auto, 20_000), Some(-50.0));
}

#[test]
fn a_limit_on_all_pairs_takes_the_most_valuable_items() {
    for method in [Method::Auto, Method::Tabu, Method::Anneal] {
        let all = || (0..40).map(Variable::new);
        let mut builder = ModelBuilder::new(40);
        all().for_each(|item| builder.add_linear(item, -(item.index() as f64)));
        let pairs = all().flat_map(|a| all().filter(move |&b| a < b).map(move |b| (a, b, 1.0)));
        // Twelve items make 66 pairs.
        builder.add_row(Row::quadratic(Vec::new(), pairs.collect(), 0.0..=66.0));
        assert_eq!(
            solve(builder, method, 20_000),
            Some(-f64::from((28..40).sum::<i32>())),
            "{method}"
        );
    }
}

#[test]
fn a_huge_coupling_elsewhere_changes_nothing() {
    for method in [Method::Auto, Method::Anneal] {
        let random = &mut stream(0, 3);
        let mut builder = ModelBuilder::new(302);
        (0..900).for_each(|_| {
            add_edge(&mut builder, random.random_range(0..150), random.random_range(150..300), -1.0)
        });
        add_edge(&mut builder, 300, 301, 1e11);
        assert_eq!(solve(builder, method, 3000), Some(-900.0), "{method}");
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn searches_by_the_best_move_come_near_annealing_on_a_large_sparse_model() {
    let [annealed, others @ ..] = [Method::Anneal, Method::Tabu, Method::Breakout].map(|method| {
        let random = &mut stream(0, 4);
        let mut builder = ModelBuilder::new(20_000);
        for _ in 0..60_000 {
            let [a, b] = [(); 2].map(|()| Variable::new(random.random_range(0..20_000)));
            builder.add_quadratic(a, b, random.random_range(-100..=100).into());
        }
        solve(builder, method, 4000).unwrap()
    });
    assert!(others.iter().all(|&value| value <= 0.97 * annealed), "{others:?} beside {annealed}");
}

#[test]
fn a_planted_subgraph_is_found_in_a_dense_graph() {
    let random = &mut stream(0, 5);
    let mut builder = ModelBuilder::new(150);
    for (a, b) in (0..150).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let is_edge = (a % 10 == 0 && b % 10 == 0) || random.random_bool(0.4);
        builder.add_quadratic(Variable::new(a), Variable::new(b), -f64::from(is_edge));
    }
    builder.add_row(Row::new(ones(0..150), 15.0..=15.0));
    assert_eq!(solve(builder, Method::Auto, 20_000), Some(-105.0));
}

#[test]
fn a_planted_market_split_is_met() {
    let random = &mut stream(0, 6);
    let mut builder = ModelBuilder::new(36);
    for _ in 0..3 {
        let terms: Vec<_> =
            (0..36).map(|at| (Variable::new(at), f64::from(random.random_range(0..100)))).collect();
        let share: f64 = terms.iter().step_by(2).map(|term| term.1).sum();
        builder.add_row(Row::new(terms, share..=share));
    }
    assert_eq!(solve(builder, Method::Auto, 200_000), Some(0.0));
}

#[test]
fn slack_bits_fill_the_row_of_a_knapsack_that_dynamic_programming_solves() {
    let random = &mut stream(0, 4);
    let mut builder = ModelBuilder::new(49);
    let mut best = [0i32; 301];
    let mut terms = Vec::new();
    for item in 0..40 {
        let (size, worth) = (random.random_range(7..40), random.random_range(1..60));
        (size..=300).rev().for_each(|room| best[room] = best[room].max(best[room - size] + worth));
        builder.add_linear(Variable::new(item), -f64::from(worth));
        terms.push((Variable::new(item), -(size as f64)));
    }
    let sizes = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 45.0];
    terms.extend((40..).zip(sizes).map(|(bit, size): (usize, f64)| (Variable::new(bit), -size)));
    builder.add_row(Row::new(terms, -300.0..=-300.0));
    assert_eq!(solve(builder, Method::Auto, 20_000), Some(-f64::from(best[300])));
}

#[test]
fn a_torus_with_planted_spins_is_solved_by_exact_subgraphs() {
    const SIDE: usize = 40;
    let random = &mut stream(0, 5);
    let planted: Vec<bool> = (0..SIDE * SIDE).map(|_| random.random()).collect();
    let mut builder = ModelBuilder::new(SIDE * SIDE);
    let mut least = 0.0;
    // Each of these squares has one bond that the planted spins break, and no spins can break fewer.
    for (row, column) in
        (0..SIDE * SIDE).map(|at| (at / SIDE, at % SIDE)).filter(|at| (at.0 + at.1) % 2 == 0)
    {
        let corners = [(0, 0), (0, 1), (1, 1), (1, 0)]
            .map(|(down, right)| (row + down) % SIDE * SIDE + (column + right) % SIDE);
        let broken = random.random_range(0..4);
        for side in 0..4 {
            let [a, b] = [corners[side], corners[(side + 1) % 4]];
            let differ = planted[a] != planted[b];
            let size = if side == broken { 1.0 } else { f64::from(random.random_range(1..3)) };
            let value = if differ == (side == broken) { size } else { -size };
            add_edge(&mut builder, a, b, value);
            least += value * f64::from(differ);
        }
    }
    assert_eq!(solve(builder, Method::Auto, 40_000), Some(least));
}

#[test]
fn a_planted_clique_partition_is_found_through_its_labels() {
    const VERTICES: usize = 24;
    let random = &mut stream(0, 6);
    let mut edges: Vec<_> = (0..VERTICES).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    edges.shuffle(random);
    let bit = |a, b| Variable::new(edges.iter().position(|&edge| edge == (a, b)).unwrap());
    let mut builder = ModelBuilder::new(edges.len());
    // Each group has a bond of the wrong sign, which is too weak to change the best partition.
    let mut least = 0.0;
    for &(a, b) in &edges {
        let is_inside = a % 4 == b % 4;
        let cost = if is_inside && a > 7 { -5.0 } else { 1.0 };
        builder.add_linear(bit(a, b), cost);
        least += if is_inside { cost } else { 0.0 };
        for c in 0..b {
            for negated in 0..3 {
                let term = |(at, own)| (own, if at == negated { -1.0 } else { 1.0 });
                let terms = [bit(a, b), bit(a, c), bit(b, c)].into_iter().enumerate().map(term);
                builder.add_row(Row::new(terms.collect(), f64::NEG_INFINITY..=1.0));
            }
        }
    }
    assert_eq!(solve(builder, Method::Auto, 2000), Some(least));
}

#[test]
fn sites_open_and_close_with_their_customers_as_enumeration_says() {
    const SITES: usize = 10;
    let random = &mut stream(0, 7);
    let distances: Vec<[i32; SITES]> =
        (0..60).map(|_| std::array::from_fn(|_| random.random_range(0..100))).collect();
    let mut builder = ModelBuilder::new(SITES * 61);
    for site in 0..SITES {
        builder.add_linear(Variable::new(site), 250.0);
        // Neighbors get in each other's way, so the objective is not linear.
        builder.add_quadratic(Variable::new(site), Variable::new((site + 1) % SITES), 40.0);
    }
    for (customer, own) in (1..).zip(&distances) {
        builder.add_row(Row::new(ones(customer * SITES..(customer + 1) * SITES), 1.0..=1.0));
        for (site, &distance) in own.iter().enumerate() {
            let served = Variable::new(customer * SITES + site);
            builder.add_linear(served, distance.into());
            builder.add_row(Row::new(vec![(served, 1.0), (Variable::new(site), -1.0)], -1.0..=0.0));
        }
    }
    let cost = |open: usize| {
        let sites = || (0..SITES).filter(move |site| open >> site & 1 == 1);
        let nearest = distances.iter().map(|own| sites().map(|site| own[site]).min().unwrap());
        nearest.sum::<i32>()
            + sites().map(|site| 250 + 40 * (open >> ((site + 1) % SITES) & 1) as i32).sum::<i32>()
    };
    assert_eq!(
        solve(builder, Method::Auto, 20_000),
        (1..1 << SITES).map(cost).min().map(f64::from)
    );
}
