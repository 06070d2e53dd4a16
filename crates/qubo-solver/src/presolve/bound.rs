//! A lower bound that takes one pass over the objective: the sum of the least that each term can be.
//!
//! That depends on how the terms are written, so it is worked out in three forms, and the best counts. On
//! bits, each group has its k cheapest members. On spins s = 2x − 1, the energy is a constant plus
//! Σ h·s + Σ J·s·s', which is at least that constant less Σ |h| + Σ |J|; for a cut this says that no more
//! than the positive edges can be cut. On values, a square is never negative.

use qubo_core::Model;
use qubo_core::internal::{IntegerForm, Polynomial};

/// The bound, before any allowance for rounding. `form` is needed if the model has integers or dependent
/// variables.
pub(crate) fn termwise(model: &Model, form: Option<&IntegerForm>) -> f64 {
    let mut on_bits = model.offset() + least_linear(model);
    let mut on_spins = model.offset();
    for variable in model.variables() {
        let linear = model.linear()[variable.index()];
        let mut field = linear / 2.0;
        on_spins += linear / 2.0;
        // Each coupling is met twice.
        for &(_, value) in model.couplings(variable) {
            field += value / 4.0;
            on_bits += value.min(0.0) / 2.0;
            on_spins += value.min(0.0) / 4.0;
        }
        on_spins -= field.abs();
    }
    let Some(IntegerForm { program, integers, .. }) = form else { return on_bits.max(on_spins) };
    let mut dependent = Polynomial::default();
    dependent.terms.extend(program.objective.terms.iter().filter(|own| own.0 >= integers.len()));
    dependent
        .products
        .extend(program.objective.products.iter().filter(|own| own.0 >= integers.len()));
    let on_values = program.range_of(&program.objective)[0];
    on_values.max(on_bits.max(on_spins) + program.range_of(&dependent)[0])
}

/// The least sum of the linear terms, under as many groups as do not overlap.
fn least_linear(model: &Model) -> f64 {
    let mut is_counted = vec![false; model.variable_count()];
    let mut least = 0.0;
    for group in model.constraints() {
        if group.variables.iter().all(|member| !is_counted[member.index()]) {
            group.variables.iter().for_each(|member| is_counted[member.index()] = true);
            let mut costs: Vec<f64> =
                group.variables.iter().map(|v| model.linear()[v.index()]).collect();
            costs.sort_by(f64::total_cmp);
            least += costs[..group.k].iter().sum::<f64>();
        }
    }
    let others = model.linear().iter().zip(is_counted).filter(|own| !own.1);
    least + others.map(|own| own.0.min(0.0)).sum::<f64>()
}

/// Whether every negative term counts and no positive one does, so that nothing is lower. This compares
/// no sums, and so holds for any coefficients. The model must have no dependent variables.
pub(crate) fn meets_every_term(model: &Model, bits: &[bool]) -> bool {
    let is_least = |value: f64, counts: bool| value == 0.0 || counts == (value < 0.0);
    let mut products = model.quadratic_terms();
    model.linear().iter().zip(bits).all(|(&value, &bit)| is_least(value, bit))
        && products.all(|(a, b, value)| is_least(value, bits[a.index()] && bits[b.index()]))
}
