//! The heaviest clique by QAOA, started from a relaxed solution. This is a simulation.
//!
//! cargo run --release --example clique_warm_start_qaoa
//!
//! After the chapter on a difference-of-convex warm start for QAOA in MIC 2024,
//! doi:10.1007/978-3-031-62912-9. The QUBO gains each chosen edge's weight, and pays a penalty for each
//! chosen pair that is no edge. In spins z = 2x − 1 it is ½ zᵀAz + bᵀz plus a constant. Relax the spins
//! to the ball ‖z‖² ≤ n, and take ρ above A's largest eigenvalue. The difference-of-convex algorithm
//! (DCA) then repeats
//!
//! z ← the point of the ball nearest to z − (Az + b) / ρ.
//!
//! Each qubit starts with the chance of being 1 that its relaxed spin suggests. The chapter's graphs are
//! not public, so these are random ones of its size. The penalty and the search for angles are ours.

mod qaoa;

use std::error::Error;

use paintshop::qubo::{Model, ModelBuilder, Variable};
use paintshop::stream;
use rand::RngExt;

const VERTICES: usize = 14;
const GRAPHS: u64 = 9;
const EDGE_CHANCE: f64 = 0.35;
/// One layer, as in the chapter's table 1.
const LAYERS: u32 = 1;

/// For each pair of vertices, the weight of their edge if they have one.
type Graph = [[Option<f64>; VERTICES]; VERTICES];

fn main() -> Result<(), Box<dyn Error>> {
    let runs = (0..GRAPHS).map(compare).collect::<Result<Vec<_>, _>>()?;
    println!(
        "A simulation of {VERTICES} qubits. The median chance of the heaviest clique on {GRAPHS} graphs:"
    );
    for (column, name) in
        ["plain QAOA", "the warm start, before any layer", "warm-started QAOA"].iter().enumerate()
    {
        let mut chances: Vec<f64> = runs.iter().map(|run| run[column]).collect();
        chances.sort_by(f64::total_cmp);
        println!("{:8.3}%  {name}", 100.0 * chances[chances.len() / 2]);
    }
    Ok(())
}

fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..VERTICES).flat_map(|a| (0..a).map(move |b| (a, b)))
}

fn random_graph(seed: u64) -> Graph {
    let random = &mut stream(seed, 0);
    let mut graph = [[None; VERTICES]; VERTICES];
    for (a, b) in pairs() {
        graph[a][b] = random.random_bool(EDGE_CHANCE).then(|| random.random());
        graph[b][a] = graph[a][b];
    }
    graph
}

/// The penalty is above all that one vertex can gain, so every lowest energy is a clique.
fn formulate(graph: &Graph) -> Result<Model, Box<dyn Error>> {
    let penalty = 0.01 + graph.iter().map(|row| row.iter().flatten().sum()).fold(0.0, f64::max);
    let mut builder = ModelBuilder::new(VERTICES);
    for (a, b) in pairs() {
        let coupling = graph[a][b].map_or(penalty, |weight| -weight);
        builder.add_quadratic(Variable::new(a), Variable::new(b), coupling);
    }
    Ok(builder.build()?)
}

/// The energy of each set of vertices, whose members are the bits of its index.
fn energies(model: &Model) -> Vec<f64> {
    let bits = |index: usize| (0..VERTICES).map(|vertex| index >> vertex & 1 == 1).collect();
    (0..1 << VERTICES).map(|index| model.evaluate(bits(index)).energy()).collect()
}

/// The relaxed spins at which DCA comes to rest.
fn relax(model: &Model) -> [f64; VERTICES] {
    // A coupling q is q · (z₁ + 1)(z₂ + 1) / 4, so the gradient Az + b has q · (z₂ + 1) / 4 for z₁.
    let couplings: Vec<_> =
        model.quadratic_terms().map(|(a, b, q)| (a.index(), b.index(), q / 4.0)).collect();
    // No eigenvalue is above the sum of the couplings' sizes.
    let rho: f64 = couplings.iter().map(|coupling| coupling.2.abs()).sum();
    let mut spins = [0.0; VERTICES];
    for _ in 0..100_000 {
        let mut next = spins;
        for &(a, b, coupling) in &couplings {
            next[a] -= coupling * (spins[b] + 1.0) / rho;
            next[b] -= coupling * (spins[a] + 1.0) / rho;
        }
        let beyond = (next.iter().map(|spin| spin * spin).sum::<f64>() / VERTICES as f64).sqrt();
        next = next.map(|spin| spin / beyond.max(1.0));
        let is_at_rest = next.iter().zip(spins).all(|(new, old)| (new - old).abs() < 1e-9);
        spins = next;
        if is_at_rest {
            break;
        }
    }
    spins
}

/// The tilt of a qubit whose relaxed value is (spin + 1) / 2. As in the chapter, the error function
/// brings a spin back from beyond ±1, so that no set is ruled out.
fn tilt(spin: f64) -> f64 {
    let inside = if spin.abs() < 1.0 { spin } else { libm::erf(spin) };
    2.0 * f64::midpoint(inside, 1.0).sqrt().asin()
}

/// The chance of the heaviest clique under plain QAOA, in the warm start itself, and under warm-started QAOA.
fn compare(seed: u64) -> Result<[f64; 3], Box<dyn Error>> {
    let model = formulate(&random_graph(seed))?;
    // In units of the penalty, so that angles of about 1 suit any graph.
    let unit = model.quadratic_terms().map(|term| term.2).fold(0.0, f64::max);
    let costs: Vec<f64> = energies(&model).into_iter().map(|energy| energy / unit).collect();
    let chance = |tilts: &[f64], layers: u32| {
        let chances = |angles: &[f64]| qaoa::chances(&qaoa::evolve(tilts, &costs, angles));
        let mean_cost = |angles: &[f64]| qaoa::mean(&chances(angles), &costs);
        let start = qaoa::annealing_angles(layers);
        let random = &mut stream(seed, 1);
        let (angles, _) = qaoa::descend(start, 80 * layers, [1.0, 0.02], random, mean_cost);
        qaoa::chance_of_best(&chances(&angles), &costs)
    };
    let warm = relax(&model).map(tilt);
    Ok([chance(&[qaoa::EVEN; VERTICES], LAYERS), chance(&warm, 0), chance(&warm, LAYERS)])
}

#[test]
fn the_lowest_energy_is_the_weight_of_the_heaviest_clique() {
    for graph in (0..3).map(random_graph) {
        let weight = |set: usize| -> Option<f64> {
            pairs().filter(|(a, b)| set >> a & set >> b & 1 == 1).map(|(a, b)| graph[a][b]).sum()
        };
        let heaviest = (0..1 << VERTICES).filter_map(weight).fold(0.0, f64::max);
        let lowest = energies(&formulate(&graph).unwrap()).into_iter().fold(0.0, f64::min);
        assert!((lowest + heaviest).abs() < 1e-9);
    }
}

#[test]
fn no_set_of_vertices_is_below_the_relaxed_spins() {
    for model in (0..3).map(|seed| formulate(&random_graph(seed)).unwrap()) {
        let x = relax(&model).map(|spin| f64::midpoint(spin, 1.0));
        let relaxed: f64 =
            model.quadratic_terms().map(|(a, b, q)| q * x[a.index()] * x[b.index()]).sum();
        assert!(energies(&model).into_iter().all(|energy| relaxed <= energy));
    }
}

#[test]
fn the_warm_start_makes_the_heaviest_clique_likelier() {
    let gain = |seed| compare(seed).map(|[plain, _, warm]| warm / plain).unwrap();
    assert!((0..3).map(gain).product::<f64>() > 8.0);
}
