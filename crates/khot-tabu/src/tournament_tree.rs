//! Finds the cheapest flip of a large sparse model without looking at every variable.
//!
//! Flip costs are the leaves of a tree in which each node holds the least of its sixteen children. A
//! flip changes only its neighbors' leaves, and most changes end at the leaf's parent. A tabu variable
//! that comes to the top is taken out, and waits in a heap until its tenure ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use qubo_core::{Model, State, Stream, Variable};
use rand::Rng;

/// The children of a node fill one cache line.
const FAN: usize = 16;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Children([f32; FAN]);

impl Children {
    fn least(&self) -> f32 {
        self.0.iter().fold(f32::INFINITY, |least, &cost| if cost < least { cost } else { least })
    }
}

#[derive(Debug)]
pub(crate) struct TournamentTree {
    /// The leaves first. The last level is the children of the root.
    levels: Vec<Vec<Children>>,
    waiting: BinaryHeap<Reverse<(u64, Variable)>>,
}

impl TournamentTree {
    /// How many moves take as long as one look at every variable, if ranking suits the model at all.
    /// Constraints tie too many costs together.
    pub(crate) fn speedup(model: &Model) -> Option<u64> {
        let count = model.variable_count();
        let touched = 1 + 2 * model.coupling_count() / count.max(1);
        let is_free = model.constraints().is_empty() && model.rows().is_empty();
        let speedup = (count / (FAN * touched)) as u64;
        (is_free && count >= 1000 && speedup >= 2).then_some(speedup)
    }

    pub(crate) fn new(state: &State) -> Self {
        let cost = |variable| state.flip_cost(Variable::new(variable)) as f32;
        let mut costs: Vec<f32> = (0..state.bits().len()).map(cost).collect();
        let mut levels = Vec::new();
        while costs.len() > 1 {
            let pad = |part: &[f32]| {
                Children(std::array::from_fn(|at| part.get(at).copied().unwrap_or(f32::INFINITY)))
            };
            let level: Vec<Children> = costs.chunks(FAN).map(pad).collect();
            costs = level.iter().map(Children::least).collect();
            levels.push(level);
        }
        Self { levels, waiting: BinaryHeap::new() }
    }

    /// Follows a flip that `state` has made.
    pub(crate) fn update(&mut self, model: &Model, state: &State, flipped: Variable) {
        for variable in model.couplings(flipped).iter().map(|pair| pair.0).chain([flipped]) {
            self.set(variable, state.flip_cost(variable) as f32);
        }
    }

    /// The cheapest flip among the variables that are not tabu `now`, with ties broken at random.
    pub(crate) fn cheapest(
        &mut self,
        state: &State,
        tabu_until: impl Fn(Variable) -> u64,
        now: u64,
        random: &mut Stream,
    ) -> Option<Variable> {
        while let Some(&Reverse((_, variable))) = self.waiting.peek().filter(|next| next.0.0 <= now)
        {
            self.waiting.pop();
            self.set(variable, state.flip_cost(variable) as f32);
        }
        loop {
            let least_leaf = self.least_leaf(random)?;
            if tabu_until(least_leaf) <= now {
                return Some(least_leaf);
            }
            self.waiting.push(Reverse((tabu_until(least_leaf), least_leaf)));
            self.set(least_leaf, f32::INFINITY);
        }
    }

    fn least_leaf(&self, random: &mut Stream) -> Option<Variable> {
        let least = Some(self.levels.last()?[0].least()).filter(|least| least.is_finite())?;
        let mut node = 0;
        let mut draw = random.next_u64() as usize;
        for level in self.levels.iter().rev() {
            let mut children = (0..FAN).map(|child| (child + draw % FAN) % FAN);
            node = node * FAN + children.find(|&child| level[node].0[child] == least)?;
            draw /= FAN;
        }
        Some(Variable::new(node))
    }

    #[inline]
    fn set(&mut self, variable: Variable, mut cost: f32) {
        let mut node = variable.index();
        for depth in 0..self.levels.len() {
            let parent = node / FAN;
            let child = node % FAN;
            let before = std::mem::replace(&mut self.levels[depth][parent].0[child], cost);
            let Some(above) = self.levels.get(depth + 1) else { return };
            let least = above[parent / FAN].0[parent % FAN];
            if cost >= least {
                if before > least {
                    return;
                }
                cost = self.levels[depth][parent].least();
            }
            node = parent;
        }
    }
}
