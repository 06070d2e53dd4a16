//! A binary paint shop as spins: one for each model, which says which color its first car has.

use paintshop_model::Model;

use super::problem::{Form, Problem};

/// A plan meets an initial color at no cost, by exchanging its two colors throughout.
const HANDLED: &[Form] = &[Form::InitialColor];

/// A spin, and a mask that is either all zeros or, to take the spin's opposite, all ones.
pub(super) type Bond = (usize, u64);

/// For each car, its model's spin, which is negated for the model's second car. None unless the problem
/// is a binary paint shop without other rules.
pub(super) fn spins_of_cars(problem: &Problem) -> Option<Vec<Bond>> {
    let instance = problem.instance;
    let is_pair = |model| matches!(instance.demand_of(model), [(_, 1), (_, 1)]);
    let spin = |(car, &model): (usize, &Model)| {
        (model.index(), if instance.cars_of(model)[0] as usize == car { 0 } else { !0 })
    };
    (problem.colors == 2 && problem.has_only(HANDLED) && instance.models().all(is_pair))
        .then(|| instance.sequence().iter().enumerate().map(spin).collect())
}
