//! What all searches of one model share.

use std::sync::OnceLock;

use khot_tabu::internal::moves_per_sweep;
use khot_tabu::{Cap, TabuError, TabuSearch, TabuSettings};
use qubo_core::{Budget, KHot, Model, Observer, Outcome, Solution, State, Stream, Structure};
use search_core::internal::Cooling;

use super::integer_state::IntegerRows;
use super::{CompactModel, Features};
use crate::presolve::{LinearRows, Reformulation};
use crate::tuning::Tuning;

/// The outcome of a heuristic's task, which may have found nothing.
pub(crate) type Found = Outcome<Option<Solution>>;

/// A model with its features and its moves.
pub(crate) struct SearchContext<'m> {
    pub(crate) model: &'m Model,
    pub(crate) structure: &'m Structure,
    pub(crate) tuning: &'m Tuning,
    pub(crate) features: Features,
    pub(crate) tabu: TabuSearch<'m>,
    pub(crate) cache: Cache,
}

/// Other forms of the model. Each is built when a heuristic first needs it.
#[derive(Default)]
pub(crate) struct Cache {
    pub(crate) compact_model: OnceLock<CompactModel>,
    rows: OnceLock<LinearRows>,
    pub(crate) integers: OnceLock<IntegerRows>,
    pub(crate) pairs: OnceLock<Option<Reformulation>>,
    pub(crate) core: OnceLock<Option<Reformulation>>,
}

impl<'m> SearchContext<'m> {
    pub(crate) fn new(
        model: &'m Model,
        structure: &'m Structure,
        tuning: &'m Tuning,
    ) -> Result<Self, TabuError> {
        let features = Features::of(model);
        let mut settings = TabuSettings::default();
        settings.cap = Cap::Variables;
        if structure.kept().is_empty() {
            let base = tuning.tenure_base / features.variables.max(1) as f64;
            settings.tenure = (tuning.tenure_share + base).min(0.25);
        }
        let mut tabu = TabuSearch::new(model, structure, &settings)?;
        if moves_per_sweep(&tabu) > 1 {
            settings.tenure = tuning.sparse_tenure_share;
            tabu = TabuSearch::new(model, structure, &settings)?;
        }
        Ok(Self { model, structure, tuning, features, tabu, cache: Cache::default() })
    }

    /// Every constraint as a row. The model must have no products in its rows.
    pub(crate) fn rows(&self) -> &LinearRows {
        self.cache.rows.get_or_init(|| LinearRows::new(self.model))
    }

    /// The state at `bits`, for moves that keep the structure.
    pub(crate) fn state(&self, bits: Vec<bool>) -> State<'m> {
        State::new(self.model, bits, &self.structure.kept())
    }

    /// Runs a `search` that counts moves as its iterations. The portfolio counts sweeps, and in a large
    /// sparse model several moves fit one sweep, so the budget and the outcome are converted.
    pub(crate) fn in_moves(
        &self,
        budget: &Budget,
        search: impl FnOnce(&Budget) -> Outcome,
    ) -> Outcome {
        let per_sweep = moves_per_sweep(&self.tabu);
        let mut outcome = match budget.iterations() {
            Some(sweeps) => {
                search(&budget.clone().with_iterations(sweeps.saturating_mul(per_sweep)))
            }
            None => search(budget),
        };
        outcome.iterations = outcome.iterations.div_ceil(per_sweep);
        outcome
    }

    /// Repairs and improves what another search has `found`, by tabu search on the rest of the budget.
    pub(crate) fn polish(
        &self,
        found: Outcome<Vec<bool>>,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome {
        let rest = budget.part_of_rest(1.0, found.iterations);
        let mut polished =
            self.in_moves(&rest, |rest| self.tabu.improve(found.best, rest, random, observer));
        polished.iterations += found.iterations;
        polished.evaluations += found.evaluations;
        polished
    }

    /// The cooling that needs no knowledge of the model's temperatures.
    pub(crate) fn steered(&self) -> Cooling {
        let Tuning { uphill_flips, uphill_swaps, row_ceiling, .. } = *self.tuning;
        let has_swaps = !self.structure.kept().is_empty();
        let steered = Cooling::steered(if has_swaps { uphill_swaps } else { uphill_flips });
        if self.model.rows().is_empty() { steered } else { steered.below(row_ceiling) }
    }

    /// Whether the model has no constraints and suits replicas, which then beat every other search.
    pub(crate) fn is_for_replicas_alone(&self) -> bool {
        !self.features.is_constrained && self.features.fits_replicas()
    }

    /// Whether there are constraints, all linear, that a search may relax with weights of its own. It
    /// may not relax one whose weight the user has set, which is then no part of the structure.
    pub(crate) fn can_relax(&self) -> bool {
        self.features.is_constrained
            && self.structure.kept().len() == self.model.constraints().len()
            && self.model.rows().iter().all(|row| row.products().is_empty())
    }

    /// The model's one constraint, if that is a kept group of all its variables.
    pub(crate) fn lone_group(&self) -> Option<&'m KHot> {
        let [group] = self.model.constraints() else { return None };
        let is_alone = self.can_relax() && self.model.rows().is_empty();
        (is_alone && group.variables.len() == self.features.variables).then_some(group)
    }

    /// Whether the model has constraints that replicas can relax, and is small enough for them.
    pub(crate) fn suits_constrained_replicas(&self) -> bool {
        let Features { variables, degree, .. } = self.features;
        self.can_relax() && (self.features.fits_replicas() || variables as f64 * degree <= 1e6)
    }

    /// Whether a search that looks at every variable for each move is worth running.
    pub(crate) fn suits_scanning(&self) -> bool {
        let is_small = self.features.variables <= super::features::MAX_CACHED;
        self.suits_constrained_replicas() || (is_small && !self.is_for_replicas_alone())
    }
}
