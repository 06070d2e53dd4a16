//! An assignment whose flip costs are kept current (Debevere et al. 2023, equation 11,
//! doi:10.1109/ACCESS.2023.3313102).
//!
//! The *field* of variable i is the energy with it at 1 minus the energy with it at 0:
//!
//! field(i) = Q(i,i) + Σ Q(i,j) · x(j)
//!
//! Flipping i costs d(i) · field(i), where d(i) is +1 if the flip sets it and −1 if it clears it.
//! Flipping several variables costs the sum of that, plus d(i) · d(j) · Q(i,j) for each two of them.
//! A flip changes only the fields of the variables that it is coupled with.

use search_core::internal::{Incumbent, Rank};

use crate::row_penalties::RowPenalties;
use crate::{ConstraintId, Model, Variable};

/// An assignment with its energy and each variable's flip cost.
///
/// A constraint is a counter, not s²/2 couplings. The penalties of *kept* constraints, which the
/// caller's moves never break, are left out of the energy and the costs: they would cancel within
/// each move, and updating them is most of the work of a flip.
///
/// Rows count in the energy as they do in [`Model::evaluate`], and in the costs at the weights that
/// [`adapt`](Self::adapt) has left.
#[derive(Clone, Debug)]
pub struct State<'m> {
    model: &'m Model,
    bits: Vec<bool>,
    /// For each variable, the energy with it at 1 minus the energy with it at 0.
    fields: Vec<f64>,
    /// For each constraint, its weight, or 0 if it is kept.
    weights: Vec<f64>,
    surpluses: Vec<i64>,
    broken: usize,
    /// Without the rows.
    energy: f64,
    rows: RowPenalties<'m>,
}

impl<'m> State<'m> {
    /// The state at `bits`, leaving out the penalties of `kept`.
    ///
    /// # Panics
    /// Unless there is one bit for each variable and `kept` are constraints of this model.
    pub fn new(model: &'m Model, bits: Vec<bool>, kept: &[ConstraintId]) -> Self {
        assert_eq!(bits.len(), model.variable_count(), "one bit for each variable");
        let mut weights: Vec<f64> = model.constraints.iter().map(|c| c.weight).collect();
        kept.iter().for_each(|id| weights[id.index()] = 0.0);
        let surpluses: Vec<i64> = model.constraints.iter().map(|c| c.surplus(&bits)).collect();

        let mut energy = model.objective_on_bits(&bits);
        let mut fields = model.linear.clone();
        for variable in model.variables().filter(|v| bits[v.index()]) {
            model.couplings.add_couplings(variable, 1.0, &mut fields);
        }
        for ((constraint, &weight), &surplus) in
            model.constraints.iter().zip(&weights).zip(&surpluses).filter(|((_, w), _)| **w > 0.0)
        {
            energy += weight * (surplus * surplus) as f64;
            for member in constraint.variables.iter().map(|v| v.index()) {
                let without_it = surplus - i64::from(bits[member]);
                fields[member] += weight * (2 * without_it + 1) as f64;
            }
        }
        let broken = surpluses.iter().filter(|&&surplus| surplus != 0).count();
        let rows = RowPenalties::new(model, &bits);
        Self { model, bits, fields, weights, surpluses, broken, energy, rows }
    }

    /// The value of each variable.
    #[inline]
    pub fn bits(&self) -> &[bool] {
        &self.bits
    }

    /// The objective plus the penalties of the broken constraints that are not kept.
    #[inline]
    pub fn energy(&self) -> f64 {
        self.energy + self.rows.fixed
    }

    /// Raises the weights of the broken rows, or lowers all if none is broken. A search calls this
    /// once in each iteration.
    #[inline]
    pub fn adapt(&mut self) {
        if !self.rows.is_empty() {
            self.rows.adapt();
        }
    }

    /// Whether every constraint holds, kept or not.
    #[inline]
    pub fn is_valid(&self) -> bool {
        self.broken + self.rows.broken == 0
    }

    /// For each variable, the energy with it at 1 minus the energy with it at 0, rows aside.
    #[inline]
    pub fn fields(&self) -> &[f64] {
        &self.fields
    }

    /// The change of energy if `variable` flips.
    #[inline]
    pub fn flip_cost(&self, variable: Variable) -> f64 {
        self.move_cost(&[variable])
    }

    /// The change of energy if all these different variables flip: their flip costs plus the
    /// couplings among them.
    #[inline]
    pub fn move_cost(&self, variables: &[Variable]) -> f64 {
        let mut cost =
            if self.rows.is_empty() { 0.0 } else { self.rows.cost(variables, &self.bits) };
        for (at, &first) in variables.iter().enumerate() {
            cost += self.direction(first) * self.fields[first.index()];
            for &second in &variables[..at] {
                cost +=
                    self.direction(first) * self.direction(second) * self.coupling(first, second);
            }
        }
        cost
    }

    /// Flips `variable`, in time linear in its couplings and its constraints that are not kept.
    pub fn flip(&mut self, variable: Variable) {
        let direction = self.direction(variable);
        let own_field = self.fields[variable.index()];
        self.energy += direction * own_field;
        self.bits[variable.index()] ^= true;
        self.model.couplings.add_couplings(variable, direction, &mut self.fields);
        if !self.rows.is_empty() {
            self.rows.flip(variable, direction);
        }
        for id in self.model.memberships(variable).iter().map(|id| id.index()) {
            self.broken -= usize::from(self.surpluses[id] != 0);
            self.surpluses[id] += direction as i64;
            self.broken += usize::from(self.surpluses[id] != 0);
            if self.weights[id] > 0.0 {
                let change = 2.0 * direction * self.weights[id];
                for member in &self.model.constraints[id].variables {
                    self.fields[member.index()] += change;
                }
            }
        }
        // A variable's field does not depend on its own value, so what the loop added to it is undone.
        self.fields[variable.index()] = own_field;
    }

    /// +1 if a flip sets the variable, −1 if it clears it.
    #[inline]
    fn direction(&self, variable: Variable) -> f64 {
        1.0 - 2.0 * f64::from(self.bits[variable.index()])
    }

    /// The coefficient of the product of two variables, with the penalties that count.
    #[inline]
    fn coupling(&self, first: Variable, second: Variable) -> f64 {
        let mut value = self.model.couplings.between(first, second);
        for id in self.model.memberships(first) {
            let weight = self.weights[id.index()];
            if weight > 0.0 && self.model.memberships(second).contains(id) {
                value += 2.0 * weight;
            }
        }
        value
    }
}

/// The most that a move can gain by repairing rows.
#[inline]
pub fn row_penalty(state: &State) -> f64 {
    state.rows.adapted
}

/// The energy without the penalties of rows.
#[inline]
pub fn energy_without_rows(state: &State) -> f64 {
    state.energy
}

/// Copies the state's bits into `best` unless they are worse. Returns whether they are better.
#[inline]
pub fn keep_if_best(best: &mut Incumbent<Vec<bool>>, state: &State) -> bool {
    let rank = Rank::new(state.is_valid(), state.energy());
    best.offer_or_tie(rank, |bits| bits.clone_from(&state.bits))
}

/// Whether all that the state has kept current equals a computation from its bits, but for rounding.
pub fn matches_recomputation(state: &State) -> bool {
    let ids = (0..).map(ConstraintId).zip(&state.weights);
    let kept: Vec<_> = ids.filter(|(_, weight)| **weight == 0.0).map(|(id, _)| id).collect();
    let fresh = State::new(state.model, state.bits.clone(), &kept);
    let scale = state.model.flip_weight() + state.weights.iter().sum::<f64>();
    let is_close = |kept: f64, fresh: f64| (kept - fresh).abs() <= 1e-6 * (scale + fresh.abs());
    is_close(state.energy(), fresh.energy())
        && (&state.surpluses, state.broken) == (&fresh.surpluses, fresh.broken)
        && state.fields.iter().zip(&fresh.fields).all(|(&kept, &fresh)| is_close(kept, fresh))
}
