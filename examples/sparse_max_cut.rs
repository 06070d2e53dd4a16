//! Max-cut on a sample of the edges, so that less has to be sent to a solver in the cloud.
//!
//! cargo run --release --example sparse_max_cut [GRAPH]
//!
//! After "Utilizing Graph Sparsification for Pre-processing in Max Cut QUBO Solver", MIC 2024,
//! doi:10.1007/978-3-031-62912-9. Take each edge of weight w as a resistor of 1/w, and let R be the
//! effective resistance between its ends. Draw q edges, each with the chance p = wR / Σ wR, and give a
//! drawn edge the weight w / (qp). Every cut then keeps its weight on average (Spielman and Srivastava
//! 2011, doi:10.1137/080734029). The chapter takes q = 5 · vertices.
//!
//! GRAPH is an edge list like those of Gset. Without one, this takes a random graph of G1's size.

use std::collections::BTreeMap;
use std::error::Error;

use nalgebra::DMatrix;
use paintshop::qubo::{self, Format, ModelBuilder, ReadOptions, Settings, Solver, Variable};
use paintshop::{Budget, Stream, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

const DRAWS_PER_VERTEX: usize = 5;
/// The samples whose results are averaged, as in the chapter, and the sweeps for each cut, which are ours.
const SAMPLES: u64 = 10;
const SWEEPS: u64 = 4_000;

struct Graph {
    vertices: usize,
    /// The two ends, and a weight above 0.
    edges: Vec<(usize, usize, f64)>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let graph = match std::env::args_os().nth(1) {
        Some(path) => Graph::read(path.as_ref())?,
        None => Graph::like_g1(),
    };
    let (edges, share) = compare(&graph, SAMPLES)?;
    println!("A sample keeps {edges:.0} of {} edges, on average", graph.edges.len());
    println!(
        "Its best cut has {share:.3} of the weight of the best that we find in the whole graph"
    );
    Ok(())
}

/// The mean edges of a sample, and the mean share of the whole graph's cut that its cut reaches there.
fn compare(graph: &Graph, samples: u64) -> Result<(f64, f64), Box<dyn Error>> {
    let whole = graph.weight(&graph.max_cut()?);
    let resistances = graph.resistances()?;
    let mut edges = 0.0;
    let mut weight = 0.0;
    for seed in 0..samples {
        let sample = graph.sample(&resistances, &mut stream(seed, 0));
        edges += sample.edges.len() as f64;
        weight += graph.weight(&sample.max_cut()?);
    }
    Ok((edges / samples as f64, weight / samples as f64 / whole))
}

impl Graph {
    /// Like G1, it has 19,176 random edges of weight 1 among 800 vertices.
    fn like_g1() -> Self {
        let mut edges: Vec<_> = (0..800).flat_map(|a| (0..a).map(move |b| (a, b, 1.0))).collect();
        edges.shuffle(&mut stream(1, 1));
        edges.truncate(19_176);
        Self { vertices: 800, edges }
    }

    /// As in the chapter, a negative weight counts as positive.
    fn read(path: &std::path::Path) -> Result<Self, Box<dyn Error>> {
        let mut options = ReadOptions::default();
        options.format = Some(Format::Maxcut);
        let (model, _) = qubo::read(path, &options)?;
        let edges: Vec<_> = model
            .quadratic_terms()
            .map(|(a, b, value)| (a.index(), b.index(), value.abs() / 2.0))
            .collect();
        if edges.is_empty() || model.variable_count() > 5_000 {
            return Err(
                "this example inverts a dense matrix, so it takes 1 edge to 5000 vertices".into()
            );
        }
        Ok(Self { vertices: model.variable_count(), edges })
    }

    /// The weight of the edges between the two sides.
    fn weight(&self, sides: &[bool]) -> f64 {
        self.edges.iter().filter(|&&(a, b, _)| sides[a] != sides[b]).map(|edge| edge.2).sum()
    }

    /// Each vertex's side in the best cut found. An edge is cut if x₁ + x₂ − 2x₁x₂ is 1.
    fn max_cut(&self) -> Result<Vec<bool>, Box<dyn Error>> {
        let mut builder = ModelBuilder::new(self.vertices);
        for &(a, b, weight) in &self.edges {
            let a = Variable::new(a);
            let b = Variable::new(b);
            builder.add_linear(a, -weight);
            builder.add_linear(b, -weight);
            builder.add_quadratic(a, b, 2.0 * weight);
        }
        let solver = Solver::new(builder.build()?)?;
        let budget = Budget::start().with_iterations(SWEEPS);
        Ok(solver.solve(&Settings::default(), &budget, &|_| ())?.best.bits().to_vec())
    }

    /// Each edge's effective resistance: with M the inverse of the Laplacian, M(a,a) + M(b,b) − 2M(a,b).
    fn resistances(&self) -> Result<Vec<f64>, Box<dyn Error>> {
        // A faint leak from each vertex to the ground makes the Laplacian invertible.
        let lightest = self.edges.iter().map(|edge| edge.2).fold(f64::INFINITY, f64::min);
        let mut laplacian =
            DMatrix::from_diagonal_element(self.vertices, self.vertices, 1e-7 * lightest);
        for &(a, b, weight) in &self.edges {
            for (own, other) in [(a, b), (b, a)] {
                laplacian[(own, own)] += weight;
                laplacian[(own, other)] -= weight;
            }
        }
        let inverse = laplacian.cholesky().ok_or("the weights are too far apart")?.inverse();
        let of_edge = |&(a, b, _): &_| inverse[(a, a)] + inverse[(b, b)] - 2.0 * inverse[(a, b)];
        Ok(self.edges.iter().map(of_edge).collect())
    }

    fn sample(&self, resistances: &[f64], random: &mut Stream) -> Self {
        let mut total = 0.0;
        let running_sum = |(edge, resistance): (&(usize, usize, f64), &f64)| {
            total += edge.2 * resistance;
            total
        };
        let sums: Vec<f64> = self.edges.iter().zip(resistances).map(running_sum).collect();
        let draws = DRAWS_PER_VERTEX * self.vertices;
        let mut weights = BTreeMap::new();
        for _ in 0..draws {
            let point = random.random_range(0.0..total);
            let edge = sums.partition_point(|&sum| sum <= point);
            // This is w / (qp), in which the w cancels.
            *weights.entry(edge).or_insert(0.0) += total / (draws as f64 * resistances[edge]);
        }
        let edges = weights
            .into_iter()
            .map(|(edge, weight)| (self.edges[edge].0, self.edges[edge].1, weight));
        Self { vertices: self.vertices, edges: edges.collect() }
    }
}

#[test]
fn resistances_follow_the_rules_for_series_and_parallel() {
    // A triangle with resistors of 1, 1/2 and 1/4, and a bridge of 1/5.
    let graph =
        Graph { vertices: 4, edges: vec![(0, 1, 1.0), (1, 2, 2.0), (2, 0, 4.0), (2, 3, 5.0)] };
    let beside_the_rest = |own: f64| own * (1.75 - own) / 1.75;
    let expected = [beside_the_rest(1.0), beside_the_rest(0.5), beside_the_rest(0.25), 0.2];
    let found = graph.resistances().unwrap();
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{found:?}");
}

#[test]
fn a_graph_like_g1_has_the_figures_of_the_chapters_table_1() {
    let (edges, share) = compare(&Graph::like_g1(), 3).unwrap();
    assert!((edges - 3598.3).abs() < 40.0 && (share - 0.896).abs() < 0.01, "{edges}, {share}");
}
