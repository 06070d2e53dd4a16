//! Shares a budget among the anneals, the bound and the complete search, round by round.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use paintshop_model::{Cost, Plan};
use search_core::internal::{
    Found, Heuristic, Portfolio, Rank, SharedState, Task, affordable, workers_for,
};
use search_core::{Budget, Outcome, Stop, Stream, stream};

use super::anneal::{Anneal, Sequence};
use super::bound::Prover;
use super::complete;
use super::line::Line;
use super::problem::{Counts, Problem, Score, term};
use crate::Impossible;
use crate::job::Job;
use crate::tuning::OrderTuning;

/// Iterations in a second on one core, roughly.
const PER_SECOND: f64 = 5_500.0;
/// The share of each round that the complete search has on a tiny day.
const COMPLETE_SHARE: f64 = 0.7;

/// The most of the budget that the search for a first plan has, and the share of the rest for a proof that there is none.
const REPAIR_SHARE: f64 = 0.7;
const FIRST_PROOF_SHARE: f64 = 0.2;
/// The most of the rest that the search for fewer late orders has.
const LATENESS_SHARE: f64 = 0.4;
/// That search ends once it has come no closer for one iteration for every so many cars, or for the most iterations.
const CARS_PER_PATIENCE: u64 = 12;
const MAX_PATIENCE: u64 = 500;
/// Rules are mild if the plan of the color problem has at most one violation for so many cars.
const MILD_CARS_PER_VIOLATION: i64 = 40;

/// A lower bound on the cost, in ten-thousandths.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    /// For every plan.
    pub(super) any: i64,
    /// For the plans that have the least lateness which the windows alone allow.
    pub(super) least_late: i64,
}

/// A line with the best that is known of it.
pub(super) struct State<'a> {
    pub(super) problem: &'a Problem<'a>,
    job: Job<'a>,
    tuning: OrderTuning,
    /// The best sequence, which need not be a plan.
    pub(super) best: Sequence,
    /// The plan that ignores the rules on orders, if there is one. An anneal can mend it.
    by_colors: Option<Vec<usize>>,
    /// The lateness that the windows alone force, and whether no plan can have less.
    least_late: [i64; 2],
    is_lateness_proved: bool,
    /// What the rules on changes cost at least. It comes on top of a bound on the changeovers.
    fixed_cost: i64,
    pub(super) bounds: Bounds,
    /// What the bounding task has found in this round.
    changeover_bound: AtomicI64,
    /// The plant's rules that counting has shown not to hold together.
    colliding: OnceLock<Vec<usize>>,
    is_bound_due: bool,
    is_repair_due: bool,
    is_searched: bool,
}

impl<'a> State<'a> {
    /// `least_late` is a sequence within the windows, and `is_lateness_proved` says that no other is less late.
    pub(super) fn new(
        job: Job<'a>,
        problem: &'a Problem<'a>,
        least_late: Vec<usize>,
        is_lateness_proved: bool,
    ) -> Self {
        let tuning = OrderTuning::default();
        let multipliers = vec![tuning.first_multiplier; problem.terms.len()];
        let score = problem.score(&Line::new(problem, least_late.clone()).values);
        let mut fixed_cost = 0;
        for rule in &problem.change_rules {
            let groups = std::collections::BTreeSet::from_iter(rule.groups.iter().flatten());
            if let Counts::Weight(weight) = problem.terms[rule.term] {
                fixed_cost += weight * groups.len().saturating_sub(1) as i64;
            }
        }
        let state = Self {
            problem,
            job,
            tuning,
            best: Sequence { order: least_late, score, multipliers },
            by_colors: None,
            least_late: score.late,
            is_lateness_proved,
            fixed_cost,
            bounds: Bounds::default(),
            changeover_bound: AtomicI64::new(0),
            colliding: OnceLock::new(),
            is_bound_due: false,
            is_repair_due: false,
            is_searched: false,
        };
        state.report();
        state
    }

    fn sequence(&self, order: Vec<usize>) -> Sequence {
        let score = self.problem.score(&Line::new(self.problem, order.clone()).values);
        Sequence { order, score, multipliers: self.best.multipliers.clone() }
    }

    /// Takes in a sequence, unless an order may not take its place. Returns whether each may.
    pub(super) fn offer_order(&mut self, order: &[usize]) -> bool {
        let is_allowed =
            order.iter().enumerate().all(|(place, &car)| self.problem.may_take(car, place));
        if is_allowed {
            self.offer(vec![self.sequence(order.to_vec())]);
        }
        is_allowed
    }

    /// Takes in the plan of the color problem. Returns whether the other rules are so mild that it is nearly as good
    /// for the day itself.
    pub(super) fn offer_color_plan(&mut self, order: &[usize]) -> bool {
        if !self.offer_order(order) {
            return false;
        }
        self.by_colors = Some(order.to_vec());
        let (problem, values) = (self.problem, Line::new(self.problem, order.to_vec()).values);
        let score = problem.score(&values);
        let rules = problem.terms.iter().zip(&values).skip(term::FIRST_RULE);
        let weighted: i64 = rules
            .filter(|(counts, _)| matches!(counts, Counts::Weight(_)))
            .map(|(_, value)| value)
            .sum();
        let moves_pay = problem.move_cost == 0 || score.cost <= self.best.score.cost;
        (score.excess + weighted) * MILD_CARS_PER_VIOLATION <= problem.cars as i64
            && moves_pay
            && !problem.has_roofs()
    }

    /// No plan that is no later than the best costs less than this.
    pub(super) fn lower_bound(&self) -> Cost {
        let Bounds { any, least_late } = self.bounds;
        let of_changeovers = if self.is_least_late() { any.max(least_late) } else { any };
        let ticks =
            if self.is_searched { self.best.score.cost } else { of_changeovers + self.fixed_cost };
        Cost::from_ticks(ticks as u64)
    }

    /// Whether it is proved that no plan is less late than the best.
    pub(super) fn is_least_late(&self) -> bool {
        self.is_searched || self.is_lateness_proved && self.best.score.late == self.least_late
    }

    pub(super) fn impossible(&self) -> Option<Impossible> {
        if let Some(rules) = self.colliding.get() {
            return Some(Impossible::Counts { rules: rules.clone() });
        }
        (self.is_searched && self.best.score.excess > 0).then_some(Impossible::Searched)
    }

    /// Whether a sequence with this score is proved optimal.
    fn is_optimal(&self, score: Score) -> bool {
        let bound = self.bounds.any.max(self.bounds.least_late) + self.fixed_cost;
        self.is_lateness_proved && score <= Score { excess: 0, late: self.least_late, cost: bound }
    }

    /// Tells the caller of the best sequence, if it is a plan.
    fn report(&self) {
        if let Some(cost) = self.objective() {
            (self.job.observer)(cost);
            let plan = Plan::from_sources(self.problem.instance, self.best.order.clone());
            debug_assert_eq!(
                plan.as_ref().map(|plan| plan.cost().value()),
                Ok(cost),
                "the checker agrees"
            );
            // While the lateness can still fall, a bound on the cost may not last.
            (self.job.report)(plan.as_ref().ok(), self.is_least_late().then(|| self.lower_bound()));
        }
    }

    /// Looks for a first plan, whatever it costs, so that a user who cannot wait has one. It then lowers the number of late
    /// orders, or else looks for a proof that there is no plan. Returns the iterations that it took.
    pub(super) fn find_first_plan(&mut self, budget: &Budget) -> u64 {
        let patience = (self.problem.cars as u64 / CARS_PER_PATIENCE).min(MAX_PATIENCE) + 1;
        let random = &mut stream(self.job.settings.seed, u64::MAX);
        let mut iterations = 0;
        for (late, share) in [(i64::MAX, REPAIR_SHARE), (self.least_late[0], LATENESS_SHARE)] {
            if (self.best.score.excess, self.best.score.late[0]) > (0, late) {
                let found =
                    self.repair(late, patience, &budget.part_of_rest(share, iterations), random);
                iterations += found.iterations;
                self.offer(Vec::from_iter(found.best));
            }
            if self.best.score.excess > 0 {
                let budget = &budget.part_of_rest(FIRST_PROOF_SHARE, iterations);
                return iterations
                    + Bounding.run(self, Task { budget, random, last: None }).iterations;
            }
        }
        iterations
    }

    /// See [`Anneal::repair`]. Once it has a plan, the other workers can stop.
    fn repair(
        &self,
        late: i64,
        patience: u64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Found<Self> {
        let mut anneal = Anneal::new(self.problem, &self.tuning, &self.best, self.least_late);
        anneal.repair(late, patience, budget, random);
        let stop = if anneal.best.score.excess == 0 { Stop::Optimal } else { Stop::Finished };
        Outcome::new(Some(anneal.best), stop, anneal.iterations, anneal.evaluations)
    }

    /// Searches until the budget ends, or something is proved.
    pub(super) fn run(&mut self, budget: &Budget) -> Outcome<()> {
        let heuristics: [&dyn Heuristic<Self>; _] = [&Variant::Warm, &Variant::Cold];
        let mut portfolio =
            Portfolio::new(self, &heuristics, budget, self.job.settings.seed, PER_SECOND);
        portfolio.bounding = Some(&Bounding);
        let rounds = portfolio.rounds_left;
        portfolio.run(self, |portfolio, state| {
            if state.problem.cars <= complete::MAX_CARS && portfolio.rounds_left < rounds.max(2) {
                let searched = complete::search(
                    state.problem,
                    state.best.score,
                    &portfolio.part(COMPLETE_SHARE * portfolio.share()),
                );
                portfolio.iterations += searched.iterations;
                if let Some(order) = searched.order {
                    state.offer_order(&order);
                }
                state.is_searched = searched.is_complete;
                if portfolio.stop(state).is_some() {
                    return;
                }
            }
            // The bound has one worker of the last round but one. Without a plan, a proof is looked for in each round.
            state.is_bound_due = match state.objective() {
                Some(_) => portfolio.rounds_left == 2.min(rounds),
                None => portfolio.rounds_left < rounds.max(2),
            };
            state.is_repair_due = state.objective().is_none() && portfolio.rounds_left % 2 == 1;
            let needs_two = state.is_bound_due || budget.time_limit().is_none();
            let workers =
                workers_for(budget, if needs_two { 2 } else { portfolio.results().len() });
            portfolio.run_together(state, workers, &portfolio.part(portfolio.share()));
            // A short round favors the cold variant. If it loses even there, the long rounds go to the warm one.
            if let [(_, Some(warm)), (_, cold)] = portfolio.results()[..]
                && portfolio.rounds_left == 3
                && !state.is_bound_due
                && state.best.score.late == state.least_late
                && cold.is_none_or(|cold| warm <= cold)
            {
                portfolio.keep_best(1);
            }
            state.bounds.any = state.bounds.any.max(state.changeover_bound.load(Relaxed));
        })
    }
}

impl SharedState for State<'_> {
    type Solution = Sequence;

    fn rank(&self, Sequence { score, .. }: &Sequence) -> Rank {
        match score.excess {
            0 => Rank::of(Cost::from_ticks(score.cost as u64).value()),
            excess => Rank::new(false, excess as f64),
        }
    }

    fn offer(&mut self, found: Vec<Sequence>) {
        let Some(best) = found.into_iter().min_by_key(|sequence| sequence.score) else { return };
        self.best.multipliers = best.multipliers;
        if best.score < self.best.score {
            (self.best.order, self.best.score) = (best.order, best.score);
            self.report();
        }
    }

    fn objective(&self) -> Option<f64> {
        self.rank(&self.best).objective()
    }

    fn finished(&self) -> Option<Stop> {
        (self.is_searched || self.impossible().is_some() || self.is_optimal(self.best.score))
            .then_some(Stop::Finished)
    }
}

/// The variants of the anneal, each a heuristic of the portfolio.
#[derive(Clone, Copy, PartialEq)]
enum Variant {
    /// Starts so warm that little is left of the best sequence.
    Warm,
    /// Starts cold from the plan of the color problem, and so keeps most of it. That wins where the other rules
    /// are mild. Where moves cost something, it starts from the best sequence. While there is no plan, it looks
    /// only for one in every other round.
    Cold,
}

impl<'a> Heuristic<State<'a>> for Variant {
    fn name(&self) -> &'static str {
        ["Variant::Warm", "Variant::Cold"][*self as usize]
    }

    fn run(
        &self,
        state: &State<'a>,
        Task { budget, random, last }: Task<State<'a>>,
    ) -> Found<State<'a>> {
        let State { problem, tuning, best, .. } = state;
        if *self == Self::Cold && state.is_repair_due {
            return state.repair(i64::MAX, u64::MAX, budget, random);
        }
        let by_colors =
            state.by_colors.clone().filter(|_| *self == Self::Cold && problem.move_cost == 0);
        let mut start = by_colors.map_or_else(|| best.clone(), |order| state.sequence(order));
        if let Some(last) = last.filter(|_| *self == Self::Cold) {
            start.multipliers.clone_from(&last.multipliers);
        }
        // The least lateness can be out of reach under the rules. So only the cold variant aims for its places, and only
        // once its orders are reached. Without a plan, the rules come first.
        let lateness = match best.score.late {
            _ if best.score.excess > 0 => [i64::from(u32::MAX); 2],
            [orders, _] if *self == Self::Cold && orders == state.least_late[0] => state.least_late,
            late => late,
        };
        let mut anneal = Anneal::new(problem, tuning, &start, lateness);
        let temperatures = if *self == Self::Warm { tuning.warm } else { tuning.cold };
        let target = budget.target().map_or(-1, |cost| (cost * Cost::ONE.ticks() as f64) as i64);
        anneal.run(temperatures, budget, random, |score| {
            state.is_optimal(score) || score.excess == 0 && score.cost <= target
        });
        let stop = if state.is_optimal(anneal.best.score) { Stop::Optimal } else { Stop::Finished };
        Outcome::new(Some(anneal.best), stop, anneal.iterations, anneal.evaluations)
    }
}

/// Raises the bound, or else tries to prove that there is no plan.
struct Bounding;

impl<'a> Heuristic<State<'a>> for Bounding {
    fn suits(&self, state: &State<'a>) -> bool {
        state.is_bound_due
    }

    fn run(&self, state: &State<'a>, Task { budget, .. }: Task<State<'a>>) -> Found<State<'a>> {
        let State { problem, best, .. } = state;
        let mut prover = Prover::new(problem, budget, affordable(budget, PER_SECOND));
        let mut stop = Stop::Finished;
        if best.score.excess == 0 {
            state.changeover_bound.store(
                prover.changeover_bound(&best.multipliers, best.score.cost - state.fixed_cost),
                Relaxed,
            );
        } else {
            let values = Line::new(problem, best.order.clone()).values;
            if let Some(terms) = prover.colliding_terms(|term| values[term] > 0) {
                state
                    .colliding
                    .get_or_init(|| terms.into_iter().map(|own| own - term::FIRST_RULE).collect());
                stop = Stop::Optimal;
            }
        }
        Outcome::new(None, stop, prover.iterations(), 0)
    }
}
