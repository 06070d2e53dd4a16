//! Multilevel cluster flips, after the renormalization of Houdayer and Martin 1999
//! ("Renormalization for discrete optimization").
//!
//! Where couplings differ much in size, the strong ones freeze first, and no single flip can then turn
//! the clusters that they bind. So each variable is paired with its most strongly satisfied neighbor, the
//! pairs are annealed as units, and the same is done with pairs of pairs.
//!
//! With spins s = 2x − 1, flipping a set of variables costs −s(i) · (Q(i,i) + Σ Q(i,j) / 2) for each
//! member i, plus the *bond* −s(i) · s(j) · Q(i,j) / 2 of each coupling that leaves the set. Merging two
//! variables adds up their own costs and their bonds.
//!
//! One k-hot group over all variables, as in a graph bisection, is the penalty weight · (Σx − k)². The
//! weight starts low, so that large clusters can move, and grows from pass to pass.

use khot_tabu::internal::metropolis_threshold;
use qubo_core::{Budget, Model, Outcome, Stream};
use rand::RngExt;
use rand::seq::SliceRandom;
use search_core::internal::{Heuristic, Incumbent, Rank, Task, geometric, linear};

use super::shared::{Found, NOISE, SearchContext, SolveState};

/// The sweeps of the anneal on each level.
const SWEEPS: u32 = 24;
/// The passes through all levels without a gain, after which the search starts anew.
const PATIENCE: u32 = 300;

/// The passes in which the weight of a group grows, after which the search starts anew.
const WEIGHT_PASSES: u32 = 60;

pub(crate) struct Clusters;

impl Heuristic<SolveState<'_>> for Clusters {
    fn suits(&self, solve: &SolveState) -> bool {
        let features = solve.context.features;
        let fits = match solve.context.lone_group() {
            Some(group) => {
                features.degree < 30.0
                    && 10 * group.k.min(features.variables - group.k) > features.variables
            }
            None => !features.is_constrained && features.unevenness > 1.5,
        };
        fits && solve.sweeps > 300.0 * f64::from(SWEEPS)
    }

    fn is_specialist(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let context = solve.context;
        let mut bits = solve.resumed_or_random(last, random);
        let mut best = Incumbent::new(bits.clone(), solve.observer);
        let mut sweeps = 0;
        let mut stalled = 0;
        let scale = context.features.scale;
        let stop = loop {
            if let Some(stop) = budget.exhausted(sweeps, best.objective()) {
                break stop;
            }
            let mut balance = Balance::default();
            if let Some(group) = context.lone_group() {
                let progress = f64::from(stalled) / f64::from(WEIGHT_PASSES);
                balance.weight = scale * geometric([0.1 / bits.len() as f64, 2.0], progress);
                balance.surplus = group.surplus(&bits) as f64;
            }
            let change = flip_clusters(context, &mut bits, &mut balance, budget, random);
            sweeps += 2 * u64::from(SWEEPS);
            let has_gained = change < -NOISE * scale;
            if balance.surplus == 0.0 && (has_gained || best.objective().is_none()) {
                best.offer(Rank::of(context.model.objective(&bits)), |best| best.clone_from(&bits));
            }
            stalled = if has_gained && context.lone_group().is_none() { 0 } else { stalled + 1 };
            if stalled > context.lone_group().map_or(PATIENCE, |_| WEIGHT_PASSES) {
                bits = context.tabu.random_start(random);
                stalled = 0;
            }
        };
        let evaluations = sweeps * bits.len() as u64;
        Outcome::new(Some(context.model.evaluate(best.solution)), stop, sweeps, evaluations)
    }
}

/// The penalty of a group; by default, none.
#[derive(Clone, Copy, Default)]
struct Balance {
    weight: f64,
    /// Σx − k.
    surplus: f64,
}

/// One pass from single variables up to the whole. Returns the change of the energy, at most 0.
fn flip_clusters(
    context: &SearchContext,
    bits: &mut [bool],
    balance: &mut Balance,
    budget: &Budget,
    random: &mut Stream,
) -> f64 {
    let mut level = Level::of(context.model, bits);
    let mut change = 0.0;
    // Each variable that is still in play, with its node on the level.
    let mut nodes: Vec<(usize, u32)> = (0..bits.len()).zip(0..).collect();
    while !level.own.is_empty() && budget.halted().is_none() {
        let mut after = *balance;
        let hottest = context.tuning.cluster_temperature * random.random_range(0.3..1.0);
        let (flipped, cost) = level.anneal(&mut after, hottest, random);
        if cost <= 0.0 {
            change += cost;
            *balance = after;
            nodes.iter().for_each(|&(variable, node)| bits[variable] ^= flipped[node as usize]);
            level.flip(&flipped);
        }
        let clusters = level.pair(random);
        let mut parents = vec![None; level.own.len()];
        for (&[node, partner], id) in clusters.iter().zip(0..) {
            parents[node] = Some(id);
            parents[partner] = Some(id);
        }
        nodes =
            nodes.into_iter().filter_map(|(v, node)| Some((v, parents[node as usize]?))).collect();
        level = level.merge(&clusters, &parents);
    }
    change
}

/// Clusters as the nodes of a graph.
#[derive(Default)]
struct Level {
    /// What flipping a node costs, apart from its bonds.
    own: Vec<f64>,
    /// How many more ones flipping a node makes; all 0 without a group.
    sizes: Vec<f64>,
    /// The bonds of all nodes, back to back, and where each node's end.
    bonds: Vec<(u32, f64)>,
    ends: Vec<usize>,
}

impl Level {
    fn of(model: &Model, bits: &[bool]) -> Self {
        let spin = |variable: usize| if bits[variable] { 1.0 } else { -1.0 };
        let mut level = Self::default();
        level.bonds.reserve(2 * model.coupling_count());
        for variable in model.variables() {
            let own = spin(variable.index());
            let couplings = model.couplings(variable);
            let coupled: f64 = couplings.iter().map(|pair| pair.1).sum();
            level.own.push(-own * (model.linear()[variable.index()] + coupled / 2.0));
            level.sizes.push(-own * model.constraints().len() as f64);
            let bond = |other: usize, value: f64| (other as u32, -own * spin(other) * value / 2.0);
            level.bonds.extend(couplings.iter().map(|&(other, value)| bond(other.index(), value)));
            level.ends.push(level.bonds.len());
        }
        level
    }

    fn range(&self, node: usize) -> std::ops::Range<usize> {
        node.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[node]
    }

    /// Which nodes end up flipped, and what that costs. It starts at `hottest` times the median flip cost.
    fn anneal(&self, balance: &mut Balance, hottest: f64, random: &mut Stream) -> (Vec<bool>, f64) {
        let bonds = |node| &self.bonds[self.range(node)];
        let count = self.own.len();
        // What each node's being flipped adds, given which others are.
        let mut fields: Vec<f64> = (0..count)
            .map(|node| self.own[node] + bonds(node).iter().map(|bond| bond.1).sum::<f64>())
            .collect();
        let mut costs: Vec<f64> = fields.iter().map(|field| field.abs()).collect();
        let hot = hottest * *costs.select_nth_unstable_by(count / 2, f64::total_cmp).1;
        let mut flipped = vec![false; count];
        let mut total = 0.0;
        for sweep in 1..=SWEEPS {
            let temperature = linear([hot, 0.0], f64::from(sweep) / f64::from(SWEEPS - 2)).max(0.0);
            for node in 0..count {
                let direction = if flipped[node] { -1.0 } else { 1.0 };
                let ones = direction * self.sizes[node];
                let cost = direction * fields[node]
                    + balance.weight * ones * (ones + 2.0 * balance.surplus);
                if cost < metropolis_threshold(temperature, random) {
                    total += cost;
                    balance.surplus += ones;
                    flipped[node] ^= true;
                    for &(other, bond) in bonds(node) {
                        fields[other as usize] -= 2.0 * direction * bond;
                    }
                }
            }
        }
        (flipped, total)
    }

    fn flip(&mut self, flipped: &[bool]) {
        for node in 0..self.own.len() {
            if flipped[node] {
                self.own[node] = -self.own[node];
                self.sizes[node] = -self.sizes[node];
            }
            let range = self.range(node);
            for (other, bond) in &mut self.bonds[range] {
                *bond *= if flipped[node] == flipped[*other as usize] { 1.0 } else { -1.0 };
            }
        }
    }

    /// In random order, each node takes the free neighbor with the strongest bond, times a random factor.
    /// One that finds none half as strong as its strongest bond is its own partner.
    /// There are no clusters once few nodes find a partner.
    fn pair(&self, random: &mut Stream) -> Vec<[usize; 2]> {
        let mut order: Vec<usize> = (0..self.own.len()).collect();
        order.shuffle(random);
        let mut is_taken = vec![false; order.len()];
        let mut clusters = Vec::new();
        for node in order.into_iter().filter(|&node| !self.range(node).is_empty()) {
            if std::mem::replace(&mut is_taken[node], true) {
                continue;
            }
            let bonds = &self.bonds[self.range(node)];
            let mut strongest = bonds.iter().map(|bond| bond.1).fold(0.0, f64::max) / 2.0;
            let mut partner = node;
            for &(other, bond) in bonds {
                if 1.5 * bond > strongest && !is_taken[other as usize] {
                    let strength = bond * random.random_range(0.5..1.5);
                    if strength > strongest {
                        partner = other as usize;
                        strongest = strength;
                    }
                }
            }
            is_taken[partner] = true;
            clusters.push([node, partner]);
        }
        let pairs = clusters.iter().filter(|[node, partner]| node != partner).count();
        if 20 * pairs > clusters.len() { clusters } else { Vec::new() }
    }

    fn merge(&self, clusters: &[[usize; 2]], parents: &[Option<u32>]) -> Self {
        // Where the latest bond to each cluster stands.
        let mut merged = Self::default();
        let mut places = vec![usize::MAX; clusters.len()];
        for (pair, id) in clusters.iter().zip(0..) {
            let members = &pair[..1 + usize::from(pair[0] != pair[1])];
            let start = merged.bonds.len();
            merged.own.push(members.iter().map(|&node| self.own[node]).sum());
            merged.sizes.push(members.iter().map(|&node| self.sizes[node]).sum());
            for &(other, bond) in members.iter().flat_map(|&node| &self.bonds[self.range(node)]) {
                let Some(parent) = parents[other as usize].filter(|&parent| parent != id) else {
                    continue;
                };
                let place = &mut places[parent as usize];
                if (start..merged.bonds.len()).contains(place) {
                    merged.bonds[*place].1 += bond;
                } else {
                    *place = merged.bonds.len();
                    merged.bonds.push((parent, bond));
                }
            }
            merged.ends.push(merged.bonds.len());
        }
        merged
    }
}
