//! An assignment that moves through the neighborhood, for any search that steers it.

use qubo_core::{Model, State, Variable};
use search_core::{Budget, Incumbent, Rank, Stream};

use crate::Move;
use crate::choice::{Choice, Meter};
use crate::neighborhood::{Neighborhood, Sweep};
use crate::ranking::Ranking;

/// An assignment that keeps a structure, with the moves that keep it too. Get one from
/// [`Walk::on`] to build another search on the same moves.
#[derive(Debug)]
pub struct Walk<'a> {
    model: &'a Model,
    neighborhood: &'a Neighborhood,
    pub(crate) state: State<'a>,
    pub(crate) layout: Vec<u32>,
    /// Built when the cheapest move is first asked for, if it suits the model.
    ranking: Option<Ranking>,
    /// The flips since the bits were last kept as the best, unless they are too many to list.
    trail: Option<Vec<Variable>>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        model: &'a Model,
        neighborhood: &'a Neighborhood,
        start: Vec<bool>,
        random: &mut Stream,
    ) -> Self {
        let mut state = State::new(model, start, neighborhood.kept());
        neighborhood.repair(&mut state, random);
        let layout = neighborhood.arrange(state.bits());
        Self { model, neighborhood, layout, state, ranking: None, trail: None }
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
        if let Some(ranking) = &mut self.ranking {
            ranking.update(self.model, &self.state, chosen.variables()[0]);
        }
        // Copying all bits is as fast as following one flip for every sixteen.
        self.trail.take_if(|trail| 16 * trail.len() > self.state.bits().len());
        self.trail.iter_mut().for_each(|trail| trail.extend(chosen.variables()));
    }

    /// Writes its bits to `best` unless they are worse, and returns whether they are better. A walk
    /// must always be given the same incumbent, since it writes only what has changed.
    #[inline]
    pub fn keep_if_best(&mut self, best: &mut Incumbent<Vec<bool>>) -> bool {
        let Self { state, trail, .. } = self;
        best.offer_or_drift(Rank::new(state.is_valid(), state.energy()), |bits| match trail {
            Some(trail) => trail.drain(..).for_each(|variable| bits[variable.index()] ^= true),
            None => (*bits, *trail) = (state.bits().to_vec(), Some(Vec::new())),
        })
    }

    /// The cheapest move whose variables have all thawed by `now`, and its cost. A large sparse model
    /// keeps its flips ranked. Any other takes time about linear in the variables, and where ties, rows
    /// or a large matrix leave too many candidates for that, this is the cheapest of the likeliest.
    pub fn cheapest(
        &mut self,
        thaws_at: impl Fn(Variable) -> u64,
        now: u64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Option<(Move, f64)> {
        if self.ranking.is_none() && Ranking::gain(self.model).is_some() {
            self.ranking = Some(Ranking::new(&self.state));
        }
        if let Some(ranking) = &mut self.ranking {
            let variable = ranking.cheapest(&self.state, thaws_at, now, random)?;
            return Some((Move::flip(variable), self.state.flip_cost(variable)));
        }
        let is_frozen = |variable| thaws_at(variable) > now;
        let is_tabu = |candidate: &Move| candidate.variables().iter().any(|&v| is_frozen(v));
        let mut choice = Choice::new(&self.state, &is_tabu, f64::NEG_INFINITY, random);
        let meter = &mut Meter::new(budget);
        self.neighborhood.shortlist(&self.layout, &is_frozen, &mut choice, meter, random);
        choice.best.map(|best| (best, choice.cost))
    }

    /// Shows `visit` this many random moves, unless there is none.
    pub fn draw(&self, count: u64, random: &mut Stream, visit: impl FnMut(Move)) {
        self.neighborhood.draw(&self.layout, &self.state, count, random, visit);
    }

    /// Tries about one move for each variable by the Metropolis rule, unless the budget halts.
    pub fn sweep(&mut self, temperature: f64, budget: &Budget, random: &mut Stream) -> Sweep {
        (self.ranking, self.trail) = (None, None);
        let Self { model, neighborhood, state, layout, .. } = self;
        neighborhood.sweep(model, layout, state, temperature, &mut Meter::new(budget), random)
    }
}
