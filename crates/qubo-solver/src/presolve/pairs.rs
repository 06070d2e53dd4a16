//! Turns rows on two variables into couplings. Such a row forbids some of four combinations, and each
//! of those is a product: x · y, x · (1 − y), and so on. The product gets a weight a little above what a
//! flip of either variable can gain, so that breaking the row does not pay.

use qubo_core::{Model, ModelBuilder, Row, Variable};

use super::Reformulation;
use crate::tuning::Tuning;

/// Whether a row becomes a coupling. A k-hot group never does, since swaps keep it better.
pub(crate) fn is_pair(row: &Row) -> bool {
    row.terms().len() == 2 && row.products().is_empty()
}

pub(crate) fn pairs(model: &Model, scale: f64, tuning: &Tuning) -> Option<Reformulation> {
    let count = model.variable_count();
    let mut builder = ModelBuilder::new(count);
    builder.add_offset(model.offset());
    model.variables().for_each(|v| builder.add_linear(v, model.linear()[v.index()]));
    model.quadratic_terms().for_each(|(a, b, value)| builder.add_quadratic(a, b, value));
    let gain = |variable: Variable| {
        let couplings = model.couplings(variable).iter().map(|pair| pair.1.abs());
        model.linear()[variable.index()].abs() + couplings.sum::<f64>()
    };
    let gains: Vec<f64> = model.variables().map(gain).collect();
    let mut bits = vec![false; count];
    for (id, row) in model.all_as_rows().into_iter().enumerate() {
        if id >= model.rows().len() || !is_pair(&row) {
            builder.add_row(row);
            continue;
        }
        let [first, second] = [0, 1].map(|at| row.terms()[at].0);
        let weight =
            tuning.pair_weight * gains[first.index()].max(gains[second.index()]).max(scale);
        for [x, y] in [[false, false], [false, true], [true, false], [true, true]] {
            bits[first.index()] = x;
            bits[second.index()] = y;
            if !row.holds(&bits) {
                // The penalty is weight · (a + b · first) · (c + d · second), multiplied out.
                let [[a, b], [c, d]] = [x, y].map(|bit| if bit { [0.0, 1.0] } else { [1.0, -1.0] });
                builder.add_offset(weight * a * c);
                builder.add_linear(first, weight * b * c);
                builder.add_linear(second, weight * a * d);
                builder.add_quadratic(first, second, weight * b * d);
            }
        }
    }
    Reformulation::new(builder, <[bool]>::to_vec)
}
