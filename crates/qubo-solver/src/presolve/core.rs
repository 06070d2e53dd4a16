//! Finds the *core problem* by Lagrangian relaxation (Balas and Zemel 1980, doi:10.1287/opre.28.5.1130;
//! Caprara, Fischetti and Toth 1999, doi:10.1287/opre.47.5.730).
//!
//! With a multiplier λ(i) on each row, variable j has the *reduced cost* c(j) + Σ λ(i) · a(i,j). At the
//! best multipliers, a variable whose reduced cost is far from 0 has the same value in nearly all good
//! solutions. Those variables are fixed, and the others are the core.
//!
//! The multipliers come from ascent on a smoothed dual, one row at a time. A variable of reduced cost r
//! counts as 1/2 − r / (2 · width), clamped between 0 and 1, and a Newton step moves the row's multiplier
//! until its sum fits. The width shrinks from pass to pass. This schedule is ours.

use qubo_core::{Budget, Model, ModelBuilder, Row, Variable};
use search_core::internal::geometric;

use super::{LinearRows, Reformulation};
use crate::tuning::Tuning;

/// A step goes this many times as far as Newton's, which speeds up multipliers that must move together.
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
    Duals { multipliers, reduced }: &Duals,
    tuning: &Tuning,
) -> Option<Reformulation> {
    // The core has the variables with the smallest reduced costs, overall and in each row.
    let by_size = |a: &usize, b: &usize| reduced[*a].abs().total_cmp(&reduced[*b].abs());
    let mut originals: Vec<usize> = (0..reduced.len()).collect();
    originals.sort_by(by_size);
    originals.truncate(core_size(model, tuning));
    for row in 0..multipliers.len() {
        let mut members: Vec<usize> = rows.terms[row].iter().map(|term| term.0 as usize).collect();
        members.sort_by(by_size);
        originals.extend(members.into_iter().take(LEAST_PER_ROW));
    }
    // A variable that is fixed at 1 in an equation would rule out others that may be needed.
    let is_in_equation = |variable: usize| {
        let mut limits = rows.entries[variable].iter().map(|entry| rows.limits[entry.0 as usize]);
        limits.any(|limits| limits.least == limits.most)
    };
    originals.extend((0..reduced.len()).filter(|&v| reduced[v] < 0.0 && is_in_equation(v)));
    originals.sort_unstable();
    originals.dedup();

    // Every other variable is fixed: at 1 if its reduced cost is negative, and else at 0.
    let own = |variable: usize| originals.binary_search(&variable).ok().map(Variable::new);
    let fixed: Vec<bool> =
        (0..reduced.len()).map(|v| reduced[v] < 0.0 && own(v).is_none()).collect();
    let mut builder = ModelBuilder::new(originals.len());
    let mut costs = model.linear().to_vec();
    for (id, row) in model.all_as_rows().iter().enumerate() {
        let (least, most) = row.range().into_inner();
        // Adding an equation times its multiplier changes no valid objective, and guides the search.
        if least == most {
            let multiplier = multipliers[id];
            rows.terms[id].iter().for_each(|&(v, value)| costs[v as usize] += multiplier * value);
            builder.add_offset(-multiplier * rows.limits[id].most);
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
    Reformulation::on_part(builder, originals, fixed)
}

/// The multiplier of each row, and the reduced cost of each variable.
pub(crate) struct Duals {
    multipliers: Vec<f64>,
    reduced: Vec<f64>,
}

impl Duals {
    /// Makes this many `passes` over the rows, unless the user interrupts.
    pub(crate) fn ascend(
        costs: &[f64],
        rows: &LinearRows,
        scale: f64,
        passes: usize,
        budget: &Budget,
    ) -> Self {
        let mut multipliers = vec![0.0; rows.limits.len()];
        let mut reduced = costs.to_vec();
        for pass in (0..passes).take_while(|_| !budget.interrupt().is_raised()) {
            let width = scale * geometric(WIDTHS, pass as f64 / passes as f64);
            for (row, (dual, limits)) in multipliers.iter_mut().zip(&rows.limits).enumerate() {
                // The row's smoothed sum, and its slope in the multiplier but for a factor.
                let mut sum = 0.0;
                let mut squares = 0.0;
                for &(variable, value) in &rows.terms[row] {
                    let share = 0.5 - reduced[variable as usize] * (0.5 / width);
                    sum += value * share.clamp(0.0, 1.0);
                    squares += if (0.0..1.0).contains(&share) { value * value } else { 0.0 };
                }
                let slope = squares.max(limits.reach.powi(2)).max(f64::MIN_POSITIVE);
                let rate = OVERSHOOT * 2.0 * width / slope;
                // A positive multiplier pushes the sum down, and a negative one pushes it up.
                let wanted = (*dual + rate * (sum - limits.most)).max(0.0)
                    + (*dual + rate * (sum - limits.least)).min(0.0);
                let step = (wanted - *dual).clamp(-2.0 * width, 2.0 * width);
                *dual += step;
                rows.terms[row].iter().for_each(|&(v, value)| reduced[v as usize] += step * value);
            }
        }
        Self { multipliers, reduced }
    }
}
