//! A move: one, two or four flips.

use qubo_core::{State, Variable};

/// One, two or four flips that keep the structure, from where a [`Walk`](crate::walk::Walk) stands.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// Entries 0 and 1 are opposite corners of a four-bit move, and so are 2 and 3. Shorter moves
    /// repeat their variables.
    variables: [Variable; 4],
    flips: usize,
    /// The two entries of the layout that trade places with the flips.
    pub(crate) positions: Option<(usize, usize)>,
}

impl Move {
    pub(crate) fn flip(variable: Variable) -> Self {
        Self { variables: [variable; 4], flips: 1, positions: None }
    }

    pub(crate) fn swap(one: Variable, zero: Variable, positions: (usize, usize)) -> Self {
        Self { variables: [one, zero, one, zero], flips: 2, positions: Some(positions) }
    }

    /// The move that clears the first two `variables` and sets the other two.
    pub(crate) fn rectangle(variables: [Variable; 4], positions: (usize, usize)) -> Self {
        Self { variables, flips: 4, positions: Some(positions) }
    }

    /// The variables that flip.
    pub fn variables(&self) -> &[Variable] {
        &self.variables[..self.flips]
    }

    /// Flips its variables, and keeps the layout in step with them.
    #[inline]
    pub(crate) fn make(&self, state: &mut State, layout: &mut [u32]) {
        self.variables().iter().for_each(|&variable| state.flip(variable));
        if let Some((first, second)) = self.positions {
            layout.swap(first, second);
        }
    }

    /// The lowest variable and its opposite. They identify the set of flips, so a move and the
    /// move that undoes it have the same key.
    pub(crate) fn key(&self) -> (Variable, Variable) {
        let [a, b, c, d] = self.variables;
        (a.min(b), a.max(b)).min((c.min(d), c.max(d)))
    }
}
