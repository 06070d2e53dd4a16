//! The quadratic knapsack problem by QAOA with a biased state. This is a simulation.
//!
//! cargo run --release --example knapsack_biased_qaoa
//!
//! After the chapter on the quadratic knapsack problem and a biased quantum state in MIC 2024,
//! doi:10.1007/978-3-031-62912-9_26. QAOA runs on the profit f alone. The *in-constraint* state of Hao et al.
//! then drops every choice that is too heavy. The chapter's *biased* state (equation 15) also multiplies
//! the chance of each choice x by exp f(x), and scales the chances to add up to 1 again.
//!
//! That step looks at all 2ⁿ choices, which is what brute force does. As a control, we apply it to even
//! chances too, with no QAOA at all. The items are drawn as in the chapter's type 1, but there are 14 and
//! not 20. The two layers and the search for angles are ours.

mod qaoa;

use std::error::Error;

use paintshop::qubo::{Model, ModelBuilder, Row, Variable};
use paintshop::stream;
use rand::RngExt;

const ITEMS: usize = 14;
const KNAPSACKS: u64 = 9;
const LAYERS: u32 = 2;

fn main() -> Result<(), Box<dyn Error>> {
    let runs = (0..KNAPSACKS).map(compare).collect::<Result<Vec<_>, _>>()?;
    println!(
        "A simulation of {ITEMS} qubits. The mean chance of the optimum on {KNAPSACKS} knapsacks:"
    );
    for (column, name) in
        ["in-constraint QAOA", "biased QAOA", "the bias alone, without QAOA"].iter().enumerate()
    {
        let mean = runs.iter().map(|run| run[column]).sum::<f64>() / runs.len() as f64;
        println!("{:6.1}%  {name}", 100.0 * mean);
    }
    Ok(())
}

/// A model whose objective is the profit's negative. The knapsack takes half of all the weight.
fn random_knapsack(seed: u64) -> Result<Model, Box<dyn Error>> {
    let random = &mut stream(seed, 0);
    let mut builder = ModelBuilder::new(ITEMS);
    for (a, b) in (0..ITEMS).flat_map(|a| (0..ITEMS).map(move |b| (a, b))) {
        builder.add_quadratic(
            Variable::new(a),
            Variable::new(b),
            random.random_range(-5..=5).into(),
        );
    }
    let weights: Vec<(Variable, f64)> =
        (0..ITEMS).map(|item| (Variable::new(item), random.random_range(1..=50).into())).collect();
    let capacity = weights.iter().map(|item| item.1).sum::<f64>() / 2.0;
    builder.add_row(Row::new(weights, 0.0..=capacity));
    Ok(builder.build()?)
}

/// For each choice, whose items are the bits of its index: its cost, and whether it fits.
fn choices(model: &Model) -> (Vec<f64>, Vec<bool>) {
    let of_index = |index: usize| {
        let bits: Vec<bool> = (0..ITEMS).map(|item| index >> item & 1 == 1).collect();
        (model.objective(&bits), model.evaluate(bits).objective().is_some())
    };
    (0..1 << ITEMS).map(of_index).unzip()
}

/// The chances, each times its factor, and scaled to add up to 1.
fn reweighted(chances: &[f64], factors: &[f64]) -> Vec<f64> {
    let total = qaoa::mean(chances, factors);
    chances.iter().zip(factors).map(|(chance, factor)| chance * factor / total).collect()
}

/// The chance of the optimum in the in-constraint state, in the biased state, and under the bias alone.
fn compare(seed: u64) -> Result<[f64; 3], Box<dyn Error>> {
    let (costs, fits) = choices(&random_knapsack(seed)?);
    let if_it_fits = |value: &dyn Fn(f64) -> f64, otherwise: f64| -> Vec<f64> {
        costs
            .iter()
            .zip(&fits)
            .map(|(&cost, &fits)| if fits { value(cost) } else { otherwise })
            .collect()
    };
    let valid_costs = if_it_fits(&|cost| cost, f64::INFINITY);
    // In units of a typical item's share of the profit, so that angles of about 1 suit the circuit.
    let scaled: Vec<f64> = costs.iter().map(|cost| cost / ITEMS as f64).collect();
    let chance = |factors: &[f64], layers: u32| {
        let chances = |angles: &[f64]| {
            reweighted(
                &qaoa::chances(&qaoa::evolve(&[qaoa::EVEN; ITEMS], &scaled, angles)),
                factors,
            )
        };
        let mean_cost = |angles: &[f64]| qaoa::mean(&chances(angles), &costs);
        let start = qaoa::annealing_angles(layers);
        let random = &mut stream(seed, 1);
        let (angles, _) = qaoa::descend(start, 50 * layers, [0.7, 0.05], random, mean_cost);
        qaoa::chance_of_best(&chances(&angles), &valid_costs)
    };
    let in_constraint = if_it_fits(&|_| 1.0, 0.0);
    let bias = if_it_fits(&|cost| (-cost).exp(), 0.0);
    Ok([chance(&in_constraint, LAYERS), chance(&bias, LAYERS), chance(&bias, 0)])
}

#[test]
fn the_bias_alone_gives_the_optimum_its_boltzmann_share_by_brute_force() {
    use paintshop::Budget;
    use paintshop::qubo::{Settings, Solver};

    for seed in 0..2 {
        let model = random_knapsack(seed).unwrap();
        let (costs, fits) = choices(&model);
        let solver = Solver::new(model).unwrap();
        let best = solver.solve(&Settings::default(), &Budget::start(), &|_| ()).unwrap().best;
        let excesses = costs
            .iter()
            .zip(fits)
            .filter(|pair| pair.1)
            .map(|pair| pair.0 - best.objective().unwrap());
        let optima = excesses.clone().filter(|&excess| excess == 0.0).count() as f64;
        let share = optima / excesses.map(|excess| (-excess).exp()).sum::<f64>();

        let [in_constraint, biased, alone] = compare(seed).unwrap();
        assert!((alone - share).abs() < 1e-9, "{alone} against {share}");
        // The chapter's table 1 has 0.8 to 1 for the biased state, and next to 0 for the other.
        assert!(biased > 0.8 && in_constraint < 0.2, "{biased} and {in_constraint}");
    }
}
