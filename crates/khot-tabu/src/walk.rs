//! An assignment that moves through the neighborhood, for any search that steers it.

use qubo_core::{Budget, Model, State, Stream, Variable};
use search_core::internal::{Incumbent, Rank};

use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;
use crate::neighborhood::{Neighborhood, Sweep};
use crate::tournament_tree::TournamentTree;

/// An assignment that keeps a structure, with the moves that keep it too. Get one from
/// [`Walk::on`] to build another search on the same moves.
#[derive(Debug)]
pub struct Walk<'a> {
    model: &'a Model,
    neighborhood: &'a Neighborhood,
    pub(crate) state: State<'a>,
    pub(crate) layout: Vec<u32>,
    /// Built when the cheapest move is first asked for, if it suits the model.
    tree: Option<TournamentTree>,
    /// The flips since the bits were last kept as the best, unless they are too many to list.
    unsaved_flips: Option<Vec<Variable>>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        model: &'a Model,
        neighborhood: &'a Neighborhood,
        start: Vec<bool>,
        random: &mut Stream,
    ) -> Self {
        let mut state = State::new(model, start, &neighborhood.kept);
        neighborhood.repair(&mut state, random);
        let layout = neighborhood.arrange(state.bits());
        Self { model, neighborhood, layout, state, tree: None, unsaved_flips: None }
    }

    /// Where it stands.
    #[inline]
    pub fn state(&self) -> &State<'a> {
        &self.state
    }

    /// Adapts the weights of the rows: see [`State::adapt`].
    pub fn adapt(&mut self) {
        self.state.adapt();
    }

    /// Makes a move that was found since the last one was made.
    #[inline]
    pub fn make(&mut self, chosen: &Move) {
        chosen.make(&mut self.state, &mut self.layout);
        if let Some(tree) = &mut self.tree {
            tree.update(self.model, &self.state, chosen.variables()[0]);
        }
        // Copying all bits is as fast as following one flip for every sixteen.
        self.unsaved_flips.take_if(|flips| 16 * flips.len() > self.state.bits().len());
        if let Some(flips) = &mut self.unsaved_flips {
            flips.extend(chosen.variables());
        }
    }

    /// Writes its bits to `best` unless they are worse, and returns whether they are better. A walk
    /// must always be given the same incumbent, since it writes only what has changed.
    #[inline]
    pub fn keep_if_best(&mut self, best: &mut Incumbent<Vec<bool>>) -> bool {
        let Self { state, unsaved_flips, .. } = self;
        best.offer_or_tie(Rank::new(state.is_valid(), state.energy()), |bits| match unsaved_flips {
            Some(flips) => flips.drain(..).for_each(|variable| bits[variable.index()] ^= true),
            None => (*bits, *unsaved_flips) = (state.bits().to_vec(), Some(Vec::new())),
        })
    }

    /// The cheapest move with no variable that is tabu `now`, and its cost. A large sparse model
    /// keeps its flips ranked. Any other takes time about linear in the variables, and where ties, rows
    /// or a large matrix leave too many candidates for that, this is the cheapest of the likeliest.
    pub fn cheapest(
        &mut self,
        tabu_until: impl Fn(Variable) -> u64,
        now: u64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Option<(Move, f64)> {
        if self.tree.is_none() && TournamentTree::speedup(self.model).is_some() {
            self.tree = Some(TournamentTree::new(&self.state));
        }
        if let Some(tree) = &mut self.tree {
            let variable = tree.cheapest(&self.state, tabu_until, now, random)?;
            return Some((Move::flip(variable), self.state.flip_cost(variable)));
        }
        let is_tabu = |variable| tabu_until(variable) > now;
        let is_tabu_move = |candidate: &Move| candidate.variables().iter().any(|&v| is_tabu(v));
        let mut choice = Choice::new(&self.state, &is_tabu_move, f64::NEG_INFINITY, random);
        let counter = &mut WorkCounter::new(budget);
        self.neighborhood.shortlist(&self.layout, &is_tabu, &mut choice, counter, random);
        choice.best.map(|best| (best, choice.cost))
    }

    /// Shows `visit` this many random moves, unless there is none.
    pub fn draw(&self, count: u64, random: &mut Stream, visit: impl FnMut(Move)) {
        self.neighborhood.draw(&self.layout, &self.state, count, random, visit);
    }

    /// Tries about one move for each variable by the Metropolis rule, unless the budget halts.
    pub fn sweep(&mut self, temperature: f64, budget: &Budget, random: &mut Stream) -> Sweep {
        self.tree = None;
        self.unsaved_flips = None;
        let Self { model, neighborhood, state, layout, .. } = self;
        neighborhood.sweep(model, layout, state, temperature, &mut WorkCounter::new(budget), random)
    }
}
