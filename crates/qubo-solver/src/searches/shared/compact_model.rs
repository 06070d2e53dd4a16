//! A model as the replicas' inner loop reads it.

use qubo_core::internal::mean_coefficient;
use qubo_core::{Model, Variable, stream};
use rand::seq::SliceRandom;
use search_core::internal::Jagged;

use super::Simd;

/// Variables are reordered only within chunks this long, which keeps a model's own locality.
const CHUNK: usize = 4096;

/// A model in single precision and in units of its scale, with its variables in the order of a sweep.
/// It only steers the search: every solution is evaluated on the model itself.
pub(crate) struct CompactModel {
    /// The unit of its energies.
    pub(crate) unit: f64,
    /// The position of each variable in a sweep.
    pub(crate) positions: Vec<u32>,
    linear: Vec<f32>,
    /// Each position's couplings, padded with zeros to whole fours.
    couplings: Jagged<[(u32, f32); 4]>,
    /// Each position's rows, with its coefficient.
    pub(crate) entries: Jagged<(u32, f32)>,
    pub(crate) ranges: Vec<[f32; 2]>,
}

impl CompactModel {
    pub(crate) fn new(model: &Model, scale: f64) -> Self {
        // Dividing by a power of two keeps whole numbers exact.
        let power_of_two = |size: f64| size.log2().round().exp2();
        let unit = power_of_two(scale);
        let order = sweep_order(model);
        let rows = model.all_as_rows();
        let mut positions = vec![0; order.len()];
        for (variable, position) in order.iter().zip(0..) {
            positions[variable.index()] = position;
        }

        let scaled = |&(v, value): &(Variable, f64), unit: f64| {
            (positions[v.index()], (value / unit) as f32)
        };
        let four = |couplings: &[(Variable, f64)]| {
            std::array::from_fn(|at| couplings.get(at).map_or((0, 0.0), |term| scaled(term, unit)))
        };
        let fours = order.iter().enumerate().flat_map(|(position, &variable)| {
            model.couplings(variable).chunks(4).map(move |couplings| (position, four(couplings)))
        });
        let couplings = Jagged::from_pairs(order.len(), fours);
        let linear = order.iter().map(|v| (model.linear()[v.index()] / unit) as f32).collect();

        // Each row has a unit of its own, near its mean coefficient.
        let mut entries = Vec::new();
        let mut ranges = Vec::new();
        for (row, id) in rows.iter().zip(0..) {
            let unit = power_of_two(mean_coefficient(row));
            let terms = row.terms().iter().map(|term| scaled(term, unit));
            entries.extend(terms.map(|(position, value)| (position as usize, (id, value))));
            ranges.push([*row.range().start(), *row.range().end()].map(|end| (end / unit) as f32));
        }
        let entries = Jagged::from_pairs(order.len(), entries.iter().copied());
        Self { unit, positions, linear, couplings, entries, ranges }
    }

    /// The objective with the variable at `position` at 1 minus the objective with it at 0.
    #[inline(always)]
    pub(crate) fn field(&self, position: usize, bits: &[Simd]) -> Simd {
        let mut field = Simd::all(self.linear[position]);
        for four in &self.couplings[position] {
            let term = |at: usize| bits[four[at].0 as usize] * Simd::all(four[at].1);
            field += (term(0) + term(1)) + (term(2) + term(3));
        }
        field
    }
}

/// Shuffled, so that a trial seldom waits for the one before, and then by the number of couplings, so
/// that the processor can foresee where each loop over them ends.
fn sweep_order(model: &Model) -> Vec<Variable> {
    let mut order: Vec<Variable> = model.variables().collect();
    let random = &mut stream(0, 0);
    for chunk in order.chunks_mut(CHUNK) {
        chunk.shuffle(random);
        chunk.sort_by_key(|&variable| model.couplings(variable).len().div_ceil(4));
    }
    order
}
