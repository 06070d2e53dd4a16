//! A *view* is another model whose solutions stand for solutions of the real one, and are easier to
//! find. It is only a hint: whatever is found in it is judged by the real model.

mod core;
mod pairs;

use qubo_core::{Model, ModelBuilder, Structure};

pub(crate) use self::core::{PASSES, core, core_size};
pub(crate) use self::pairs::{is_pair, pairs};
use crate::structure;

#[derive(Debug)]
pub(crate) struct View {
    pub(crate) model: Model,
    pub(crate) structure: Structure,
    /// The real variable behind each of its own.
    originals: Vec<usize>,
    /// A bit for each real variable, which counts for those that the view leaves out.
    others: Vec<bool>,
}

impl View {
    /// None if the model cannot be built, as when its penalties are too large.
    pub(crate) fn new(
        builder: ModelBuilder,
        originals: Vec<usize>,
        others: Vec<bool>,
    ) -> Option<Self> {
        let (model, structure) = builder.build().and_then(structure::find).ok()?;
        Some(Self { model, structure, originals, others })
    }

    /// Whether bits of the real model keep the view's constraints.
    pub(crate) fn holds(&self, bits: &[bool]) -> bool {
        let own = self.originals.iter().map(|&original| bits[original]).collect();
        self.model.evaluate(own).objective().is_some()
    }

    /// The real model's bits for a solution of the view.
    pub(crate) fn expand(&self, own: &[bool]) -> Vec<bool> {
        let mut bits = self.others.clone();
        self.originals.iter().zip(own).for_each(|(&original, &bit)| bits[original] = bit);
        bits
    }
}
