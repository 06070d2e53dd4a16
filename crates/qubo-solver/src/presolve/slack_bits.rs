//! Takes slack bits out of equations. Someone who writes for a QUBO solver states Σ a·x ≤ b as
//! Σ a·x + s₁ + 2 s₂ + 4 s₃ = b. Those bits follow from the others, and a search does better on the range.

use qubo_core::internal::with_constraints_of;
use qubo_core::{Model, ModelBuilder, Row, Variable};

/// An equation with bits that stand nowhere else, and can add any whole number up to their sum.
#[derive(Debug)]
pub(crate) struct SlackBits {
    /// The equation is Σ `terms` = `target`, where the terms include the slack bits.
    pub(super) terms: Vec<(Variable, f64)>,
    pub(super) target: f64,
    /// The slack bits with their sizes, smallest first.
    pub(super) bits: Vec<(Variable, f64)>,
}

impl SlackBits {
    /// Sets the slack bits so that they fill the row as nearly as they can.
    pub(crate) fn fill(&self, bits: &mut [bool]) {
        self.bits.iter().for_each(|bit| bits[bit.0.index()] = false);
        let sum: f64 = self.terms.iter().filter(|t| bits[t.0.index()]).map(|t| t.1).sum();
        let mut left = (self.target - sum).round();
        for &(bit, size) in self.bits.iter().rev() {
            bits[bit.index()] = size <= left;
            left -= if size <= left { size } else { 0.0 };
        }
    }

    /// The row as it is with the slack bits at 0.
    pub(super) fn as_range(&self) -> Row {
        let room: f64 = self.bits.iter().map(|bit| bit.1).sum();
        Row::new(self.terms.clone(), self.target - room..=self.target)
    }

    /// The slack bits of a row, of those that are `spare`, if it has the sizes 1 and 2.
    fn of(row: &Row, is_spare: impl Fn(Variable) -> bool) -> Option<Self> {
        let (least, most) = row.range().into_inner();
        let is_whole =
            || row.terms().iter().all(|term| term.1.fract() == 0.0) && most.fract() == 0.0;
        if least != most || !row.products().is_empty() || !is_whole() {
            return None;
        }
        [1.0, -1.0].into_iter().find_map(|sign| {
            let terms: Vec<_> =
                row.terms().iter().map(|&(bit, value)| (bit, sign * value)).collect();
            let mut bits: Vec<_> =
                terms.iter().copied().filter(|own| own.1 > 0.0 && is_spare(own.0)).collect();
            bits.sort_by(|a, b| a.1.total_cmp(&b.1));
            let mut reach = 0.0;
            bits.retain(|bit| {
                let fits = bit.1 <= reach + 1.0;
                reach += if fits { bit.1 } else { 0.0 };
                fits
            });
            bits.iter().any(|bit| bit.1 == 2.0).then_some(Self { terms, target: sign * most, bits })
        })
    }
}

/// The model with a range in place of each such equation, the slack bits as fixed at 0, and those equations.
/// None if there are none.
pub(crate) fn without_slack_bits(
    model: &Model,
) -> Option<(Model, Vec<Option<bool>>, Vec<SlackBits>)> {
    let mut uses = vec![0u32; model.variable_count()];
    for row in model.rows() {
        let factors = row.products().iter().flat_map(|product| [product.0, product.1]);
        row.variables().chain(factors).for_each(|variable| uses[variable.index()] += 1);
    }
    let is_spare = |bit: Variable| {
        uses[bit.index()] == 1
            && model.linear()[bit.index()] == 0.0
            && model.couplings(bit).is_empty()
            && model.memberships(bit).is_empty()
    };
    let found: Vec<Option<SlackBits>> =
        model.rows().iter().map(|row| SlackBits::of(row, is_spare)).collect();
    found.iter().any(Option::is_some).then_some(())?;

    let mut rows = ModelBuilder::new(model.variable_count());
    for (id, row) in model.all_as_rows().into_iter().enumerate() {
        rows.add_row(found.get(id).and_then(Option::as_ref).map_or(row, SlackBits::as_range));
    }
    let mut fixed = vec![None; model.variable_count()];
    found
        .iter()
        .flatten()
        .flat_map(|own| &own.bits)
        .for_each(|bit| fixed[bit.0.index()] = Some(false));
    Some((
        with_constraints_of(model.clone(), rows).ok()?,
        fixed,
        found.into_iter().flatten().collect(),
    ))
}
