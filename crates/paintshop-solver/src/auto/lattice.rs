//! The colors that each car can still take. A *node* is one color for one car, and a plan is a path
//! through the lattice that visits one node of each car.

use std::ops::Range;

use search_core::internal::Jagged;

use super::problem::Problem;
use super::windows::Windows;
use super::windows::counts::CountBounds;
use super::work::sweep_work;

/// A color for a car.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) car: u32,
    pub(super) color: u32,
    pub(super) quota: u32,
    /// Its index in the lattice that this one was cut from.
    pub(super) origin: u32,
}

/// Nodes, car by car. Every car has at least one.
#[derive(Clone, Debug)]
pub(super) struct Lattice {
    pub(super) nodes: Vec<Node>,
    starts: Vec<u32>,
    /// For each quota, how many cars it still needs among those that have a choice.
    pub(super) remaining: Vec<i32>,
    /// With windows, the count bounds of each node whose car counts toward its quota's running count.
    pub(super) count_bounds: Vec<Option<CountBounds>>,
}

impl Lattice {
    /// All that the demand, the places and the windows allow; none if they contradict each other.
    pub(super) fn whole(problem: &Problem) -> Option<Self> {
        let mut nodes = Vec::new();
        for car in 0..problem.cars {
            for (quota, color) in problem.choices(car) {
                if problem.windows.as_ref().is_none_or(|windows| windows.allow(quota, car)) {
                    nodes.push(Node { car: car as u32, color, quota: quota as u32, origin: 0 });
                }
            }
        }
        let mut lattice = Self::narrowed(problem, nodes)?;
        lattice.nodes.iter_mut().zip(0..).for_each(|(node, index)| node.origin = index);
        Some(lattice)
    }

    /// The lattice of `nodes` after constraint propagation, by two deductions that are repeated until
    /// neither applies. A quota that is full loses its other nodes, and a quota that needs every car that
    /// could still join it gets them all. Windows do the same for each part of the line. None if a quota cannot be met.
    pub(super) fn narrowed(problem: &Problem, mut nodes: Vec<Node>) -> Option<Self> {
        loop {
            // A car with one node is settled, and uses up demand. The others are candidates.
            let mut remaining = problem.demand.clone();
            let mut candidates = vec![0; remaining.len()];
            let mut starts = Vec::with_capacity(problem.cars + 1);
            starts.push(0);
            for choices in nodes.chunk_by(|a, b| a.car == b.car) {
                starts.push(starts[starts.len() - 1] + choices.len() as u32);
                match choices {
                    [only] => remaining[only.quota as usize] -= 1,
                    _ => choices.iter().for_each(|node| candidates[node.quota as usize] += 1),
                }
            }
            let is_short =
                remaining.iter().zip(&candidates).any(|(&cars, &of)| cars < 0 || cars > of);
            let has_car_without_node = starts.len() <= problem.cars;
            if has_car_without_node || is_short {
                return None;
            }
            // Once the demand decides nothing more, the windows may.
            let is_undecided =
                |(&remaining, &of): (&i32, &i32)| of == 0 || (0 < remaining && remaining < of);
            if remaining.iter().zip(&candidates).all(is_undecided) {
                let mut lattice = Self { nodes, starts, remaining, count_bounds: Vec::new() };
                let Some(windows) = &problem.windows else { return Some(lattice) };
                nodes = lattice.propagate_windows(windows)?;
                if nodes.len() == lattice.nodes.len() {
                    return Some(lattice);
                }
                continue;
            }
            // A car goes to a quota that needs all its candidates, and leaves those that are full.
            let mut kept = Vec::with_capacity(nodes.len());
            for choices in nodes.chunk_by(|a, b| a.car == b.car) {
                let is_needed = |node: &&Node| {
                    remaining[node.quota as usize] == candidates[node.quota as usize]
                };
                match choices.iter().find(is_needed) {
                    _ if choices.len() == 1 => kept.push(choices[0]),
                    Some(&needed) => kept.push(needed),
                    None => kept
                        .extend(choices.iter().filter(|node| remaining[node.quota as usize] > 0)),
                }
            }
            nodes = kept;
        }
    }

    /// The indices of each quota's nodes that count toward its running count.
    pub(super) fn counted_nodes(&self, is_counted: impl Fn(usize) -> bool + Clone) -> Jagged<u32> {
        let counted = (0..self.nodes.len()).filter(move |&node| is_counted(node));
        Jagged::from_pairs(
            self.remaining.len(),
            counted.map(|node| (self.nodes[node].quota as usize, node as u32)),
        )
    }

    /// Works out the count bounds, and returns the nodes that they leave.
    fn propagate_windows(&mut self, windows: &Windows) -> Option<Vec<Node>> {
        let of_quota =
            self.counted_nodes(|node| windows.forced[self.nodes[node].car as usize].is_none());
        self.count_bounds = vec![None; self.nodes.len()];
        for quota in 0..self.remaining.len() {
            let cars = of_quota[quota].iter().map(|&node| self.nodes[node as usize].car);
            let cars: Vec<_> = cars.map(|car| (car, self.of(car as usize).len() > 1)).collect();
            for (&node, bounds) in
                of_quota[quota].iter().zip(windows.count_bounds_at(quota, &cars)?)
            {
                self.count_bounds[node as usize] = Some(bounds);
            }
        }
        let mut kept = Vec::with_capacity(self.nodes.len());
        for choices in (0..self.cars()).map(|car| self.of(car)) {
            let needed = choices
                .clone()
                .find(|&node| self.count_bounds[node].is_some_and(|own| !own.may_skip));
            let allowed = choices.filter(|&node| {
                needed.is_none_or(|only| only == node)
                    && self.count_bounds[node].is_none_or(|own| own.may_take)
            });
            kept.extend(allowed.map(|node| self.nodes[node]));
        }
        Some(kept)
    }

    /// The same lattice from the last car to the first: node `n` becomes node `len − 1 − n`.
    pub(super) fn reversed(&self) -> Self {
        let (last, count) = (self.cars() as u32 - 1, self.nodes.len() as u32);
        let node = |node: &Node| Node { car: last - node.car, ..*node };
        let bounds = |own: CountBounds| CountBounds {
            least_before: own.least_after,
            least_after: own.least_before,
            ..own
        };
        Self {
            nodes: self.nodes.iter().rev().map(node).collect(),
            starts: self.starts.iter().rev().map(|start| count - start).collect(),
            remaining: self.remaining.clone(),
            count_bounds: self.count_bounds.iter().rev().map(|own| own.map(bounds)).collect(),
        }
    }

    pub(super) fn cars(&self) -> usize {
        self.starts.len() - 1
    }

    /// The work of one sweep under the problem's rules, in nodes.
    pub(super) fn sweep_work(&self, problem: &Problem) -> u64 {
        sweep_work(problem, self.nodes.len())
    }

    /// The nodes of a car.
    #[inline]
    pub(super) fn of(&self, car: usize) -> Range<usize> {
        self.starts[car] as usize..self.starts[car + 1] as usize
    }

    /// Whether the car of a node has other nodes too.
    #[inline]
    pub(super) fn has_choice(&self, node: usize) -> bool {
        self.of(self.nodes[node].car as usize).len() > 1
    }

    /// The node that gives `car` the color, if it can take it.
    #[inline]
    pub(super) fn find(&self, car: usize, color: u32) -> Option<usize> {
        self.of(car).find(|&node| self.nodes[node].color == color)
    }
}
