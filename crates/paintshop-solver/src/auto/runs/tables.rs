//! What the moves look up about a day: its blocks, its models' choices and its changeovers.

use search_core::internal::Jagged;

use crate::auto::blocks::Block;
use crate::auto::lattice::Lattice;
use crate::auto::problem::{NO_COLOR, Problem};

/// Stands for the model and the quota of cars that have no choice.
pub(super) const FIXED: u32 = u32::MAX;

/// Up to this many pairs of a model and a color, a table finds their quota; above, a search.
const MAX_TABLE: usize = 1 << 22;

/// A color that a model's cars can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Choice {
    pub(super) color: u32,
    pub(super) quota: u32,
}

pub(super) struct Tables<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) lattice: &'a Lattice,
    pub(super) blocks: &'a [Block],
    /// The blocks of each model.
    pub(super) blocks_of: Jagged<u32>,
    /// The choices of each model, in the order of their colors.
    pub(super) choices_of: Jagged<Choice>,
    /// The quota of each model and color, row by row; empty if that would be too large.
    quotas: Vec<u32>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, lattice: &'a Lattice, blocks: &'a [Block]) -> Self {
        let models = problem.instance.model_count();
        let free = blocks.iter().zip(0..).filter_map(|(block, index)| Some((block.model?, index)));
        let blocks_of = Jagged::from_pairs(models, free);
        let choices = (0..models).flat_map(|model| {
            let first_block = blocks_of[model].first().map(|&block| &blocks[block as usize]);
            let nodes = first_block.map_or(0..0, |block| lattice.of(block.cars.start));
            let nodes = lattice.nodes[nodes].iter();
            nodes.map(move |node| (model, Choice { color: node.color, quota: node.quota }))
        });
        let mut quotas = Vec::new();
        if models * problem.colors <= MAX_TABLE {
            quotas.resize(models * problem.colors, FIXED);
            for (model, choice) in choices.clone() {
                quotas[model * problem.colors + choice.color as usize] = choice.quota;
            }
        }
        let choices_of = Jagged::from_pairs(models, choices);
        Self { problem, lattice, blocks, blocks_of, choices_of, quotas }
    }

    /// The choice that gives a model the color, if its cars can take it.
    #[inline]
    pub(super) fn choice(&self, model: u32, color: u32) -> Option<Choice> {
        if model == FIXED || color == NO_COLOR {
            return None;
        }
        match self.quotas.get(model as usize * self.problem.colors + color as usize) {
            Some(&quota) => (quota != FIXED).then_some(Choice { color, quota }),
            None => self.choices_of[model as usize].iter().find(|own| own.color == color).copied(),
        }
    }

    /// The changeover between two colors, of which either may lie beyond an end of the line.
    #[inline]
    pub(super) fn cost(&self, from: u32, to: u32) -> i64 {
        if to == NO_COLOR { 0 } else { self.problem.cost(from, to) }
    }

    /// What it adds to paint the color `over` between two others.
    #[inline]
    pub(super) fn detour(&self, from: u32, over: u32, to: u32) -> i64 {
        if self.problem.costs.is_none() && from != NO_COLOR && to != NO_COLOR {
            return i64::from(from != over) + i64::from(over != to) - i64::from(from != to);
        }
        self.cost(from, over) + self.cost(over, to) - self.cost(from, to)
    }
}
