//! Solves a model with some of its variables left out, and gives the results in terms of the whole.

use qubo_core::internal::restricted;
use qubo_core::{Model, Solution, Structure};

use crate::presolve::{SlackBits, structure, without_slack_bits};

/// A model without its fixed variables, or without its slack bits.
pub(crate) struct Restriction<'a> {
    whole: &'a Model,
    fixed: Vec<Option<bool>>,
    slacks: Vec<SlackBits>,
    pub(crate) model: Model,
    pub(crate) structure: Structure,
}

impl<'a> Restriction<'a> {
    /// An integer must have all its bits `fixed`, or none.
    pub(crate) fn new(whole: &'a Model, fixed: Vec<Option<bool>>) -> Option<Self> {
        Self::of(whole, whole, fixed, Vec::new())
    }

    /// None if the model has no slack bits. All its variables must be plain bits.
    pub(crate) fn without_slack_bits(whole: &'a Model) -> Option<Self> {
        let (widened, fixed, slacks) = without_slack_bits(whole)?;
        Self::of(whole, &widened, fixed, slacks)
    }

    fn of(
        whole: &'a Model,
        own: &Model,
        fixed: Vec<Option<bool>>,
        slacks: Vec<SlackBits>,
    ) -> Option<Self> {
        let (model, structure, _) =
            restricted(own, &fixed).build().and_then(structure::find).ok()?;
        Some(Self { whole, fixed, slacks, model, structure })
    }

    /// The bits of its own variables, out of those of the whole.
    pub(crate) fn part_of(&self, bits: &[bool]) -> Vec<bool> {
        bits.iter().zip(&self.fixed).filter(|own| own.1.is_none()).map(|own| *own.0).collect()
    }

    /// The whole solution for one of its own.
    pub(crate) fn expand(&self, solution: &Solution) -> Solution {
        let mut own = solution.bits().iter().copied();
        let mut bits: Vec<bool> =
            self.fixed.iter().map(|bit| bit.or_else(|| own.next()) == Some(true)).collect();
        self.slacks.iter().for_each(|slack| slack.fill(&mut bits));
        self.whole.evaluate(bits)
    }
}
