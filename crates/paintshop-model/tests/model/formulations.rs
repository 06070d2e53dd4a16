//! Each QUBO against the paper's Hamiltonian written out directly, and against brute force.

use std::fmt::Write;

use paintshop_model::{Formulation, Instance, InstanceBuilder, Keep, Plan, Problem};
use qubo_core::{ConstraintId, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

const COLORS: [&str; 3] = ["white", "black", "red"];

/// Each car's model and color. All of the first `colors` colors are named, in order.
fn instance(orders: &[(usize, usize)], colors: usize) -> Instance {
    let mut builder = InstanceBuilder::default();
    COLORS[..colors].iter().for_each(|color| builder.add_color(color).unwrap());
    orders
        .iter()
        .for_each(|&(model, color)| builder.add_order(&model.to_string(), COLORS[color]).unwrap());
    builder.build().unwrap()
}

fn random_orders(seed: u64, cars: usize, colors: usize) -> Vec<(usize, usize)> {
    let mut random = stream(seed, 0);
    (0..cars).map(|_| (random.random_range(0..3), random.random_range(0..colors))).collect()
}

fn assignments(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << count).map(move |n| (0..count).map(|i| n >> i & 1 == 1).collect())
}

/// The fewest switches over all colorings with the same orders.
fn brute_force(orders: &[(usize, usize)], colors: usize) -> f64 {
    let sorted = |mut orders: Vec<(usize, usize)>| {
        orders.sort();
        orders
    };
    let coloring = |n: usize| {
        orders.iter().zip(0..).map(|(o, i)| (o.0, n / colors.pow(i) % colors)).collect::<Vec<_>>()
    };
    let valid = (0..colors.pow(orders.len() as u32))
        .map(coloring)
        .filter(|c| sorted(c.clone()) == sorted(orders.to_vec()));
    valid.map(|c| c.windows(2).filter(|w| w[0].1 != w[1].1).count()).min().unwrap() as f64
}

fn demand(orders: &[(usize, usize)], model: usize, color: usize) -> f64 {
    orders.iter().filter(|&&order| order == (model, color)).count() as f64
}

/// Equation 6.
fn mcpsp_hamiltonian(orders: &[(usize, usize)], bits: &[bool], penalty: f64) -> f64 {
    let (n, x) = (orders.len(), |i: usize| f64::from(bits[i]));
    let switches: f64 = (0..n - 1).map(|i| x(i) + x(i + 1) - 2.0 * x(i) * x(i + 1)).sum();
    let black = |k| (0..n).filter(|&i| orders[i].0 == k).map(x).sum::<f64>();
    switches + penalty * (0..3).map(|k| (demand(orders, k, 1) - black(k)).powi(2)).sum::<f64>()
}

/// Equation 10.
fn mcmcpsp_hamiltonian(orders: &[(usize, usize)], c: usize, bits: &[bool], penalty: f64) -> f64 {
    let (n, x) = (orders.len(), |i: usize, j: usize| f64::from(bits[i * c + j]));
    let mut energy = 0.0;
    for j in 0..c {
        energy += 0.5
            * (0..n - 1).map(|i| x(i, j) + x(i + 1, j) - 2.0 * x(i, j) * x(i + 1, j)).sum::<f64>();
        for k in 0..3 {
            let painted: f64 = (0..n).filter(|&i| orders[i].0 == k).map(|i| x(i, j)).sum();
            energy += penalty * (demand(orders, k, j) - painted).powi(2);
        }
    }
    energy
        + penalty
            * (0..n).map(|i| (1.0 - (0..c).map(|j| x(i, j)).sum::<f64>()).powi(2)).sum::<f64>()
}

/// Checks every assignment against `hamiltonian` and the decoder, and returns the lowest energy.
fn minimum(formulation: &Formulation, hamiltonian: impl Fn(&[bool]) -> f64) -> f64 {
    let energy = |bits: Vec<bool>| {
        let (solution, plan) =
            (formulation.model().evaluate(bits.clone()), formulation.decode(&bits));
        assert_eq!(solution.energy(), hamiltonian(&bits));
        assert_eq!(solution.objective(), plan.as_ref().map(|plan| plan.switches() as f64));
        assert!(plan.is_none_or(|plan| formulation.encode(&plan) == bits));
        solution.energy()
    };
    assignments(formulation.model().variable_count()).map(energy).fold(f64::INFINITY, f64::min)
}

#[test]
fn mcpsp_is_equation_6_and_its_minimum_is_the_optimum() {
    for seed in 0..60 {
        let orders = random_orders(seed, 1 + seed as usize % 10, 2);
        let instance = instance(&orders, 2);
        let formulation = Formulation::new(&instance, Problem::Mcpsp, 9.5).unwrap();
        assert_eq!(
            minimum(&formulation, |bits| mcpsp_hamiltonian(&orders, bits, 9.5)),
            brute_force(&orders, 2)
        );
    }
}

#[test]
fn mcmcpsp_is_equation_10_and_its_minimum_is_the_optimum() {
    for seed in 0..60 {
        let (cars, colors) = [(1, 3), (4, 1), (6, 2), (4, 3), (5, 3)][seed as usize % 5];
        let orders = random_orders(seed, cars, colors);
        let instance = instance(&orders, colors);
        let formulation = Formulation::new(&instance, Problem::Mcmcpsp, 6.0).unwrap();
        let lowest = minimum(&formulation, |bits| mcmcpsp_hamiltonian(&orders, colors, bits, 6.0));
        assert_eq!(lowest, brute_force(&orders, colors));
    }
}

#[test]
fn the_binary_paint_shop_counts_switches_and_its_minimum_is_the_optimum() {
    for seed in 0..60 {
        let mut orders: Vec<_> = (0..2 + 2 * (seed % 6)).map(|car| (car / 2, car % 2)).collect();
        orders.shuffle(&mut stream(seed as u64, 0));
        let instance = instance(&orders, 2);
        let formulation = Formulation::new(&instance, Problem::Binary, 1.0).unwrap();
        let switches =
            |bits: &[bool]| formulation.decode(bits).as_ref().map(Plan::switches).unwrap() as f64;
        assert_eq!(minimum(&formulation, switches), brute_force(&orders, 2));
    }
}

#[test]
fn a_formulation_refuses_an_instance_of_another_problem() {
    assert!(Formulation::new(&instance(&[(0, 0)], 3), Problem::Mcpsp, 1.0).is_err());
    assert!(Formulation::new(&instance(&[(0, 0), (0, 0)], 2), Problem::Binary, 1.0).is_err());
}

/// The upper triangle, then the groups of each variant as `k of [variables]`.
fn picture(
    orders: &[(usize, usize)],
    colors: usize,
    problem: Problem,
    variants: &[Keep],
) -> String {
    let instance = instance(orders, colors);
    let formulation = Formulation::new(&instance, problem, 10.0).unwrap();
    let model = formulation.model();
    let mut matrix = vec![vec![".".to_owned(); model.variable_count()]; model.variable_count()];
    model
        .expanded_terms()
        .for_each(|t| matrix[t.row.index()][t.column.index()] = t.value.to_string());
    let mut text =
        format!("(model, color): {orders:?}\npenalty 10, offset {}\n", model.expanded_offset());
    for row in matrix {
        writeln!(text, "{}", row.iter().map(|cell| format!("{cell:>6}")).collect::<String>())
            .unwrap();
    }
    let lines = |ids: &[ConstraintId]| {
        let line = |c: &qubo_core::KHot| {
            format!("{} of {:?}", c.k, c.variables.iter().map(|v| v.index()).collect::<Vec<_>>())
        };
        ids.iter().map(|id| line(&model.constraints()[id.index()])).collect::<Vec<_>>().join(", ")
    };
    for &keep in variants {
        let structure = formulation.structure(keep);
        writeln!(text, "{keep:?} groups: [{}]", lines(&structure.groups)).unwrap();
        for matrix in &structure.matrices {
            writeln!(text, "  matrix: {} by {}", lines(&matrix.one_hot), lines(&matrix.k_hot))
                .unwrap();
        }
    }
    text
}

#[test]
fn expanded_matrices_and_groups_match_their_snapshots() {
    let pairs = [(0, 0), (1, 0), (0, 1), (2, 0), (2, 1), (1, 1)];
    insta::assert_snapshot!("binary", picture(&pairs, 2, Problem::Binary, &[Keep::NoHot]));
    let two_colors = [(0, 1), (1, 0), (0, 0), (1, 1), (0, 1)];
    insta::assert_snapshot!(
        "mcpsp",
        picture(&two_colors, 2, Problem::Mcpsp, &[Keep::NoHot, Keep::KHot])
    );
    let variants = [Keep::NoHot, Keep::OneHot, Keep::KHot, Keep::OneHotKHot];
    insta::assert_snapshot!(
        "mcmcpsp",
        picture(&[(0, 0), (1, 1), (0, 2)], 3, Problem::Mcmcpsp, &variants)
    );
}

#[test]
fn the_demand_and_the_one_hot_rule_each_have_their_own_weight() {
    let mut builder = paintshop_model::InstanceBuilder::default();
    for color in ["red", "red", "white"] {
        builder.add_order("van", color).unwrap();
    }
    let instance = builder.build().unwrap();
    let formulation = Formulation::with_weights(&instance, Problem::Mcmcpsp, 10.0, 1000.0).unwrap();
    // With no bit set, the demands are missed by 2 and by 1, and three cars have no color.
    assert_eq!(
        formulation.model().evaluate(vec![false; 6]).energy(),
        10.0 * (4.0 + 1.0) + 1000.0 * 3.0
    );
}
