//! Bounds the couplings within a move set, so that most moves are rejected on their flip costs alone.

use qubo_core::{ConstraintId, Model, Variable};

pub(super) struct CouplingBounds<'m> {
    model: &'m Model,
    is_kept: Vec<bool>,
    /// Scratch: each variable's position in the set at hand, plus 1; 0 if it is not in the set.
    positions: Vec<u32>,
    /// Scratch: how many variables of the set at hand each constraint holds.
    shared: Vec<u32>,
}

impl<'m> CouplingBounds<'m> {
    pub(super) fn new(model: &'m Model, kept: &[ConstraintId]) -> Self {
        let mut is_kept = vec![false; model.constraints().len()];
        kept.iter().for_each(|id| is_kept[id.index()] = true);
        let shared = vec![0; is_kept.len()];
        Self { model, is_kept, positions: vec![0; model.variable_count()], shared }
    }

    /// Calls `visit` with the positions in `set` and the value of each of the objective's couplings
    /// within it. Returns the most that penalties can add to such a coupling.
    pub(super) fn within(
        &mut self,
        set: &[Variable],
        mut visit: impl FnMut(usize, usize, f64),
    ) -> f64 {
        let Self { model, is_kept, positions, shared } = self;
        let penalized =
            |v| model.memberships(v).iter().map(|id| id.index()).filter(|&id| !is_kept[id]);
        for (&variable, position) in set.iter().zip(1..) {
            positions[variable.index()] = position;
            penalized(variable).for_each(|id| shared[id] += 1);
        }
        let mut most: f64 = 0.0;
        for (position, &variable) in set.iter().enumerate() {
            for &(other, value) in model.couplings(variable) {
                if let Some(other_position) = positions[other.index()].checked_sub(1) {
                    visit(position, other_position as usize, value);
                }
            }
            let coupling = penalized(variable).filter(|&id| shared[id] > 1);
            most = most.max(coupling.map(|id| 2.0 * model.constraints()[id].weight).sum());
        }
        for &variable in set {
            positions[variable.index()] = 0;
            penalized(variable).for_each(|id| shared[id] = 0);
        }
        most
    }
}
