//! A *core* of variables by Lagrangian prices (Balas and Zemel 1980, doi:10.1287/opre.28.5.1130;
//! Caprara, Fischetti and Toth 1999, doi:10.1287/opre.47.5.730).
//!
//! With a price on each row, a variable's *reduced cost* is its cost plus the prices of what it adds to
//! the rows. At the best prices, a variable whose reduced cost is far from 0 has the same value in
//! nearly all good solutions. Those are fixed, and the search is left with the rest.
//!
//! The prices come from ascent on a smoothed dual, one row at a time. A variable of reduced cost r
//! counts as 1/2 − r / (2 · width), held between 0 and 1, and a Newton step moves the row's price until
//! its sum fits. The width shrinks as the prices settle. This schedule is ours.

use qubo_core::{Interrupt, Model, ModelBuilder, Row, Variable};
use search_core::geometric;

use super::View;
use crate::Tuning;
use crate::linear_rows::LinearRows;

/// The least and the most passes over the rows.
pub(crate) const PASSES: [f64; 2] = [100.0, 3000.0];
/// A step goes this many times as far as Newton's, which speeds up prices that must move together.
const OVERSHOOT: f64 = 1.3;
/// The width at the first and the last pass, in units of the model's scale.
const WIDTHS: [f64; 2] = [1.0, 0.003];
/// Each row keeps at least this many of its variables.
const LEAST_PER_ROW: usize = 2;

/// How many variables the core has: a few for each row, as a linear program has one in its basis.
pub(crate) fn core_size(model: &Model, tuning: &Tuning) -> usize {
    let rows = model.rows().len() + model.constraints().len();
    (tuning.core_base + tuning.core_per_row * rows as f64) as usize
}

/// The core of a model without couplings.
pub(crate) fn core(
    model: &Model,
    rows: &LinearRows,
    scale: f64,
    passes: usize,
    interrupt: &Interrupt,
    tuning: &Tuning,
) -> Option<View> {
    let (prices, reduced) = prices(model.linear(), rows, scale, passes, interrupt);
    let doubt = |a: &usize, b: &usize| reduced[*a].abs().total_cmp(&reduced[*b].abs());
    let mut originals: Vec<usize> = (0..reduced.len()).collect();
    originals.sort_by(doubt);
    originals.truncate(core_size(model, tuning));
    for row in 0..prices.len() {
        let mut members: Vec<usize> = rows.terms[row].iter().map(|term| term.0 as usize).collect();
        members.sort_by(doubt);
        originals.extend(members.into_iter().take(LEAST_PER_ROW));
    }
    // A variable that is fixed at 1 in an equation would rule out others that may be needed.
    let is_in_equation = |variable: usize| {
        let limits = rows.entries[variable].iter().map(|entry| rows.limits[entry.0 as usize]);
        limits.into_iter().any(|limits| limits.least == limits.most)
    };
    originals.extend((0..reduced.len()).filter(|&v| reduced[v] < 0.0 && is_in_equation(v)));
    originals.sort_unstable();
    originals.dedup();

    let own = |variable: usize| originals.binary_search(&variable).ok().map(Variable::new);
    let fixed: Vec<bool> =
        (0..reduced.len()).map(|v| reduced[v] < 0.0 && own(v).is_none()).collect();
    let mut builder = ModelBuilder::new(originals.len());
    let mut costs = model.linear().to_vec();
    for (id, row) in model.all_as_rows().iter().enumerate() {
        let (least, most) = row.range().into_inner();
        // An equation's price changes no valid objective, and shows the search what a variable is worth.
        if least == most {
            rows.terms[id].iter().for_each(|&(v, value)| costs[v as usize] += prices[id] * value);
            builder.add_offset(-prices[id] * rows.limits[id].most);
        }
        let used: f64 = row.terms().iter().filter(|t| fixed[t.0.index()]).map(|t| t.1).sum();
        let terms = row.terms().iter().filter_map(|&(v, value)| Some((own(v.index())?, value)));
        builder.add_row(Row::new(terms.collect(), least - used..=most - used));
    }
    builder.add_offset(model.offset());
    for (variable, &cost) in costs.iter().enumerate() {
        match own(variable) {
            Some(own) => builder.add_linear(own, cost),
            None => builder.add_offset(cost * f64::from(fixed[variable])),
        }
    }
    View::new(builder, originals, fixed)
}

/// The price of each row, and the reduced cost of each variable.
fn prices(
    costs: &[f64],
    rows: &LinearRows,
    scale: f64,
    passes: usize,
    interrupt: &Interrupt,
) -> (Vec<f64>, Vec<f64>) {
    let (mut prices, mut reduced) = (vec![0.0; rows.limits.len()], costs.to_vec());
    for pass in (0..passes).take_while(|_| !interrupt.is_raised()) {
        let width = scale * geometric(WIDTHS, pass as f64 / passes as f64);
        for (row, (price, limits)) in prices.iter_mut().zip(&rows.limits).enumerate() {
            let (mut sum, mut squares) = (0.0, 0.0);
            for &(variable, value) in &rows.terms[row] {
                let share = 0.5 - reduced[variable as usize] * (0.5 / width);
                sum += value * share.clamp(0.0, 1.0);
                squares += if (0.0..1.0).contains(&share) { value * value } else { 0.0 };
            }
            // A price above 0 presses the sum down to its most, and one below 0 up to its least.
            let rate =
                OVERSHOOT * 2.0 * width / squares.max(limits.reach.powi(2)).max(f64::MIN_POSITIVE);
            let wanted = (*price + rate * (sum - limits.most)).max(0.0)
                + (*price + rate * (sum - limits.least)).min(0.0);
            let step = (wanted - *price).clamp(-2.0 * width, 2.0 * width);
            *price += step;
            rows.terms[row].iter().for_each(|&(v, value)| reduced[v as usize] += step * value);
        }
    }
    (prices, reduced)
}
