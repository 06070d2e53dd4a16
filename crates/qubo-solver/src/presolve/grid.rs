//! The values that an objective can take. If all its coefficients are multiples of one *step*, such as 1 or
//! 0.05, then a better solution is better by a whole step, and a bound can be rounded up to the next one.

use qubo_core::Model;
use qubo_core::internal::{IntegerForm, exact_terms};

/// A number with at most six decimals is a whole number of these.
const MILLION: f64 = 1e6;
/// A step counts only if it is this many times the rounding of the objective.
const CLEARANCE: f64 = 8.0;

/// The greatest decimal of which all values are multiples. It is 0 if one has more than six decimals, and
/// infinite if all are 0.
pub(crate) fn common_step(values: impl Iterator<Item = f64>) -> f64 {
    let mut common = 0u128;
    for value in values.map(f64::abs) {
        // Whole numbers are by far the most usual, and dividing takes time.
        if common == MILLION as u128 && value == (value as u64) as f64 {
            continue;
        }
        let millionths = (value.fract() * MILLION).round();
        let error = (value.fract() - millionths / MILLION).abs();
        if error > (4.0 * f64::EPSILON * value).min(1e-10) {
            return 0.0;
        }
        let mut other = value.trunc() as u128 * MILLION as u128 + millionths as u128;
        while other != 0 && common != 1 {
            (common, other) = (other, common % other);
        }
    }
    if common == 0 { f64::INFINITY } else { common as f64 / MILLION }
}

/// Each valid objective is `origin` plus a whole number of steps, up to `rounding`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    origin: f64,
    /// 0 if none is known.
    step: f64,
    /// The most by which a sum of the objective's terms, in any of its forms, can be off.
    pub(crate) rounding: f64,
}

impl Grid {
    /// `form` has the steps of the columns. It is needed only if some have no bits.
    pub(crate) fn of(model: &Model, form: Option<&(IntegerForm, Vec<f64>)>) -> Self {
        let mut parts = Vec::new();
        let mut size =
            model.offset().abs() + exact_terms(model).map(|term| term.2.abs()).sum::<f64>();
        let mut is_known = true;
        if let Some((form, steps)) = form {
            let reach = |column: usize| {
                form.program.columns[column].bounds.map(f64::abs).into_iter().fold(0.0, f64::max)
            };
            let objective = &form.program.objective;
            let terms = objective.terms.iter().map(|&(a, value)| (a, value, steps[a], reach(a)));
            let products = objective
                .products
                .iter()
                .map(|&(a, b, value)| (a, value, steps[a] * steps[b], reach(a) * reach(b)));
            for (_, value, step, reach) in
                terms.chain(products).filter(|own| own.0 >= form.integers.len())
            {
                parts.push(value * step);
                is_known &= step > 0.0;
                size += value.abs() * reach;
            }
        }
        // What rounding has left over where terms were added up is no decimal that anyone wrote.
        let written = exact_terms(model).map(|term| term.2).enumerate();
        let count = model.variable_count() + model.coupling_count();
        let written =
            written.filter(|&(at, value)| at < count || value.abs() > 1e-11).map(|own| own.1);
        let step = if is_known { common_step(written.chain(parts)) } else { 0.0 };
        let is_exact = step >= 1.0
            && (step.fract() == 0.0 || step.is_infinite())
            && model.offset().fract() == 0.0
            && size < 2f64.powi(51);
        let rounding = if is_exact { 0.0 } else { (count as f64 + 64.0) * f64::EPSILON * size };
        Self {
            origin: model.offset(),
            step: if step > CLEARANCE * rounding { step } else { 0.0 },
            rounding,
        }
    }

    /// Any solution that is better than this `objective` has a value of at most the result.
    pub(crate) fn cutoff(&self, objective: f64) -> f64 {
        objective - self.step + 2.0 * self.rounding
    }

    /// The least objective that a lower `bound` leaves possible.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        let bound = bound - self.rounding;
        match self.step {
            f64::INFINITY if bound < f64::INFINITY => self.origin,
            step if step > 0.0 && bound.is_finite() => {
                let steps = ((bound - self.origin) / step - 1e-9).ceil();
                // Dividing whole numbers gives the float that is nearest to the decimal.
                self.origin + steps * (step * MILLION).round() / MILLION
            }
            _ => bound,
        }
    }

    /// The highest objective that a bound from [`round_up`](Self::round_up) proves optimal.
    pub(crate) fn proved_up_to(&self, bound: f64) -> f64 {
        if self.step > 0.0 { bound + 2.0 * self.rounding } else { bound }
    }
}
