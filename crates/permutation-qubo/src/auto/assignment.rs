//! The move of an assignment: two facilities swap places.
//!
//! Let field(i,p) be what the flows of facility i would cost if it alone stood at place p. Swapping a
//! at p with b at q then costs field(a,q) − field(a,p) + field(b,p) − field(b,q), plus one product that
//! corrects the flow between the two. It is the four-bit move on the one-hot QUBO (Debevere et al.
//! 2023, doi:10.1109/ACCESS.2023.3313102).

use multiversion::multiversion;
use rand::RngExt;
use search_core::Stream;
use search_core::internal::two_below;

use super::anneal::Moves;
use crate::problem::{Assignment, Square};

/// The QUBO's couplings are left in their two factors, the flows and the distances. A trial takes
/// constant time, and a move that is made takes time in n².
pub(super) struct Swaps<'a> {
    assignment: &'a Assignment,
    places: Vec<usize>,
    /// For each facility and place, what its flows with all facilities would cost from there.
    fields: Square<f64>,
    /// Scratch: for each place, the change of its distances to and from a facility that moves.
    changes: [Vec<f64>; 2],
    /// [`between`] for the flows and for the distances.
    between: [Square<f64>; 2],
}

impl<'a> Swaps<'a> {
    pub(super) fn new(assignment: &'a Assignment, places: Vec<usize>) -> Self {
        let fields = Square::from_fn(places.len(), |_, _| 0.0);
        let changes = [(); 2].map(|()| vec![0.0; places.len()]);
        let Assignment { flows, distances } = assignment;
        let between = [flows, distances]
            .map(|matrix| Square::from_fn(places.len(), |i, j| between(matrix, i, j) as f64));
        let mut this = Self { assignment, places, fields, changes, between };
        // Each facility adds its flows, from where it stands, to the fields of all others.
        for facility in 0..flows.size() {
            let place = this.places[facility];
            this.add(
                |other| [flows[other][facility], flows[facility][other]],
                |other| [distances[other][place], distances[place][other]],
            );
        }
        this
    }

    /// What swapping the places of two facilities adds to the cost.
    #[inline]
    fn cost(&self, a: usize, b: usize) -> i64 {
        let Self { places, fields, between: [flows, distances], .. } = self;
        let [at_a, at_b] = [places[a], places[b]];
        let apart = fields[a][at_b] - fields[a][at_a] + fields[b][at_a] - fields[b][at_b];
        (apart + flows[a][b] * distances[at_a][at_b]) as i64
    }

    /// The cheapest swap that changes the cost and is allowed, with what it adds.
    #[inline]
    pub(super) fn cheapest(
        &mut self,
        is_allowed: impl Fn([usize; 2], [usize; 2], i64) -> bool,
    ) -> Option<(i64, [usize; 2])> {
        let Self { places, fields, changes: [current, _], between: [flows, distances], .. } = self;
        // The same sum as in `cost`, with each facility's field at its current place looked up once.
        for (field, (a, &at)) in current.iter_mut().zip(places.iter().enumerate()) {
            *field = fields[a][at];
        }
        let mut least = f64::INFINITY;
        let mut best = None;
        for (a, &at_a) in places.iter().enumerate() {
            let of_a = &fields[a];
            let distances = &distances[at_a];
            let now_a = current[a];
            let others = places[..a].iter().zip(&current[..a]).zip(&flows[a][..a]);
            for (b, ((&at_b, now_b), flow)) in others.enumerate() {
                let cost = of_a[at_b] - now_a + fields[b][at_a] - now_b + flow * distances[at_b];
                if cost < least && cost != 0.0 && is_allowed([a, b], [at_a, at_b], cost as i64) {
                    (least, best) = (cost, Some([a, b]));
                }
            }
        }
        best.map(|pair| (least as i64, pair))
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        let Assignment { flows, distances } = self.assignment;
        let at_a = self.places[a];
        let at_b = self.places[b];
        self.places.swap(a, b);
        // Each field changes by the difference of the two facilities' flows times that of their distances.
        self.add(|k| difference(flows, k, a, b), |p| difference(distances, p, at_b, at_a));
    }

    /// Swaps until each facility has its place in `target`.
    pub(super) fn go_to(&mut self, target: &[usize]) {
        for (a, place) in target.iter().enumerate() {
            if let Some(b) = (a + 1..target.len()).find(|&b| self.places[b] == *place) {
                self.swap(a, b);
            }
        }
    }

    /// Adds to each field the products of its facility's `flows` and its place's `distances`.
    fn add(&mut self, flows: impl Fn(usize) -> [i32; 2], distances: impl Fn(usize) -> [i32; 2]) {
        for place in 0..self.places.len() {
            [self.changes[0][place], self.changes[1][place]] = distances(place).map(f64::from);
        }
        for facility in 0..self.places.len() {
            let flows = flows(facility);
            if flows != [0, 0] {
                add_products(&mut self.fields[facility], flows.map(f64::from), &self.changes);
            }
        }
    }
}

impl Moves for Swaps<'_> {
    fn order(&self) -> &[usize] {
        &self.places
    }

    #[inline]
    fn try_move(&mut self, threshold: i64, random: &mut Stream) -> i64 {
        let size = self.places.len();
        let (a, other) = two_below(random, size, size - 1);
        let b = other + usize::from(other >= a);
        let cost = self.cost(a, b);
        // Two facilities that are alike would swap all the time, and for nothing.
        if cost > threshold || (cost == 0 && !random.random_ratio(1, 16)) {
            return 0;
        }
        self.swap(a, b);
        cost
    }
}

/// For two facilities or two places: the part of a matrix that their fields count wrongly in a swap.
fn between(matrix: &Square<i32>, i: usize, j: usize) -> i64 {
    i64::from(matrix[i][i] - matrix[i][j]) + i64::from(matrix[j][j] - matrix[j][i])
}

/// Roughly how long one of the annealer's trials takes, with its share of the moves made.
pub(super) fn trial_nanoseconds(size: usize) -> f64 {
    20.0 + 0.003 * (size * size) as f64
}

/// How much more `other` has to `i` than to `j` in the matrix, and from them. As a call, it made the
/// annealer take 5% more instructions.
#[inline(always)]
fn difference(matrix: &Square<i32>, other: usize, i: usize, j: usize) -> [i32; 2] {
    [matrix[other][i] - matrix[other][j], matrix[i][other] - matrix[j][other]]
}

/// Roughly the size of a swap's cost: a sum of random products of the two matrices' entries.
pub(super) fn scale(Assignment { flows, distances }: &Assignment) -> f64 {
    let deviation = |matrix: &Square<i32>| {
        let values = matrix.values().iter().map(|&value| f64::from(value));
        let count = values.len() as f64;
        let mean = |power| values.clone().map(|value| value.powi(power)).sum::<f64>() / count;
        (mean(2) - mean(1).powi(2)).max(0.0).sqrt()
    };
    2.0 * (flows.size() as f64).sqrt() * deviation(flows) * deviation(distances)
}

#[multiversion(targets("x86_64+avx2"))]
fn add_products(sums: &mut [f64], factors: [f64; 2], values: &[Vec<f64>; 2]) {
    for ((sum, first), second) in sums.iter_mut().zip(&values[0]).zip(&values[1]) {
        *sum += factors[0] * first + factors[1] * second;
    }
}
