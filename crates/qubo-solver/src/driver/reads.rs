//! Runs the reads of one call. As in dimod, a *read* is one independent solve of the model. The reads
//! share their presolve, and split the rest of the budget.

use std::time::Duration;

use qubo_core::{Budget, Model, Observer, Outcome, Solution, Status, Stop, Structure, stream};
use rand::{Rng, RngExt};
use search_core::internal::conclude;

use super::alternatives::Pool;
use super::approach::{Approach, enumeration_sweeps};
use super::fixing::Restriction;
use super::methods::heuristics;
use super::portfolio;
use crate::presolve::bound::meets_every_term;
use crate::presolve::propagation::{Propagated, propagate};
use crate::searches::shared::SearchContext;
use crate::searches::{Equations, weighting};
use crate::tuning::Tuning;
use crate::{Method, Recovered, Settings, Solved};

/// Without any limit, a solve does the work that takes one core about this long.
const DEFAULT_SECONDS: f64 = 2.0;
/// Evaluating and merging the last results cannot be cut short, so its time is kept back.
const WIND_DOWN_PER_TERM: Duration = Duration::from_nanos(15);
/// The share of the budget in which propagation looks for a valid solution.
const DIVE_SHARE: f64 = 0.002;
/// A smaller model is built if the rows force at least this share of the variables.
const LEAST_FORCED: f64 = 0.02;
/// The share of a read that goes to further solutions, if they are asked for.
const ALTERNATIVES_SHARE: f64 = 0.25;
/// A search that ends within this many iterations and has nothing valid was cut short.
const FEW_ITERATIONS: u64 = 200;
/// How many terms the fallback searches of all such reads may visit, even if the budget has ended.
const FALLBACK_WORK: f64 = 2e7;

/// What a call asks for, beside its model and its starts.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) tuning: &'a Tuning,
    pub(crate) budget: &'a Budget,
    pub(crate) observer: Observer<'a>,
}

/// The budget, with the default work for this model if it has no limit. That is enough to enumerate a tiny
/// model, and for 200 sweeps in each of these `reads`.
pub(crate) fn limited(context: &SearchContext, reads: usize, request: Request) -> Budget {
    let features = context.features;
    let sweeps =
        (DEFAULT_SECONDS / features.sweep_seconds()).min(500.0 * features.variables as f64) as u64;
    let for_all = enumeration_sweeps(context.model, request.settings.method).unwrap_or(0);
    request.budget.clone().or_iterations(sweeps.max(for_all).max(200 * reads as u64))
}

/// One result for each of `starts`, and none worse than its start.
pub(crate) fn run(
    model: &Model,
    structure: &Structure,
    starts: Vec<Option<Vec<bool>>>,
    request: Request,
) -> Result<Vec<Solved>, khot_tabu::TabuError> {
    let Request { settings, tuning, .. } = request;
    let mut context = SearchContext::new(model, structure, tuning)?;
    context.keeps_all_found = settings.solutions > 1;
    let features = context.features;
    let count = starts.len();
    let budget =
        limited(&context, count, request).reserving(WIND_DOWN_PER_TERM.mul_f64(features.terms()));
    let is_auto = settings.method == Method::Auto;

    let dive_work = features.work_for(DIVE_SHARE * features.sweeps_in(&budget));
    let (approach, valid) = match propagate(model, dive_work, &budget) {
        Propagated::Impossible => (Approach::Impossible, None),
        Propagated::Forced(_, valid) if !is_auto => (Approach::Portfolio, valid),
        Propagated::Forced(forced, valid) => {
            if let Some(part) = smaller(&context, forced, settings) {
                tracing::info!(left = part.model.variable_count(), "left out some variables");
                return run_on_part(model, &part, starts, request);
            }
            (Approach::choose(&context, valid.is_some(), &budget), valid)
        }
    };
    let reads = Reads { context: &context, approach, valid, count, request };
    let mut spent = 0;
    let read = |(read, start): (usize, Option<Vec<bool>>)| {
        let part = budget.part_of_rest(1.0 / (count - read) as f64, spent);
        let seed = stream(settings.seed, read as u64).next_u64();
        let solved = reads.read(start.map(|bits| model.evaluate(bits)), seed, &part);
        spent += solved.iterations;
        solved
    };
    Ok(starts.into_iter().enumerate().map(read).collect())
}

/// The model without the variables that are `forced` or are slack bits, if that is worth building.
fn smaller<'m>(
    context: &SearchContext<'m>,
    forced: Vec<Option<bool>>,
    settings: &Settings,
) -> Option<Restriction<'m>> {
    let model = context.model;
    let share = forced.iter().flatten().count() as f64 / model.variable_count() as f64;
    // Solutions that differ only in their slack bits are distinct.
    let may_drop_slacks = settings.solutions <= 1
        && !model.has_integers()
        && !context.has_dependents()
        && !Equations::is_enough(context);
    if !context.keeps_all_groups() {
        None
    } else if share >= LEAST_FORCED {
        Restriction::new(model, forced)
    } else {
        may_drop_slacks.then(|| Restriction::without_slack_bits(model))?
    }
}

/// Runs the reads on what the rows leave open, and undoes that for their results.
fn run_on_part(
    whole: &Model,
    part: &Restriction,
    starts: Vec<Option<Vec<bool>>>,
    request: Request,
) -> Result<Vec<Solved>, khot_tabu::TabuError> {
    let own = starts.iter().map(|start| start.as_deref().map(|bits| part.part_of(bits))).collect();
    let mut results = run(&part.model, &part.structure, own, request)?;
    for (solved, start) in results.iter_mut().zip(starts) {
        solved.best = part.expand(&solved.best);
        solved.solutions = solved.solutions.iter().map(|own| part.expand(own)).collect();
        if let Some(start) =
            start.map(|bits| whole.evaluate(bits)).filter(|own| own.rank(&solved.best).is_lt())
        {
            solved.best = start;
        }
        // The two models round their sums apart, so the whole has the last word.
        match solved.best.objective() {
            None => solved.status = Status::NoValidSolution,
            Some(objective) if solved.status == Status::Optimal => solved.bound = Some(objective),
            Some(_) => {}
        }
    }
    Ok(results)
}

struct Reads<'a> {
    context: &'a SearchContext<'a>,
    approach: Approach<'a>,
    /// The solution that propagation has built.
    valid: Option<Solution>,
    count: usize,
    request: Request<'a>,
}

impl Reads<'_> {
    fn read(&self, start: Option<Solution>, seed: u64, budget: &Budget) -> Solved {
        let context = self.context;
        let wanted = self.request.settings.solutions;
        let part = budget.part_of_rest(if wanted > 1 { 1.0 - ALTERNATIVES_SHARE } else { 1.0 }, 0);
        let mut outcome = self.search(start, seed, &part);
        let solutions = self.solutions(&mut outcome, seed, budget);
        let Outcome { best, stop, iterations, evaluations, .. } = outcome;

        // A portfolio finishes only if no other assignment can be valid, or be better. A search on recovered
        // constraints ends with its budget. So either of these stops is a proof.
        let is_complete = matches!(stop, Stop::Finished | Stop::Optimal);
        let is_proved = is_complete
            || best.energy() <= context.bound.proves_up_to()
            || (!context.has_dependents() && meets_every_term(context.model, best.bits()));
        let (status, stop) = conclude(best.objective().is_some(), is_proved, stop);
        let is_impossible = is_complete && best.objective().is_none();
        let bound = if status == Status::Optimal { best.energy() } else { context.bound.get() };
        let products = context.cache.products.get().map_or(0, Vec::len);
        let recovered = match self.approach.recovery() {
            Some(recovery) => Some(recovery.found),
            None => (products > 0).then(|| Recovered { products, ..Recovered::default() }),
        };
        Solved {
            best,
            status,
            is_impossible,
            stop,
            iterations,
            evaluations,
            recovered,
            bound: (bound.is_finite() && !is_impossible).then_some(bound),
            conflict: Vec::new(),
            broken_rows: Vec::new(),
            solutions,
        }
    }

    fn search(&self, start: Option<Solution>, seed: u64, budget: &Budget) -> Outcome {
        let context = self.context;
        let Request { settings, observer, .. } = self.request;
        let search = |method, start, budget: &Budget| {
            let budget = &context.down_to_bound(budget);
            portfolio::run(context, &heuristics(method, context), start, seed, budget, observer)
        };
        match &self.approach {
            Approach::Impossible => {
                // A short search gives an assignment with few violations.
                let short = Budget::start().with_iterations(self.fallback_sweeps().min(10));
                Outcome::new(search(Method::Tabu, start, &short).best, Stop::Finished, 0, 0)
            }
            Approach::Optima(all, optima) => {
                let drawn = optima[stream(seed, 0).random_range(0..optima.len())];
                let best = context.model.evaluate(all.bits(drawn));
                observer(best.energy());
                Outcome::new(
                    best,
                    Stop::Optimal,
                    all.size() / context.features.variables.max(1) as u64,
                    all.size(),
                )
            }
            Approach::Optimum(optimum, _) => {
                // Several reads should not all give one optimum, so each looks briefly for another.
                context.bound.raise_to_optimum(optimum.energy());
                let sweeps = if self.count > 1 { FEW_ITERATIONS } else { 0 };
                let mut outcome = search(Method::Anneal, start, &budget.share(0, 1, sweeps));
                outcome.best = std::cmp::min_by(outcome.best, optimum.clone(), Solution::rank);
                outcome.stop = Stop::Optimal;
                observer(optimum.energy());
                outcome
            }
            Approach::Recovered(recovery) => {
                recovery.search(context, start, seed, &context.down_to_bound(budget), observer)
            }
            Approach::Portfolio => {
                let mut outcome = search(settings.method, start, budget);
                if outcome.best.objective().is_none() && outcome.iterations < FEW_ITERATIONS {
                    outcome.best = self.fallback(outcome.best, seed);
                }
                if outcome.best.objective().is_none()
                    && let Some(valid) = self.any_valid()
                {
                    observer(valid.energy());
                    outcome.best = valid;
                }
                outcome
            }
        }
    }

    /// The best distinct solutions, if any are asked for. The first is the outcome's, which this may improve.
    fn solutions(&self, outcome: &mut Outcome, seed: u64, budget: &Budget) -> Vec<Solution> {
        let context = self.context;
        let wanted = self.request.settings.solutions;
        if wanted <= 1 || outcome.best.objective().is_none() {
            return vec![
                outcome.best.clone();
                wanted.min(outcome.best.objective().is_some().into())
            ];
        }
        let mut pool = Pool::new(context, wanted);
        pool.offer(outcome.best.bits());
        let rest = budget
            .part_of_rest(1.0, outcome.iterations.min(budget.iterations().unwrap_or(0) * 3 / 4));
        let random = &mut stream(seed, u64::MAX - 1);
        if let Approach::Optima(all, _) = &self.approach
            && let Ok(best) = all.best(wanted, budget)
        {
            best.into_iter().for_each(|number| _ = pool.offer(&all.bits(number)));
        } else {
            context.take_all_found().iter().for_each(|found| _ = pool.offer(found.bits()));
            if let Some(recovery) = self.approach.recovery() {
                let near = recovery.alternatives(
                    context,
                    &outcome.best,
                    wanted,
                    &rest.part_of_rest(0.7, 0),
                    random,
                );
                near.iter().for_each(|bits| _ = pool.offer(bits));
            }
            outcome.iterations += pool.explore(&rest, random);
        }
        let solutions = pool.into_solutions();
        outcome.best = solutions.first().unwrap_or(&outcome.best).clone();
        solutions
    }

    /// The solution that propagation has built, or else all zeros or all ones if that is valid.
    fn any_valid(&self) -> Option<Solution> {
        let model = self.context.model;
        let uniform =
            [false, true].into_iter().map(|bit| model.evaluate(vec![bit; model.variable_count()]));
        self.valid.clone().into_iter().chain(uniform).find(|own| own.objective().is_some())
    }

    fn fallback_sweeps(&self) -> u64 {
        let terms = self.context.features.terms() * self.count as f64;
        (FALLBACK_WORK / terms).clamp(1.0, 100.0) as u64
    }

    /// Looks for a valid assignment where one is easy: a few steps from all zeros, or all ones.
    fn fallback(&self, mut best: Solution, seed: u64) -> Solution {
        let random = &mut stream(seed, u64::MAX);
        let short = Budget::start().with_iterations(self.fallback_sweeps());
        if self.context.can_relax() {
            let repaired = weighting::search(self.context, &short, random, &|_| ());
            best = std::cmp::min_by(best, repaired.best, Solution::rank);
        }
        for bit in [false, true] {
            if best.objective().is_none() {
                let start = vec![bit; self.context.features.variables];
                let improved = self.context.tabu.improve(start, &short, random, &|_| ());
                best = std::cmp::min_by(best, improved.best, Solution::rank);
            }
        }
        if let Some(objective) = best.objective() {
            (self.request.observer)(objective);
        }
        best
    }
}
