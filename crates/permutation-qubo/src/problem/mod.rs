//! The three problems, and what a permutation costs in each.

mod assignment;
mod cities;
mod fixed;
mod flow_shop;
mod permutation;
mod square;

pub(crate) use self::assignment::Assignment;
pub(crate) use self::cities::{Cities, Metric};
use self::fixed::FixedEdges;
pub use self::flow_shop::job_distance;
pub(crate) use self::flow_shop::{FlowShop, Insertions};
pub use self::permutation::inverse;
pub(crate) use self::permutation::{cycle_from_zero, distinct_pairs, successors, tour_edges};
pub(crate) use self::square::Square;

/// Which problem a [`Problem`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The traveling salesman problem: the cities in order.
    Tsp,
    /// The quadratic assignment problem: p with the cost Σ A\[i\]\[j\] · B\[p\[i\]\]\[p\[j\]\].
    Qap,
    /// The permutation flow shop: the jobs in order, and the cost is the makespan.
    FlowShop,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    Tsp(Cities),
    Qap(Assignment),
    FlowShop(FlowShop),
}

/// A problem whose solutions are the permutations of `0..size`.
#[derive(Clone, Debug)]
pub struct Problem(pub(crate) Data);

impl Problem {
    /// Which problem it is.
    pub fn kind(&self) -> Kind {
        match self.0 {
            Data::Tsp(_) => Kind::Tsp,
            Data::Qap(_) => Kind::Qap,
            Data::FlowShop(_) => Kind::FlowShop,
        }
    }

    /// The number of cities, facilities or jobs; at least 1.
    pub fn size(&self) -> usize {
        match &self.0 {
            Data::Tsp(cities) => cities.count,
            Data::Qap(assignment) => assignment.flows.size(),
            Data::FlowShop(shop) => shop.job_count(),
        }
    }

    /// The cost of `permutation`; none unless it holds each of `0..size` once, and has any fixed edges.
    pub fn objective(&self, permutation: &[usize]) -> Option<i64> {
        let mut is_left = vec![true; self.size()];
        let takes_each =
            permutation.iter().all(|&item| is_left.get_mut(item).is_some_and(std::mem::take));
        let is_valid = takes_each
            && permutation.len() == self.size()
            && self.fixed().is_none_or(|fixed| fixed.are_in(permutation));
        is_valid.then(|| self.cost(permutation) - self.fixed().map_or(0, |fixed| fixed.surcharge))
    }

    /// Whether it is a tour with edges that every solution must have.
    pub fn has_fixed_edges(&self) -> bool {
        self.fixed().is_some()
    }

    pub(crate) fn fixed(&self) -> Option<&FixedEdges> {
        match &self.0 {
            Data::Tsp(cities) => cities.fixed.as_ref(),
            _ => None,
        }
    }

    /// What the searches minimize. With fixed edges it is not the objective.
    pub(crate) fn cost(&self, permutation: &[usize]) -> i64 {
        match &self.0 {
            Data::Tsp(cities) => {
                tour_edges(permutation).map(|(from, to)| cities.distance(from, to)).sum()
            }
            Data::Qap(assignment) => assignment.cost(permutation),
            Data::FlowShop(shop) => shop.makespan(permutation),
        }
    }
}
