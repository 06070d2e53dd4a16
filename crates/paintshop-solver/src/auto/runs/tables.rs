//! What the moves look up about a day: its blocks, its models' choices and its changeovers.

use search_core::internal::Jagged;

use crate::auto::blocks::{Block, cut};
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
    pub(super) blocks: Vec<Block>,
    /// For each quota, the cars that it needs among those that have a choice.
    pub(super) remaining: Vec<i32>,
    /// The quota of each car that has no choice.
    fixed: Vec<Option<usize>>,
    /// The blocks of each model.
    pub(super) blocks_of: Jagged<u32>,
    /// The choices of each model, in the order of their colors.
    pub(super) choices_of: Jagged<Choice>,
    /// The quota of each model and color, row by row; empty if that would be too large.
    quotas: Vec<u32>,
}

impl<'a> Tables<'a> {
    /// All cars of a model that have a choice get the same one, whatever their windows. So this needs no lattice.
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        let instance = problem.instance;
        let models = instance.model_count();
        let mut remaining = problem.demand.clone();
        let mut fixed: Vec<Option<usize>> =
            (0..problem.cars).map(|car| locked_quota(problem, car)).collect();
        fixed.iter().flatten().for_each(|&quota| remaining[quota] -= 1);
        // Where a model has one quota left, its other cars have no choice either.
        for model in instance.models() {
            let open: Vec<usize> =
                instance.quotas_of(model).filter(|&own| remaining[own] > 0).collect();
            if let [only] = open[..] {
                for &car in instance.cars_of(model) {
                    fixed[car as usize].get_or_insert(only);
                }
                remaining[only] = 0;
            }
        }
        let color = |car: usize| fixed[car].map(|quota| instance.quotas()[quota].0);
        let blocks = cut(problem, |car| fixed[car].is_none(), |car| color(car - 1) == color(car));
        let free = blocks.iter().zip(0..).filter_map(|(block, index)| Some((block.model?, index)));
        let blocks_of = Jagged::from_pairs(models, free);
        let choices = instance.models().flat_map(|model| {
            instance.quotas_of(model).filter(|&quota| remaining[quota] > 0).map(move |quota| {
                let color = instance.quotas()[quota].0.index() as u32;
                (model.index(), Choice { color, quota: quota as u32 })
            })
        });
        let mut quotas = Vec::new();
        if models * problem.colors <= MAX_TABLE {
            quotas.resize(models * problem.colors, FIXED);
            for (model, choice) in choices.clone() {
                quotas[model * problem.colors + choice.color as usize] = choice.quota;
            }
        }
        let choices_of = Jagged::from_pairs(models, choices);
        Self { problem, blocks, remaining, fixed, blocks_of, choices_of, quotas }
    }

    /// The `wanted` colors where the cars can take them. Any other car gets its model's choices in turn.
    pub(super) fn allowed_colors(&self, wanted: &[u32]) -> Vec<u32> {
        let instance = self.problem.instance;
        let color = |car: usize| {
            if let Some(quota) = self.fixed[car] {
                return instance.quotas()[quota].0.index() as u32;
            }
            let model = instance.sequence()[car].index();
            let choices = &self.choices_of[model];
            let own = wanted.get(car).and_then(|&color| self.choice(model as u32, color));
            own.unwrap_or(choices[car % choices.len()]).color
        };
        (0..self.problem.cars).map(color).collect()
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

/// The quota of a car whose place allows one color, or is the only place of an order.
fn locked_quota(problem: &Problem, car: usize) -> Option<usize> {
    let forced = problem.windows.as_ref().and_then(|windows| windows.forced[car]);
    let by_place = || problem.is_restricted(car).then(|| Some(problem.choices(car).next()?.0))?;
    forced.map(|quota| quota as usize).or_else(by_place)
}
