//! The tabu search loop (Debevere et al. 2023, section IV-A, doi:10.1109/ACCESS.2023.3313102).
//!
//! Each iteration makes the cheapest move that is not tabu, even if it goes uphill. That move and its
//! reverse are then tabu for the next `tenure` iterations, which keeps the search from falling
//! straight back into the local minimum that it has left.

use qubo_core::internal::matches_recomputation;
use qubo_core::{Budget, Model, Observer, Outcome, Stop, Stream, Structure};
use search_core::internal::Incumbent;

use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;
use crate::neighborhood::Neighborhood;
use crate::tabu_list::TabuList;
use crate::tournament_tree::TournamentTree;
use crate::walk::Walk;
use crate::{Cap, TabuError, TabuSettings};

/// Tabu search whose moves keep a model's [`Structure`].
///
/// Moves are the tabu elements. The paper leaves ties and aspiration open: we break ties at
/// random, and allow a tabu move that reaches an energy below any seen in the run. A large sparse model
/// without constraints keeps its flips ranked, unless a cap binds; a tabu flip is then never allowed.
#[derive(Debug)]
pub struct TabuSearch<'m> {
    model: &'m Model,
    neighborhood: Neighborhood,
    considered: u64,
    tenure: u64,
    max_stray: u64,
}

impl<'m> TabuSearch<'m> {
    /// Checks the structure against the model and prepares its moves.
    pub fn new(
        model: &'m Model,
        structure: &Structure,
        settings: &TabuSettings,
    ) -> Result<Self, TabuError> {
        settings.validate()?;
        let neighborhood = Neighborhood::new(model, structure)?;
        let considered = neighborhood.move_count.min(match settings.cap {
            Cap::None => u64::MAX,
            Cap::Variables => model.variable_count() as u64,
            Cap::Moves(moves) => moves,
        });
        // At least one move must stay free.
        let tenure = ((settings.tenure * considered as f64).ceil() as u64)
            .min(neighborhood.move_count.saturating_sub(1));
        let max_stray = settings.max_stray.unwrap_or(u64::MAX);
        Ok(Self { model, neighborhood, considered, tenure, max_stray })
    }

    /// The model that is searched.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// How many moves an iteration considers; 0 if the structure leaves only one solution.
    pub fn moves_per_iteration(&self) -> u64 {
        self.considered
    }

    /// A uniformly random assignment among those that keep the structure.
    pub fn random_start(&self, random: &mut Stream) -> Vec<bool> {
        let mut bits = vec![false; self.model.variable_count()];
        self.neighborhood.randomize(&mut bits, random);
        bits
    }

    /// Repairs `start` with the fewest flips that restore the structure, then searches from there
    /// until the budget ends. An iteration is one move. The result is the best valid solution
    /// seen, or the lowest in energy if none was valid.
    ///
    /// # Panics
    /// Unless `start` has one bit for each variable.
    pub fn improve(
        &self,
        start: Vec<bool>,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome {
        let mut walk = Walk::new(self.model, &self.neighborhood, start, random);
        let mut tabu = TabuList::new(self.model.variable_count(), self.tenure);
        let mut best = Incumbent::new(Vec::new(), observer);
        walk.keep_if_best(&mut best);
        let per_sweep = moves_per_sweep(self);
        let mut counter = WorkCounter::new(budget);
        // The lowest energy seen, valid or not. Adapted weights make energies incomparable, so a model
        // with rows has no aspiration.
        let mut lowest =
            if self.model.rows().is_empty() { walk.state().energy() } else { f64::NEG_INFINITY };
        let mut iterations = 0;
        let mut strayed = 0;

        let stop = loop {
            let finished =
                (self.considered == 0 || strayed > self.max_stray).then_some(Stop::Finished);
            if let Some(stop) =
                counter.halted.or(finished).or(budget.reached(iterations, best.objective()))
            {
                break stop;
            }
            let chosen = if per_sweep > 1 {
                counter.count(self.considered / per_sweep);
                walk.cheapest(|v| tabu.tabu_until(v), tabu.now, budget, random).map(|best| best.0)
            } else {
                let is_tabu = |candidate: &Move| tabu.contains(candidate);
                let mut choice = Choice::new(walk.state(), &is_tabu, lowest, random);
                let count = self.considered;
                self.neighborhood.offer(&walk.layout, count, &mut choice, &mut counter, random);
                choice.best
            };
            if let Some(chosen) = &chosen {
                walk.make(chosen);
                lowest = lowest.min(walk.state().energy());
                let is_better = walk.keep_if_best(&mut best);
                strayed = if is_better || walk.state().is_valid() { 0 } else { strayed + 1 };
            }
            walk.adapt();
            tabu.advance(chosen.as_ref());
            iterations += 1;
        };
        debug_assert!(matches_recomputation(walk.state()));
        Outcome::new(self.model.evaluate(best.solution), stop, iterations, counter.evaluations)
    }
}

impl<'a> Walk<'a> {
    /// A walk on the moves of `tabu` from `start`, repaired with the fewest flips that restore the
    /// structure.
    ///
    /// # Panics
    /// Unless `start` has one bit for each variable.
    pub fn on(tabu: &'a TabuSearch, start: Vec<bool>, random: &mut Stream) -> Self {
        Self::new(tabu.model, &tabu.neighborhood, start, random)
    }
}

/// How many iterations take about as long as one look at every variable: 1, unless flips are ranked.
pub fn moves_per_sweep(search: &TabuSearch) -> u64 {
    let is_uncapped = search.considered == search.neighborhood.move_count;
    if is_uncapped { TournamentTree::speedup(search.model).unwrap_or(1) } else { 1 }
}
