//! The backward half of a sweep. For each node of an interval, it sums the weights of all ways to color
//! the rest of the interval from that node on. From the last car to the first,
//!
//! ahead(node) = own(node) · Σ exp(−β · changeover(node, next)) · ahead(next)
//!
//! where `next` runs over the nodes of the next car, and `own` is the weight that `chain` gives the
//! node. The cars around the interval keep their colors. This is the backward recursion of a hidden
//! Markov chain (Carter and Kohn 1994, doi:10.1093/biomet/81.3.541).

use std::ops::Range;

use super::chain::Chain;
use crate::auto::lattice::Lattice;
use crate::auto::problem::{MAX_INTERVAL, NO_COLOR, Problem};

/// Weights are rescaled when their sum leaves this range.
const SAFE: Range<f64> = 1e-100..1e100;

/// A longer lattice does not stay in the processor's cache between sweeps.
const CACHED_NODES: usize = 40_000;

/// Reads each cache line once, forward. The backward pass alone would defeat the processor's
/// prefetching, and wait for the lines one by one.
#[inline]
fn prefetch<T: Copy>(items: &[T]) {
    items.iter().step_by(64 / size_of::<T>()).for_each(|item| _ = std::hint::black_box(*item));
}

/// The backward pass, and the chances that it gives the draw.
pub(super) trait BackwardPass {
    /// What the next car needs to know of the cars before it.
    type Context: Copy;

    /// Takes over the chain's β.
    fn set_temperature(&mut self, chain: &Chain);
    /// Runs the backward pass over an interval.
    fn prepare(&mut self, chain: &Chain, cars: Range<usize>);
    /// The context of `car` on the chain's own path.
    fn context(&self, chain: &Chain, car: usize) -> Self::Context;
    /// The context of the car after the one that takes `node`.
    fn after(&self, chain: &Chain, context: Self::Context, node: usize) -> Self::Context;
    /// The chance of `node`, up to a factor that is the same for all nodes of its car.
    fn weight(&self, chain: &Chain, context: Self::Context, node: usize) -> f64;
    /// The sum of the weights of a car's nodes.
    fn total(&self, chain: &Chain, context: Self::Context, car: usize) -> f64 {
        chain.lattice.of(car).map(|node| self.weight(chain, context, node)).sum()
    }
}

/// For switches that all cost the same. The sum over the next car's nodes is then `switch` times
/// their total, plus the node that continues the run, so a pass takes time linear in the nodes.
/// That gives staying the weight 1 + `switch` in place of 1, which is as good at these temperatures.
pub(super) struct Uniform {
    /// For each node, its quota, and the next car's node of the same color, or else a spare node
    /// whose weight is 0.
    links: Vec<(u32, u32)>,
    /// `ahead` for each node, and its sum over the nodes of each car.
    weights: Vec<f64>,
    sums: Vec<f64>,
    /// The weight of a switch, against 1 for none.
    switch: f64,
}

impl Uniform {
    pub(super) fn new(lattice: &Lattice) -> Self {
        let spare = lattice.nodes.len();
        let mut links: Vec<_> =
            lattice.nodes.iter().map(|node| (node.quota, spare as u32)).collect();
        for car in 1..lattice.cars() {
            // A car's nodes are sorted by color.
            let mut next = lattice.of(car).peekable();
            for node in lattice.of(car - 1) {
                let color = lattice.nodes[node].color;
                while next.next_if(|&other| lattice.nodes[other].color < color).is_some() {}
                links[node].1 = next
                    .next_if(|&other| lattice.nodes[other].color == color)
                    .unwrap_or(spare) as u32;
            }
        }
        Self { links, weights: vec![0.0; spare + 1], sums: vec![0.0; lattice.cars()], switch: 0.0 }
    }
}

impl BackwardPass for Uniform {
    /// The node that would continue the run.
    type Context = usize;

    fn set_temperature(&mut self, chain: &Chain) {
        self.switch = (-chain.beta).exp();
    }

    #[inline]
    fn prepare(&mut self, chain: &Chain, cars: Range<usize>) {
        if self.links.len() > CACHED_NODES {
            let nodes = chain.lattice.of(cars.start).start..chain.lattice.of(cars.end - 1).end;
            prefetch(&self.links[nodes.clone()]);
            prefetch(&chain.node_factors[nodes.clone()]);
            prefetch(&self.weights[nodes.clone()]);
            prefetch(&chain.lattice.nodes[nodes]);
            prefetch(&self.sums[cars.clone()]);
        }
        // The car after the interval keeps its color, so only that node leads anywhere.
        if let Some(&fixed) = chain.path.get(cars.end) {
            self.weights[chain.lattice.of(cars.end)].fill(0.0);
            self.weights[fixed as usize] = 1.0;
        }
        // A node either goes on into the same color, or switches to any node of the next car.
        let mut sum = 1.0;
        for car in cars.rev() {
            let (nodes, switching) = (chain.lattice.of(car), self.switch * sum);
            sum = 0.0;
            for ((node, &(quota, next)), stay_factor) in nodes
                .clone()
                .zip(&self.links[nodes.clone()])
                .zip(&chain.node_factors[nodes.clone()])
            {
                let weight = chain.quotas.weights[quota as usize]
                    * stay_factor
                    * (self.weights[next as usize] + switching);
                self.weights[node] = weight;
                sum += weight;
            }
            if !SAFE.contains(&sum) {
                self.weights[nodes].iter_mut().for_each(|weight| *weight /= sum);
                sum = 1.0;
            }
            self.sums[car] = sum;
        }
    }

    #[inline]
    fn context(&self, chain: &Chain, car: usize) -> usize {
        match car {
            0 => chain.lattice.find(0, chain.problem.previous).unwrap_or(self.links.len()),
            _ => self.links[chain.path[car - 1] as usize].1 as usize,
        }
    }

    #[inline]
    fn after(&self, _: &Chain, _: usize, node: usize) -> usize {
        self.links[node].1 as usize
    }

    #[inline]
    fn weight(&self, _: &Chain, continuing: usize, node: usize) -> f64 {
        self.weights[node] * (self.switch + f64::from(node == continuing))
    }

    #[inline]
    fn total(&self, _: &Chain, continuing: usize, car: usize) -> f64 {
        self.weights[continuing] + self.switch * self.sums[car]
    }
}

/// For changeover costs and a longest run. A node has one weight for each length that its run can
/// have reached.
pub(super) struct General {
    states: usize,
    /// The weight of each changeover, row by row; 0 for keeping the color.
    changeovers: Vec<f64>,
    /// Scratch, by color: the weight of a run that starts at the next car, and where that car's
    /// node has its weights. Like the rows above, they are padded to whole vectors.
    starting: Vec<f64>,
    offsets: Vec<Option<usize>>,
    /// The first node of the interval, and the weights from it on.
    first: usize,
    weights: Vec<f64>,
}

impl General {
    pub(super) fn new(problem: &Problem) -> Self {
        let width = problem.colors.next_multiple_of(SIMD_WIDTH);
        Self {
            // A longest run beyond any interval seldom matters within one, and is only checked afterwards.
            states: problem
                .max_run
                .filter(|&limit| limit <= MAX_INTERVAL)
                .map_or(1, |limit| limit + 1),
            changeovers: Vec::new(),
            starting: vec![0.0; width],
            offsets: vec![None; width],
            first: 0,
            weights: Vec::new(),
        }
    }

    /// Where the weights of a node start. State s is a run of s + 1 cars with this one; with a
    /// longest run, the last state is one car too many and weighs 0.
    #[inline]
    fn at(&self, node: usize) -> usize {
        (node - self.first) * self.states
    }
}

impl BackwardPass for General {
    /// The color before, and for how many cars it has run, as far as the states count.
    type Context = (u32, usize);

    fn set_temperature(&mut self, chain: &Chain) {
        let colors = chain.problem.colors as u32;
        let weight = |from, to| {
            f64::from(from != to)
                * (-chain.beta * chain.problem.cost(from, to) as f64).max(-100.0).exp()
        };
        let width = self.starting.len() as u32;
        let row = |from| (0..width).map(move |to| if to < colors { weight(from, to) } else { 0.0 });
        self.changeovers = (0..colors).flat_map(row).collect();
    }

    fn prepare(&mut self, chain: &Chain, cars: Range<usize>) {
        let (lattice, states, width) = (chain.lattice, self.states, self.starting.len());
        // A node has `lengths` states that are allowed, and one more car moves a run on by `step`.
        let (lengths, step) = if states == 1 { (1, 0) } else { (states - 1, 1) };
        let mut next = if cars.end < lattice.cars() {
            lattice.of(cars.end)
        } else {
            lattice.nodes.len()..lattice.nodes.len()
        };
        self.first = lattice.of(cars.start).start;
        self.weights.clear();
        self.weights.resize(self.at(next.end), 0.0);
        if let Some(&fixed) = chain.path.get(cars.end) {
            // The run of the car after the interval goes on for `rest` cars, which leaves fewer states.
            let rest = if states == 1 {
                0
            } else {
                chain.run_along(cars.end + 1..lattice.cars(), chain.color(cars.end))
            };
            let at = self.at(fixed as usize);
            self.weights[at..at + lengths - rest].fill(1.0);
        }
        for car in cars.rev() {
            let (start, middle) = (self.at(lattice.of(car).start), self.at(next.start));
            let (own, ahead) = self.weights[start..].split_at_mut(middle - start);
            let next_nodes = &lattice.nodes[next.clone()];
            // Spread the next car's weights out by color, to line up with a row of changeovers.
            for (at, other) in (0..).step_by(states).zip(next_nodes) {
                self.starting[other.color as usize] = ahead[at];
                self.offsets[other.color as usize] = Some(at);
            }
            let mut sum = 0.0;
            for (node, own) in lattice.of(car).zip(own.chunks_exact_mut(states)) {
                let color = lattice.nodes[node].color as usize;
                let row = &self.changeovers[color * width..][..width];
                // The weight of all continuations that start a new run at the next car.
                let switching = match next_nodes.len() {
                    0 => 1.0,
                    // Where the next car has few of very many colors, the whole row is mostly zeros.
                    few if 3 * few < width => next_nodes
                        .iter()
                        .map(|other| {
                            row[other.color as usize] * self.starting[other.color as usize]
                        })
                        .sum(),
                    _ => dot(row, &self.starting),
                };
                // To that, each state adds the continuation that makes its run one car longer.
                let continuing = self.offsets[color].map(|at| &ahead[at..at + states]);
                let factor = chain.quotas.weights[lattice.nodes[node].quota as usize]
                    * chain.node_factors[node];
                if let Some(longer) = continuing {
                    for (own, longer) in own.iter_mut().zip(&longer[step..]) {
                        *own = factor * (switching + longer);
                    }
                } else {
                    own[..lengths].fill(factor * switching);
                }
                sum += own[0];
            }
            if !SAFE.contains(&sum) {
                own.iter_mut().for_each(|weight| *weight /= sum);
            }
            for other in next_nodes {
                (self.starting[other.color as usize], self.offsets[other.color as usize]) =
                    (0.0, None);
            }
            next = lattice.of(car);
        }
    }

    fn context(&self, chain: &Chain, car: usize) -> (u32, usize) {
        let color = chain.color_before(car);
        (color, if self.states == 1 { 0 } else { chain.run_along((0..car).rev(), color) })
    }

    #[inline]
    fn after(&self, chain: &Chain, (color, run): (u32, usize), node: usize) -> (u32, usize) {
        let own = chain.lattice.nodes[node].color;
        (own, (if own == color { run + 1 } else { 1 }).min(self.states - 1))
    }

    #[inline]
    fn weight(&self, chain: &Chain, (color, run): (u32, usize), node: usize) -> f64 {
        let own = chain.lattice.nodes[node].color;
        match color {
            _ if own == color => self.weights[self.at(node) + run],
            NO_COLOR => self.weights[self.at(node)],
            _ => {
                self.weights[self.at(node)]
                    * self.changeovers[color as usize * self.starting.len() + own as usize]
            }
        }
    }
}

const SIMD_WIDTH: usize = 4;

/// Separate sums for the elements of a vector let the compiler use vector instructions.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; SIMD_WIDTH];
    for (a, b) in a.as_chunks::<SIMD_WIDTH>().0.iter().zip(b.as_chunks::<SIMD_WIDTH>().0) {
        sums = std::array::from_fn(|at| sums[at] + a[at] * b[at]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}
