//! A *reformulation* is another model whose solutions stand for solutions of the original, and are
//! easier to find. It only guides the search: whatever is found in it is judged by the original.

use qubo_core::{Model, ModelBuilder, Structure};

use super::structure;

#[derive(Debug)]
pub(crate) struct Reformulation {
    pub(crate) model: Model,
    pub(crate) structure: Structure,
    /// The original variable behind each of its own.
    originals: Vec<usize>,
    /// A bit for each original variable, which counts for those that the reformulation leaves out.
    others: Vec<bool>,
}

impl Reformulation {
    /// None if the model cannot be built, as when its penalties are too large.
    pub(crate) fn new(
        builder: ModelBuilder,
        originals: Vec<usize>,
        others: Vec<bool>,
    ) -> Option<Self> {
        let (model, structure) = builder.build().and_then(structure::find).ok()?;
        Some(Self { model, structure, originals, others })
    }

    /// Whether bits of the original model keep the reformulation's constraints.
    pub(crate) fn holds(&self, bits: &[bool]) -> bool {
        let own = self.originals.iter().map(|&original| bits[original]).collect();
        self.model.evaluate(own).objective().is_some()
    }

    /// The original model's bits for a solution of the reformulation.
    pub(crate) fn expand(&self, own: &[bool]) -> Vec<bool> {
        let mut bits = self.others.clone();
        self.originals.iter().zip(own).for_each(|(&original, &bit)| bits[original] = bit);
        bits
    }
}
