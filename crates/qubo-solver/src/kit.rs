//! What all searches of one model share.

use std::sync::OnceLock;

use khot_tabu::{Cap, TabuError, TabuSearch, TabuSettings, moves_per_sweep};
use qubo_core::{IntegerForm, Interrupt, KHot, Model, Outcome, Structure};
use search_core::{Budget, Cooling, Observer, Stream};

use crate::Tuning;
use crate::features::Features;
use crate::layout::Layout;
use crate::linear_rows::LinearRows;
use crate::values::Table;
use crate::view::{self, View};

/// A model with its features and its moves.
pub(crate) struct Kit<'m> {
    pub(crate) model: &'m Model,
    pub(crate) structure: &'m Structure,
    pub(crate) tuning: &'m Tuning,
    pub(crate) features: Features,
    pub(crate) tabu: TabuSearch<'m>,
    layout: OnceLock<Layout>,
    rows: OnceLock<LinearRows>,
    integers: OnceLock<Table>,
    pairs: OnceLock<Option<View>>,
    core: OnceLock<Option<View>>,
}

impl<'m> Kit<'m> {
    pub(crate) fn new(
        model: &'m Model,
        structure: &'m Structure,
        tuning: &'m Tuning,
    ) -> Result<Self, TabuError> {
        let (features, mut settings) = (Features::of(model), TabuSettings::default());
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
        let (layout, rows, integers, pairs, core) = Default::default();
        Ok(Self { model, structure, tuning, features, tabu, layout, rows, integers, pairs, core })
    }

    /// The model as replicas read it. It is built when they first run.
    pub(crate) fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::new(self.model, self.features.scale))
    }

    /// Every constraint as a row. The model must have no products in its rows.
    pub(crate) fn rows(&self) -> &LinearRows {
        self.rows.get_or_init(|| LinearRows::new(self.model))
    }

    /// The model in its integers.
    pub(crate) fn integers(&self) -> &Table {
        self.integers.get_or_init(|| Table::new(IntegerForm::of(self.model)))
    }

    /// The model with its rows on two variables as couplings.
    pub(crate) fn pairs(&self) -> Option<&View> {
        self.pairs
            .get_or_init(|| view::pairs(self.model, self.features.scale, self.tuning))
            .as_ref()
    }

    /// The model on only those variables that the prices of its rows leave in doubt. The
    /// first caller's `passes` say how long the prices may settle.
    pub(crate) fn core(&self, passes: usize, interrupt: &Interrupt) -> Option<&View> {
        let build = || {
            view::core(self.model, self.rows(), self.features.scale, passes, interrupt, self.tuning)
        };
        self.core.get_or_init(build).as_ref()
    }

    /// The budget for a search that counts its moves, of which several can fit one iteration.
    pub(crate) fn in_moves(&self, budget: &Budget) -> Budget {
        let moves = budget.iterations().map(|all| all.saturating_mul(moves_per_sweep(&self.tabu)));
        moves.map_or_else(|| budget.clone(), |moves| budget.clone().with_iterations(moves))
    }

    /// The outcome of such a search, in iterations again.
    pub(crate) fn in_sweeps(&self, mut outcome: Outcome) -> Outcome {
        outcome.iterations = outcome.iterations.div_ceil(moves_per_sweep(&self.tabu));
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
        let rest = self.in_moves(&budget.part_of_rest(1.0, found.iterations));
        let mut polished = self.in_sweeps(self.tabu.improve(found.best, &rest, random, observer));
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

    /// Whether there are constraints, all linear, on which a search may put prices of its own. It may
    /// not where the user has set a constraint's weight, which is then no part of the structure.
    pub(crate) fn can_price(&self) -> bool {
        self.features.is_constrained
            && self.structure.kept().len() == self.model.constraints().len()
            && self.model.rows().iter().all(|row| row.products().is_empty())
    }

    /// The model's one constraint, if that is a kept group of all its variables.
    pub(crate) fn lone_group(&self) -> Option<&'m KHot> {
        let [group] = self.model.constraints() else { return None };
        let is_alone = self.can_price() && self.model.rows().is_empty();
        (is_alone && group.variables.len() == self.features.variables).then_some(group)
    }

    pub(crate) fn suits_priced_replicas(&self) -> bool {
        let Features { variables, degree, .. } = self.features;
        self.can_price() && (self.features.fits_replicas() || variables as f64 * degree <= 1e6)
    }

    /// Whether a search that looks at every variable for each move is worth its turns.
    pub(crate) fn suits_scanning(&self) -> bool {
        let is_small = self.features.variables <= 100_000;
        self.suits_priced_replicas() || (is_small && !self.is_for_replicas_alone())
    }
}
