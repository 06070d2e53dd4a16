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

    /// The same, but shrunk by a power of two if a huge weight would make it too large to add up
    /// exactly. A search may round its energies, since only its permutation is kept.
    pub(crate) fn for_search(
        problem: &Problem,
        encoding: Encoding,
        penalty: Option<Weight>,
    ) -> Result<Self, FormulationError> {
        let reach = |penalty: f64| 16.0 * penalty * (problem.size() as f64 + 1.0).powi(3);
        Self::in_units(problem, encoding, penalty, |penalty| {
            (reach(penalty).log2().ceil() - 49.0).max(0.0).exp2()
        })
    }

    fn in_units(
        problem: &Problem,
        encoding: Encoding,
        penalty: Option<Weight>,
        unit_for: impl Fn(f64) -> f64,
    ) -> Result<Self, FormulationError> {
        Self::coupling_count(problem, encoding)?;
        let size = problem.size() + usize::from(problem.kind() == Kind::FlowShop);
        let penalty = penalty.map(|weight| weight.resolve(|| problem.weights()));
        let of_tour = |distances: Square<f64>| {
            let longest = distances.values().iter().copied().fold(0.0, f64::max);
            // Mending an empty place adds two legs. It ends two violations one-hot, but one in unary.
            let penalty = penalty
                .unwrap_or(1.0 + longest * if encoding == Encoding::Unary { 2.0 } else { 1.0 });
            let (formulate, unit) = (
                if encoding == Encoding::Unary { unary::tour } else { one_hot::tour },
                unit_for(penalty),
            );
            (
                formulate(
                    &Square::from_fn(size, |from, to| distances[from][to] / unit),
                    penalty / unit,
                ),
                penalty,
            )
        };
        let (model, penalty) = match &problem.0 {
            Data::Tsp(cities) => {
                of_tour(Square::from_fn(size, |from, to| cities.distance(from, to) as f64))
            }
            Data::FlowShop(shop) => of_tour(shop.as_tour()),
            Data::Qap(assignment) => {
                let penalty = penalty.unwrap_or((assignment.largest_share() / 2.0).floor() + 1.0);
                (one_hot::assignment(assignment, penalty, unit_for(penalty)), penalty)
            }
        };
        Ok(Self {
            model: model?,
            kind: problem.kind(),
            encoding,
            size,
            penalty,
            unit: unit_for(penalty),
        })
    }

    /// Roughly how many couplings it takes to build; an error past the limit.
    pub(crate) fn coupling_count(
        problem: &Problem,
        encoding: Encoding,
    ) -> Result<f64, FormulationError> {
        let couplings = match &problem.0 {
            Data::Qap(_) if encoding == Encoding::Unary => return Err(FormulationError::Unary),
            Data::Qap(assignment) => one_hot::coupling_count(assignment),
            _ => {
                (problem.size() as f64).powi(3)
                    * if encoding == Encoding::Unary { 4.5 } else { 2.0 }
            }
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
        (bits.len() == self.model.variable_count()).then_some(())?;
        let tour = match self.encoding {
            Encoding::OneHot if self.kind == Kind::Qap => return one_hot::decode(bits, self.size),
            Encoding::OneHot => from_city_zero(one_hot::decode(bits, self.size - 1)?),
            Encoding::Unary => unary::decode(bits, self.size)?,
        };
        Some(if self.kind == Kind::FlowShop {
            tour[1..].iter().map(|city| city - 1).collect()
        } else {
            tour
        })
    }
}

/// The tour in which the other cities, counted from 0, follow city 0 in this order.
pub(crate) fn from_city_zero(others: Vec<usize>) -> Vec<usize> {
    [0].into_iter().chain(others.into_iter().map(|other| other + 1)).collect()
}
