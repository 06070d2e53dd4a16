//! A problem as a QUBO, and the way back from its bits.

mod one_hot;
mod unary;
mod weights;

use qubo_core::{Model, ModelError, Weight};

pub(crate) use self::one_hot::tour as one_hot_tour;
use crate::problem::{Data, Square};
use crate::{Encoding, Kind, Problem};

/// The most couplings that a QUBO may have, with its penalties multiplied out.
const MAX_COUPLINGS: f64 = 2e7;

/// Why a problem has no QUBO.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum FormulationError {
    #[error(
        "its QUBO would have about {0} couplings, and the limit is {MAX_COUPLINGS}; the method auto needs no QUBO"
    )]
    TooLarge(f64),
    #[error("the unary encoding is for tours; an assignment has only one-hot")]
    Unary,
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// A problem's QUBO, with its constraints apart from the objective.
///
/// One-hot, variable `n·i + j` is 1 if place i has item j, as in a permutation. A tour starts at city
/// 0, so there n leaves that city out. Unary, variable `(n − 1)·i + j` is 1 if city i comes after
/// place j. A flow shop is a tour of its jobs from a city 0 that is no job.
#[derive(Clone, Debug)]
pub struct Formulation {
    model: Model,
    kind: Kind,
    encoding: Encoding,
    /// The cities of the tour, or the facilities.
    size: usize,
    penalty: f64,
    /// The cost that an energy of 1 stands for.
    pub(crate) unit: f64,
}

impl Formulation {
    /// Without a `penalty`, the weight is one at which every lowest energy is a permutation. A rule
    /// is applied to the one-hot form, in either encoding.
    pub fn new(
        problem: &Problem,
        encoding: Encoding,
        penalty: Option<Weight>,
    ) -> Result<Self, FormulationError> {
        Self::in_units(problem, encoding, penalty, |_| 1.0)
    }

    /// The same with all costs divided by a unit, which may depend on the penalty.
    pub(crate) fn in_units(
        problem: &Problem,
        encoding: Encoding,
        penalty: Option<Weight>,
        unit_for: impl Fn(f64) -> f64,
    ) -> Result<Self, FormulationError> {
        Self::coupling_count(problem, encoding)?;
        let size = problem.size() + usize::from(problem.kind() == Kind::FlowShop);
        let penalty = penalty.map(|weight| weight.resolve(|| problem.weights()));
        let is_unary = encoding == Encoding::Unary;
        let of_tour = |distances: Square<f64>| {
            // Filling an empty place adds two edges. That ends two violations in the one-hot form, but
            // only one in the unary form.
            let enough = 1.0 + distances.max() * if is_unary { 2.0 } else { 1.0 };
            let penalty = penalty.unwrap_or(enough);
            let unit = unit_for(penalty);
            let scaled = Square::from_fn(size, |from, to| distances[from][to] / unit);
            let formulate = if is_unary { unary::tour } else { one_hot::tour };
            (formulate(&scaled, penalty / unit), penalty)
        };
        let (model, penalty) = match &problem.0 {
            Data::Tsp(cities) => {
                of_tour(Square::from_fn(size, |a, b| cities.distance(a, b) as f64))
            }
            Data::FlowShop(shop) => of_tour(Square::from_fn(size, |a, b| shop.tour_distance(a, b))),
            Data::Qap(assignment) => {
                // Placing a missing facility ends two violations.
                let penalty =
                    penalty.unwrap_or((assignment.max_facility_cost() / 2.0).floor() + 1.0);
                (one_hot::assignment(assignment, penalty, unit_for(penalty)), penalty)
            }
        };
        let unit = unit_for(penalty);
        Ok(Self { model: model?, kind: problem.kind(), encoding, size, penalty, unit })
    }

    /// Roughly how many couplings it takes to build; an error past the limit.
    pub(crate) fn coupling_count(
        problem: &Problem,
        encoding: Encoding,
    ) -> Result<f64, FormulationError> {
        let couplings = match &problem.0 {
            Data::Qap(_) if encoding == Encoding::Unary => return Err(FormulationError::Unary),
            Data::Qap(assignment) => one_hot::coupling_count(assignment),
            _ if encoding == Encoding::Unary => 4.5 * (problem.size() as f64).powi(3),
            _ => 2.0 * (problem.size() as f64).powi(3),
        };
        if couplings > MAX_COUPLINGS {
            return Err(FormulationError::TooLarge(couplings.round()));
        }
        Ok(couplings)
    }

    /// The QUBO.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The weight of its constraints.
    pub fn penalty(&self) -> f64 {
        self.penalty
    }

    /// The permutation that `bits` stand for, if they are valid.
    pub fn decode(&self, bits: &[bool]) -> Option<Vec<usize>> {
        if bits.len() != self.model.variable_count() {
            return None;
        }
        let tour = match self.encoding {
            Encoding::OneHot if self.kind == Kind::Qap => return one_hot::decode(bits, self.size),
            Encoding::OneHot => from_city_zero(one_hot::decode(bits, self.size - 1)?),
            Encoding::Unary => unary::decode(bits, self.size)?,
        };
        Some(if self.kind == Kind::FlowShop { without_city_zero(&tour) } else { tour })
    }
}

/// The inverse of [`from_city_zero`].
pub(crate) fn without_city_zero(tour: &[usize]) -> Vec<usize> {
    tour[1..].iter().map(|city| city - 1).collect()
}

/// The tour in which the other cities, counted from 0, follow city 0 in this order.
pub(crate) fn from_city_zero(others: Vec<usize>) -> Vec<usize> {
    [0].into_iter().chain(others.into_iter().map(|other| other + 1)).collect()
}
