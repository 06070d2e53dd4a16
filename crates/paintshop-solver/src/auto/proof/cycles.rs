//! A bound for the binary paint shop, where dualizing the demand says little.
//!
//! Take the models as the vertices of a graph, with an edge for each two neighbors on the line. An
//! edge is *crossed* if it joins a model's first car to a model's second. Without a switch, the two
//! first cars would differ in color across a crossed edge, and agree across any other. So a cycle
//! with an odd number of crossed edges holds a switch: it is frustrated (Barahona and Mahjoub 1986,
//! doi:10.1007/BF02592023). Given n such cycles that use no edge more than k times, a plan has
//! at least n / k switches.
//!
//! The cycles are packed shortest first, and an edge grows longer with each use, as in the method of
//! Garg and Könemann (1998, doi:10.1109/SFCS.1998.743463).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use search_core::Budget;
use search_core::internal::Jagged;

use crate::auto::spins::Bond;

/// The length of an edge after each number of uses. It can be used as often as there are entries.
const LENGTHS: [u32; 4] = [4, 7, 12, 21];
/// A search goes no further than its radius, which grows by this factor from pass to pass.
const GROWTH: f64 = 1.25;
/// A step of the search for a cycle takes about as long as a sweep takes for this many nodes.
const WORK_PER_STEP: u64 = 30;

/// How the search for a cycle reached a vertex.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that this belongs to.
    search: u32,
    distance: u32,
    edge: usize,
    /// Whether the path here has an odd number of crossed edges.
    is_odd: bool,
}

/// A packing of frustrated cycles, which can be continued. Edge `e` joins the cars `e` and `e + 1`.
pub(super) struct Cycles {
    cars: Vec<Bond>,
    edges_of: Jagged<u32>,
    uses: Vec<usize>,
    packed: u64,
    /// The vertices from which a cycle may still be found; those before `next` have had this pass.
    open: Vec<usize>,
    next: usize,
    radius: u32,
    visits: Vec<Visit>,
    searches: u32,
    steps: u64,
}

impl Cycles {
    pub(super) fn new(cars: Vec<Bond>) -> Self {
        let (models, edges) = (cars.len() / 2, cars.len() - 1);
        let ends =
            (0..edges).flat_map(|edge| [edge, edge + 1].map(|car| (cars[car].0, edge as u32)));
        Self {
            edges_of: Jagged::from_pairs(models, ends),
            cars,
            uses: vec![0; edges],
            packed: 0,
            open: (0..models).collect(),
            next: 0,
            radius: LENGTHS[0],
            visits: vec![Visit::default(); models],
            searches: 0,
            steps: 0,
        }
    }

    /// No plan has fewer switches.
    pub(super) fn bound(&self) -> i64 {
        self.packed.div_ceil(LENGTHS.len() as u64) as i64
    }

    /// Packs more cycles until none is left or the budget ends. Returns the sweeps that it was worth.
    pub(super) fn pack(&mut self, budget: &Budget, sweep_work: u64) -> u64 {
        self.steps = 0;
        loop {
            let sweeps = self.steps * WORK_PER_STEP / sweep_work;
            if self.open.is_empty() || budget.exhausted(sweeps, None).is_some() {
                return sweeps;
            }
            if self.next == self.open.len() {
                (self.next, self.radius) = (0, (f64::from(self.radius) * GROWTH) as u32);
            }
            match self.search(self.open[self.next]) {
                Found::Cycle(edge) => self.add_cycle(edge),
                Found::NoneInRadius => self.next += 1,
                Found::None => drop(self.open.swap_remove(self.next)),
            }
        }
    }

    /// Dijkstra's search from `root`, until two paths meet that close a frustrated cycle.
    fn search(&mut self, root: usize) -> Found {
        self.searches += 1;
        let search = self.searches;
        let mut queue = BinaryHeap::from([Reverse((0, root, usize::MAX, false))]);
        while let Some(Reverse((distance, vertex, edge, is_odd))) = queue.pop() {
            self.steps += 1;
            if self.visits[vertex].search == search {
                continue;
            }
            if distance > self.radius {
                return Found::NoneInRadius;
            }
            self.visits[vertex] = Visit { search, distance, edge, is_odd };
            for edge in self.edges_of[vertex].iter().map(|&edge| edge as usize) {
                let Some(length) = LENGTHS.get(self.uses[edge]) else { continue };
                let (other, distance) = (self.across(edge, vertex), distance + length);
                let is_odd = is_odd ^ (self.cars[edge].1 != self.cars[edge + 1].1);
                let there = self.visits[other];
                if there.search != search {
                    queue.push(Reverse((distance, other, edge, is_odd)));
                } else if there.is_odd != is_odd {
                    return Found::Cycle(edge);
                }
            }
        }
        Found::None
    }

    /// Uses the edge, and the paths from its two ends back to where they part.
    fn add_cycle(&mut self, closing: usize) {
        let (mut a, mut b) = (self.cars[closing].0, self.cars[closing + 1].0);
        self.uses[closing] += 1;
        while a != b {
            if self.visits[a].distance < self.visits[b].distance {
                (a, b) = (b, a);
            }
            let edge = self.visits[a].edge;
            self.uses[edge] += 1;
            a = self.across(edge, a);
        }
        self.packed += 1;
    }

    fn across(&self, edge: usize, vertex: usize) -> usize {
        self.cars[edge].0 ^ self.cars[edge + 1].0 ^ vertex
    }
}

/// What a search from one vertex finds.
enum Found {
    /// The edge that closes a frustrated cycle.
    Cycle(usize),
    NoneInRadius,
    /// The edges that are left around the vertex hold no frustrated cycle at all.
    None,
}
