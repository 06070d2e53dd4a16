//! An order of elimination: always a variable with the fewest neighbors next.

use qubo_core::Stream;
use rand::RngExt;
use rand::seq::SliceRandom;

/// Variables with this many neighbors or more share the last bucket.
const BUCKETS: usize = 40;
/// Of this many random neighbors of a variable that has too many, the best connected is held.
const DRAWS: usize = 4;

/// The variables in the order of their elimination. Those that it leaves out are held at 0.
pub(crate) struct Order {
    pub(super) variables: Vec<u32>,
    /// For each variable, its place in the order, or [`HELD`](Self::HELD).
    pub(super) places: Vec<u32>,
    /// The sizes of all tables together, at most.
    pub(crate) entries: u64,
}

impl Order {
    pub(super) const HELD: u32 = u32::MAX;

    /// An order of all variables that is no wider than `width`, if one is found whose tables have at most
    /// `entries`. The graph is each variable's neighbors.
    pub(crate) fn of_all(graph: Vec<Vec<u32>>, width: usize, entries: u64) -> Option<Self> {
        let variables: Vec<u32> = (0..graph.len() as u32).collect();
        let mut graph = Graph::new(graph, &variables);
        while let Some((variable, degree)) = graph.least_connected() {
            graph.order.entries += 1 << degree;
            if degree > width || graph.order.entries > entries {
                return None;
            }
            graph.eliminate(variable);
        }
        Some(graph.order)
    }

    /// A random order that is no wider than `width`. Wherever it would be, a variable is held.
    pub(crate) fn of_subgraph(graph: Vec<Vec<u32>>, width: usize, random: &mut Stream) -> Self {
        let mut variables: Vec<u32> = (0..graph.len() as u32).collect();
        variables.shuffle(random);
        let mut graph = Graph::new(graph, &variables);
        while let Some((variable, degree)) = graph.least_connected() {
            if degree <= width {
                graph.order.entries += 1 << degree;
                graph.eliminate(variable);
                continue;
            }
            graph.drop_gone_neighbors(variable);
            let neighbors = &graph.neighbors[variable];
            let mut draw = || neighbors[random.random_range(0..neighbors.len())] as usize;
            let held = (0..DRAWS).map(|_| draw()).max_by_key(|&other| graph.degrees[other]);
            let held = held.expect("there are draws");
            graph.file(variable);
            graph.hold(held);
        }
        graph.order
    }
}

/// What is left of a graph, with its variables filed by their degrees.
struct Graph {
    /// A list may still name variables that are gone.
    neighbors: Vec<Vec<u32>>,
    degrees: Vec<u32>,
    is_gone: Vec<bool>,
    /// A variable is filed again whenever its degree changes, and its older entries are skipped.
    buckets: [Vec<u32>; BUCKETS],
    /// For each variable, the last [`visit`](Self::visit) that met it.
    stamps: Vec<u64>,
    visit: u64,
    order: Order,
}

impl Graph {
    fn new(neighbors: Vec<Vec<u32>>, variables: &[u32]) -> Self {
        let count = neighbors.len();
        let places = vec![Order::HELD; count];
        let mut this = Self {
            degrees: neighbors.iter().map(|own| own.len() as u32).collect(),
            neighbors,
            is_gone: vec![false; count],
            buckets: std::array::from_fn(|_| Vec::new()),
            stamps: vec![0; count],
            visit: 0,
            order: Order { variables: Vec::with_capacity(count), places, entries: 0 },
        };
        variables.iter().for_each(|&variable| this.file(variable as usize));
        this
    }

    fn bucket(&self, variable: usize) -> usize {
        (self.degrees[variable] as usize).min(BUCKETS - 1)
    }

    fn file(&mut self, variable: usize) {
        self.buckets[self.bucket(variable)].push(variable as u32);
    }

    /// Takes a variable of the least degree out of its bucket.
    fn least_connected(&mut self) -> Option<(usize, usize)> {
        for degree in 0..BUCKETS {
            while let Some(variable) = self.buckets[degree].pop().map(|own| own as usize) {
                if !self.is_gone[variable] && self.bucket(variable) == degree {
                    return Some((variable, degree));
                }
            }
        }
        None
    }

    fn drop_gone_neighbors(&mut self, variable: usize) {
        self.neighbors[variable].retain(|&other| !self.is_gone[other as usize]);
    }

    /// Takes a variable out of the graph, and returns its neighbors, which must be filed again.
    fn remove(&mut self, variable: usize) -> Vec<u32> {
        self.drop_gone_neighbors(variable);
        self.is_gone[variable] = true;
        let neighbors = std::mem::take(&mut self.neighbors[variable]);
        neighbors.iter().for_each(|&other| self.degrees[other as usize] -= 1);
        neighbors
    }

    fn hold(&mut self, variable: usize) {
        self.remove(variable).into_iter().for_each(|other| self.file(other as usize));
    }

    fn eliminate(&mut self, variable: usize) {
        self.order.places[variable] = self.order.variables.len() as u32;
        self.order.variables.push(variable as u32);
        let mut scope = self.remove(variable);
        // Each pair is joined from the side with the shorter list, so the longest list is never read.
        scope.sort_unstable_by_key(|&other| self.degrees[other as usize]);
        for (at, &own) in scope.iter().enumerate().take(scope.len().saturating_sub(1)) {
            self.visit += 1;
            self.drop_gone_neighbors(own as usize);
            for &other in &self.neighbors[own as usize] {
                self.stamps[other as usize] = self.visit;
            }
            for &other in scope[at + 1..].iter().filter(|&&v| self.stamps[v as usize] != self.visit)
            {
                for [from, to] in [[own, other], [other, own]] {
                    self.neighbors[from as usize].push(to);
                    self.degrees[from as usize] += 1;
                }
            }
        }
        scope.into_iter().for_each(|other| self.file(other as usize));
    }
}
