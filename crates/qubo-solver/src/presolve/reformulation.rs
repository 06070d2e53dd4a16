//! A *reformulation* is another model whose solutions stand for solutions of the original, and are
//! easier to find. It only guides the search: whatever is found in it is judged by the original.

use qubo_core::{Model, ModelBuilder, Structure};

use super::structure;

type Expand = dyn Fn(&[bool]) -> Vec<bool> + Send + Sync;

pub(crate) struct Reformulation {
    pub(crate) model: Model,
    pub(crate) structure: Structure,
    /// Gives the original model's bits for those of the reformulation.
    pub(crate) expand: Box<Expand>,
}

impl Reformulation {
    /// None if the model cannot be built, as when its penalties are too large.
    pub(crate) fn new(
        builder: ModelBuilder,
        expand: impl Fn(&[bool]) -> Vec<bool> + Send + Sync + 'static,
    ) -> Option<Self> {
        let (model, structure, _) = builder.build().and_then(structure::find).ok()?;
        Some(Self { model, structure, expand: Box::new(expand) })
    }

    /// One whose variables are these `originals`. Any other variable keeps its bit of `others`.
    pub(crate) fn on_part(
        builder: ModelBuilder,
        originals: Vec<usize>,
        others: Vec<bool>,
    ) -> Option<Self> {
        Self::new(builder, move |own| {
            let mut bits = others.clone();
            originals.iter().zip(own).for_each(|(&original, &bit)| bits[original] = bit);
            bits
        })
    }
}
