//! Takes the best of several solutions of an unconstrained model.
//!
//! Two coupled variables belong to one *cluster* if, in each of the other solutions, both differ from the
//! first solution or neither does (Houdayer and Martin 1999, "Renormalization for discrete optimization").
//! Each of the solutions is then the first with some clusters flipped. The clusters form a much smaller graph, and
//! [elimination](crate::elimination) finds the best flips among as many of them as its width allows. With
//! no other solution, each variable is a cluster, and this optimizes a subgraph of low treewidth (Hamze and
//! de Freitas 2004, arXiv:1207.4149; Selby 2014, arXiv:1409.3934).

use qubo_core::{Model, Stream, Variable};
use rand::RngExt;

use super::{NOISE, SearchContext};
use crate::elimination::{Order, minimize};

/// The most neighbors of a cluster when it is eliminated.
const WIDTH: usize = 9;

/// Whether recombining can pay. With many couplings, all differences join into one cluster.
pub(crate) fn can_recombine(context: &SearchContext) -> bool {
    !context.features.is_constrained
        && context.model.coupling_count() <= 12 * context.model.variable_count()
}

/// Improves `bits` with the help of at most 32 `others`. Returns the work, in sweeps.
pub(crate) fn recombine(
    context: &SearchContext,
    bits: &mut [bool],
    others: &[&[bool]],
    random: &mut Stream,
) -> u64 {
    let model = context.model;
    let (clusters, members) = clusters(model, bits, others);
    let mut flips = Flips::of(model, bits, &clusters, &members);
    // A little noise breaks ties at random, so that the search moves across a plateau.
    let noise = NOISE * context.features.scale;
    flips.linear.iter_mut().for_each(|cost| *cost += noise * random.random_range(-1.0..1.0));
    let couplings = |cluster: usize| {
        flips.couplings[flips.starts[cluster]..flips.starts[cluster + 1]].iter().copied()
    };
    let neighbors = |cluster: usize| {
        let mut own = Vec::with_capacity(12);
        own.extend(couplings(cluster).map(|own| own.0));
        own
    };
    let graph = (0..flips.linear.len()).map(neighbors).collect();
    let order = Order::of_subgraph(graph, WIDTH, random);
    let is_flipped = minimize(&order, &flips.linear, couplings, Vec::new());
    bits.iter_mut().zip(clusters).for_each(|(bit, cluster)| *bit ^= is_flipped[cluster as usize]);
    let terms = context.features.terms();
    let nanoseconds = 8.0 * terms + 500.0 * flips.linear.len() as f64 + 3.0 * order.entries as f64;
    (1e-9 * nanoseconds / context.features.sweep_seconds()) as u64
}

/// Each variable's cluster, and the variables cluster by cluster.
fn clusters(model: &Model, bits: &[bool], others: &[&[bool]]) -> (Vec<u32>, Vec<Variable>) {
    if others.is_empty() {
        return ((0..bits.len() as u32).collect(), model.variables().collect());
    }
    // A binary digit for each other solution says whether the variable differs there.
    let mut differences = vec![0u32; bits.len()];
    for other in others {
        for ((digits, own), other) in differences.iter_mut().zip(bits).zip(*other) {
            *digits = *digits << 1 | u32::from(own ^ other);
        }
    }
    let mut clusters = vec![u32::MAX; bits.len()];
    let mut members = Vec::with_capacity(bits.len());
    let mut count = 0;
    for seed in model.variables() {
        if clusters[seed.index()] != u32::MAX {
            continue;
        }
        // A breadth-first search collects the cluster.
        let mut next = members.len();
        clusters[seed.index()] = count;
        members.push(seed);
        while let Some(&variable) = members.get(next) {
            for &(other, _) in model.couplings(variable) {
                let at = other.index();
                if clusters[at] == u32::MAX && differences[at] == differences[seed.index()] {
                    clusters[at] = count;
                    members.push(other);
                }
            }
            next += 1;
        }
        count += 1;
    }
    (clusters, members)
}

/// The change of the energy, as a QUBO with a bit for each cluster that says whether it flips.
#[derive(Default)]
struct Flips {
    linear: Vec<f64>,
    /// The couplings of all clusters, back to back, and where those of each start.
    couplings: Vec<(u32, f64)>,
    starts: Vec<usize>,
}

impl Flips {
    fn of(model: &Model, bits: &[bool], clusters: &[u32], members: &[Variable]) -> Self {
        let direction = |variable: Variable| 1.0 - 2.0 * f64::from(bits[variable.index()]);
        let mut flips = Self::default();
        // Where the latest coupling with each cluster stands.
        let mut places = vec![usize::MAX; bits.len()];
        for own in members.chunk_by(|a, b| clusters[a.index()] == clusters[b.index()]) {
            let start = flips.couplings.len();
            let mut linear = 0.0;
            for &variable in own {
                let mut field = model.linear()[variable.index()];
                for &(other, value) in model.couplings(variable) {
                    field += value * f64::from(bits[other.index()]);
                    let both = direction(variable) * direction(other) * value;
                    let cluster = clusters[other.index()];
                    let place = &mut places[cluster as usize];
                    if cluster == clusters[variable.index()] {
                        linear += both / 2.0;
                    } else if (start..flips.couplings.len()).contains(place) {
                        flips.couplings[*place].1 += both;
                    } else {
                        *place = flips.couplings.len();
                        flips.couplings.push((cluster, both));
                    }
                }
                linear += direction(variable) * field;
            }
            flips.linear.push(linear);
            flips.starts.push(start);
        }
        flips.starts.push(flips.couplings.len());
        flips
    }
}
