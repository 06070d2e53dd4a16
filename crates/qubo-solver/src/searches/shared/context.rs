//! What all searches of one model share.

use std::collections::HashSet;
use std::sync::{Mutex, OnceLock};

use khot_tabu::internal::moves_per_sweep;
use khot_tabu::{Cap, TabuError, TabuSearch, TabuSettings};
use qubo_core::internal::{Constraint, IntegerForm, dependents};
use qubo_core::{
    Budget, ConstraintId, KHot, Model, Observer, Outcome, Solution, State, Stream, Structure,
};
use search_core::internal::Cooling;

use super::lower_bound::LowerBound;
use super::value_rows::ValueRows;
use super::{Chain, CompactModel, Features, ValueState};
use crate::presolve::{
    Defined, Expansion, Grid, LinearRows, Reformulation, Root, bound, bounded_form, partition,
};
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
    pub(crate) bound: LowerBound,
    /// Whether the result of every task is kept, for a caller who wants several solutions.
    pub(crate) keeps_all_found: bool,
    all_found: Mutex<Vec<Solution>>,
    pub(crate) cache: Cache,
}

/// Other forms of the model. Each is built when a heuristic first needs it.
#[derive(Default)]
pub(crate) struct Cache {
    pub(crate) compact_model: OnceLock<CompactModel>,
    rows: OnceLock<LinearRows>,
    form: OnceLock<(IntegerForm, Vec<f64>)>,
    /// The products that a matrix holds as penalties. Only presolve looks for them.
    pub(crate) products: OnceLock<Vec<Constraint>>,
    defined: OnceLock<Defined>,
    value_rows: OnceLock<ValueRows>,
    pub(super) expansion: OnceLock<Option<Expansion>>,
    /// Only presolve solves it.
    pub(crate) root: OnceLock<Root>,
    partition: OnceLock<Option<Reformulation>>,
    pub(crate) encoded: OnceLock<Option<Reformulation>>,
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
        let cache = Cache::default();
        let needs_form = model.has_integers() || dependents(model).is_some();
        let form = needs_form.then(|| cache.form.get_or_init(|| bounded_form(model)));
        let bound =
            LowerBound::new(Grid::of(model, form), bound::termwise(model, form.map(|own| &own.0)));
        let all_found = Mutex::default();
        Ok(Self {
            model,
            structure,
            tuning,
            features,
            tabu,
            bound,
            keeps_all_found: false,
            all_found,
            cache,
        })
    }

    /// Whether some variables have no bits, so that the searches on bits would not see them.
    pub(crate) fn has_dependents(&self) -> bool {
        dependents(self.model).is_some()
    }

    /// The model as a program on values, and the step of each column.
    pub(crate) fn bounded_form(&self) -> &(IntegerForm, Vec<f64>) {
        self.cache.form.get_or_init(|| bounded_form(self.model))
    }

    pub(crate) fn form(&self) -> &IntegerForm {
        &self.bounded_form().0
    }

    /// The value of each column of the form.
    pub(crate) fn values_of(&self, bits: &[bool]) -> Vec<f64> {
        let mut values = self.form().values(bits);
        values.truncate(self.form().integers.len());
        values.extend(dependents(self.model).into_iter().flat_map(|own| own.at(bits).values));
        values
    }

    /// The same program, with the columns that need not be searched.
    pub(crate) fn defined(&self) -> &Defined {
        let products = self.cache.products.get().map_or(&[][..], Vec::as_slice);
        self.cache.defined.get_or_init(|| Defined::of(&self.form().program, products))
    }

    /// Compound moves, from the nearest point to these values, which must keep the structure's groups.
    pub(crate) fn chain_at(&self, values: &[f64]) -> Chain<'_> {
        let row_of = |group: &ConstraintId| {
            self.form().row_ids.binary_search(&(self.model.rows().len() + group.index())).ok()
        };
        // A dependent member could break its group from afar, so such a group is a row like any other.
        let is_dependent: HashSet<usize> =
            self.defined().definitions.iter().map(|own| own.column).collect();
        let is_searched = |&row: &usize| {
            !self.form().program.rows[row].sum.columns().any(|own| is_dependent.contains(&own))
        };
        let groups = self.structure.groups.iter().filter_map(row_of).filter(is_searched);
        let table = self.cache.value_rows.get_or_init(|| ValueRows::new(self.defined(), groups));
        Chain::new(ValueState::new(self.defined(), table, values))
    }

    /// The model with a label for each vertex, if it is a clique partitioning.
    pub(crate) fn partition(&self) -> Option<&Reformulation> {
        self.cache.partition.get_or_init(|| partition(self.model)).as_ref()
    }

    /// The same budget, but ending as soon as a bound is met.
    pub(crate) fn down_to_bound(&self, budget: &Budget) -> Budget {
        let every_term = (!self.has_dependents()).then_some(self.features.bound);
        let targets = budget.target().into_iter().chain(every_term);
        budget.clone().with_target(targets.fold(self.bound.proves_up_to(), f64::max))
    }

    /// Keeps the valid ones of these solutions, if all are to be kept.
    pub(super) fn note_found(&self, found: &[Solution]) {
        if self.keeps_all_found {
            let valid = found.iter().filter(|own| own.objective().is_some()).cloned();
            self.all_found.lock().expect("nothing panics while it is locked").extend(valid);
        }
    }

    pub(crate) fn take_all_found(&self) -> Vec<Solution> {
        std::mem::take(&mut self.all_found.lock().expect("nothing panics while it is locked"))
    }

    /// Whether no constraint is a penalty whose weight the user has set.
    pub(crate) fn keeps_all_groups(&self) -> bool {
        self.structure.kept().len() == self.model.constraints().len()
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
            && self.keeps_all_groups()
            && !self.has_dependents()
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
