//! A model as the replicas' inner loop reads it.

use qubo_core::{Model, Row, Variable, row_unit};
use rand::seq::SliceRandom;
use search_core::{Jagged, stream};

use crate::lanes::Lanes;

/// Variables are reordered only within stretches this long, which keeps a model's own locality.
const STRETCH: usize = 4096;

/// A model in single precision and in units of its scale, with its variables in the order of a sweep.
/// It only steers the search: every solution is evaluated on the model itself.
pub(crate) struct Layout {
    /// The unit of its energies.
    pub(crate) unit: f64,
    /// The place of each variable.
    pub(crate) places: Vec<u32>,
    linear: Vec<f32>,
    /// Each place's couplings, padded with zeros to whole fours.
    couplings: Jagged<[(u32, f32); 4]>,
    /// Each place's rows, with its coefficient.
    pub(crate) entries: Jagged<(u32, f32)>,
    pub(crate) ranges: Vec<[f32; 2]>,
}

impl Layout {
    pub(crate) fn new(model: &Model, scale: f64) -> Self {
        // Dividing by a power of two keeps whole numbers exact.
        let power_of_two = |size: f64| size.log2().round().exp2();
        let (unit, order, rows) = (power_of_two(scale), sweep_order(model), model.all_as_rows());
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(variable, place)| places[variable.index()] = place);

        let four = |couplings: &[(Variable, f64)]| {
            let scaled =
                |&(other, value): &(Variable, f64)| (places[other.index()], (value / unit) as f32);
            std::array::from_fn(|at| couplings.get(at).map_or((0, 0.0), scaled))
        };
        let fours = order.iter().enumerate().flat_map(|(place, &variable)| {
            model.couplings(variable).chunks(4).map(move |couplings| (place, four(couplings)))
        });
        let rows: Vec<(&Row, f64)> =
            rows.iter().map(|row| (row, power_of_two(row_unit(row)))).collect();
        let entries = rows.iter().zip(0..).flat_map(|(&(row, unit), id)| {
            let places = &places;
            row.terms()
                .iter()
                .map(move |&(v, value)| (places[v.index()] as usize, (id, (value / unit) as f32)))
        });
        let range = |&(row, unit): &(&Row, f64)| {
            [*row.range().start(), *row.range().end()].map(|end| (end / unit) as f32)
        };
        Self {
            unit,
            linear: order
                .iter()
                .map(|variable| (model.linear()[variable.index()] / unit) as f32)
                .collect(),
            couplings: Jagged::from_pairs(order.len(), fours),
            entries: Jagged::from_pairs(order.len(), entries),
            ranges: rows.iter().map(range).collect(),
            places,
        }
    }

    /// The objective with the variable at `place` at 1 minus the objective with it at 0.
    #[inline(always)]
    pub(crate) fn field(&self, place: usize, bits: &[Lanes]) -> Lanes {
        let mut field = Lanes::all(self.linear[place]);
        for four in &self.couplings[place] {
            let term = |at: usize| bits[four[at].0 as usize] * Lanes::all(four[at].1);
            field += (term(0) + term(1)) + (term(2) + term(3));
        }
        field
    }
}

/// Shuffled, so that a trial seldom waits for the one before, and then by the number of couplings, so
/// that the processor can foresee where each loop over them ends.
fn sweep_order(model: &Model) -> Vec<Variable> {
    let (mut order, random): (Vec<Variable>, _) = (model.variables().collect(), &mut stream(0, 0));
    for stretch in order.chunks_mut(STRETCH) {
        stretch.shuffle(random);
        stretch.sort_by_key(|&variable| model.couplings(variable).len().div_ceil(4));
    }
    order
}
