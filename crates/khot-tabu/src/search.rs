//! The tabu search loop.

use qubo_core::{Budget, Model, Observer, Outcome, State, Stop, Stream, Structure};

use crate::choice::{Choice, Meter};
use crate::neighborhood::Neighborhood;
use crate::tabu_list::TabuList;
use crate::{Cap, TabuError, TabuSettings};

/// Tabu search whose moves keep a model's [`Structure`] (Debevere et al. 2023, section IV-A).
///
/// Moves are the tabu elements. The paper leaves ties and aspiration open: we break ties at
/// random, and allow a tabu move that reaches an energy below any seen in the run.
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
        let considered = neighborhood.move_count().min(match settings.cap {
            Cap::None => u64::MAX,
            Cap::Variables => model.variable_count() as u64,
            Cap::Moves(moves) => moves,
        });
        // At least one move must stay free.
        let tenure = ((settings.tenure * considered as f64).ceil() as u64)
            .min(neighborhood.move_count().saturating_sub(1));
        Ok(Self {
            model,
            neighborhood,
            considered,
            tenure,
            max_stray: settings.max_stray.unwrap_or(u64::MAX),
        })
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
        let mut state = State::new(self.model, start, self.neighborhood.kept());
        self.neighborhood.repair(&mut state, random);
        let mut layout = self.neighborhood.arrange(state.bits());
        let mut tabu = TabuList::new(self.model.variable_count(), self.tenure);
        let mut best = Best::new(&state, observer);
        let mut meter = Meter::new(budget);
        let mut iterations = 0;

        let stop = loop {
            let finished =
                (self.considered == 0 || best.strayed > self.max_stray).then_some(Stop::Finished);
            if let Some(stop) =
                meter.halted.or(finished).or(budget.reached(iterations, best.objective()))
            {
                break stop;
            }
            let mut choice = Choice::new(&state, &tabu, best.record, random);
            self.neighborhood.offer(&layout, self.considered, &mut choice, &mut meter, random);
            let chosen = choice.best;
            if let Some(chosen) = &chosen {
                chosen.variables().iter().for_each(|&variable| state.flip(variable));
                if let Some((first, second)) = chosen.places {
                    layout.swap(first, second);
                }
                best.update(&state, observer);
            }
            tabu.advance(chosen.as_ref());
            iterations += 1;
        };
        debug_assert!(self.energy_matches_recomputation(&state));
        Outcome::new(self.model.evaluate(best.bits), stop, iterations, meter.evaluations)
    }

    fn energy_matches_recomputation(&self, state: &State) -> bool {
        let energy = self.model.evaluate(state.bits().to_vec()).energy();
        (energy - state.energy()).abs() <= 1e-6 * (1.0 + energy.abs())
    }
}

/// The best assignment of a run. Of equals it keeps the latest, so that a search which continues
/// from it does not lose the drift across a plateau.
struct Best {
    bits: Vec<bool>,
    /// Whether it is invalid, and its energy; lower is better.
    rank: (bool, f64),
    /// The lowest energy seen, valid or not.
    record: f64,
    /// The moves since the run was last valid or improved.
    strayed: u64,
}

impl Best {
    fn new(state: &State, observer: Observer) -> Self {
        let mut best = Self {
            bits: state.bits().to_vec(),
            rank: (true, f64::INFINITY),
            record: f64::INFINITY,
            strayed: 0,
        };
        best.update(state, observer);
        best
    }

    fn objective(&self) -> Option<f64> {
        (!self.rank.0).then_some(self.rank.1)
    }

    fn update(&mut self, state: &State, observer: Observer) {
        self.record = self.record.min(state.energy());
        let rank = (!state.is_valid(), state.energy());
        self.strayed = if state.is_valid() || rank < self.rank { 0 } else { self.strayed + 1 };
        if rank < self.rank && state.is_valid() {
            observer(state.energy());
        }
        if rank <= self.rank {
            self.rank = rank;
            self.bits.copy_from_slice(state.bits());
        }
    }
}
