//! A sequence of orders that says what a move would add to each term, mostly from the cars around its cuts.
//! Each order always stands in a place that it may take. Any other rule may be broken.

mod before;
mod counts;
mod neighbors;
mod ratios;
mod sums;

use paintshop_model::Cost;
use sequence_moves::{Move, MoveBatch, Runs, SIMD_LANES};

use self::before::Precedence;
use self::counts::Counter;
use self::neighbors::added_changeovers;
use self::ratios::Ratios;
use super::energy::Energy;
use super::problem::{MinRunRule, Problem, term};

/// Where cars cost more in reverse, a move reverses at most this many, since each of them must be looked at.
const MAX_COSTLY_REVERSAL: usize = 32;
/// A cost in the prefilter that no threshold allows.
const PROHIBITIVE: i64 = 1 << 40;

pub(super) struct Line<'a> {
    problem: &'a Problem<'a>,
    /// The order in each place.
    pub(super) order: Vec<usize>,
    /// The runs of the bodies' colors.
    pub(super) runs: Runs,
    ratios: Vec<Ratios>,
    counters: Vec<Counter<'a>>,
    min_runs: Vec<(&'a MinRunRule, Runs)>,
    precedences: Vec<Precedence<'a>>,
    /// The value of each term.
    pub(super) values: Vec<i64>,
    /// What the move that was evaluated last adds to each.
    pub(super) added: Vec<i64>,
    /// The terms that [`prefilter`](Self::prefilter) does not see.
    pub(super) slow_terms: Vec<usize>,
}

impl MinRunRule {
    /// The cars that a run lacks.
    pub(super) fn missing(&self, group: u32, cars: usize) -> i64 {
        self.least[group as usize].saturating_sub(cars) as i64
    }
}

impl<'a> Line<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, order: Vec<usize>) -> Self {
        let mut values = vec![0; problem.terms.len()];
        let mut in_nozzle = problem.previous;
        for (place, &car) in order.iter().enumerate() {
            problem.add_placement(car, place, 1, &mut values);
            let [cost, forbidden] = problem.entering(in_nozzle, problem.paints[car]);
            values[term::COST] += cost;
            values[term::FORBIDDEN_CHANGES] += forbidden;
            in_nozzle = Some(problem.paints[car].body);
        }
        for run in order.chunk_by(|&a, &b| problem.paints[a].body == problem.paints[b].body) {
            values[term::COST] += problem.purge_cost(run.len());
            values[term::LONG_RUNS] += problem.too_long(run.len());
        }

        let (mut simple, mut counters) = (Vec::new(), Vec::new());
        for rule in &problem.count_rules {
            let counter = Counter::new(rule, &order);
            values[rule.term] += counter.violations;
            match rule.windows.sliding_length(problem.cars).and_then(|_| rule.simple_ratios()) {
                Some(ratios) => simple.extend(ratios.into_iter().map(|ratio| (ratio, rule.term))),
                None => counters.push(counter),
            }
        }
        // A rule with many windows refuses the most moves, so it is asked first.
        counters.sort_by_key(|counter| std::cmp::Reverse(counter.rule.windows.all.len()));
        let mut min_runs = Vec::new();
        for rule in &problem.min_runs {
            let groups = Vec::from_iter(order.iter().map(|&car| rule.groups[car]));
            values[rule.term] += groups
                .chunk_by(|a, b| a == b)
                .map(|run| rule.missing(run[0], run.len()))
                .sum::<i64>();
            min_runs.push((rule, Runs::new(None, groups.into_iter(), usize::MAX)));
        }
        let precedences =
            Vec::from_iter(problem.befores.iter().map(|rule| Precedence::new(rule, &order)));
        precedences.iter().for_each(|own| values[own.rule.term] += own.violations());
        problem.change_rules.iter().for_each(|rule| values[rule.term] += rule.changes(&order));

        let is_slow = |term: &usize| simple.iter().all(|(_, own)| own != term);
        Self {
            problem,
            runs: Runs::new(
                problem.previous,
                order.iter().map(|&car| problem.paints[car].body),
                usize::MAX,
            ),
            slow_terms: (0..values.len()).filter(is_slow).collect(),
            ratios: simple.chunks(SIMD_LANES).map(|ratios| Ratios::new(ratios, &order)).collect(),
            order,
            counters,
            min_runs,
            precedences,
            added: vec![0; values.len()],
            values,
        }
    }

    /// Whether a move leaves each order in a place that it may take.
    #[inline(always)]
    fn allows(&self, step: &Move) -> bool {
        let Self { problem, order, .. } = self;
        let [a, _, c, d] = step.cuts;
        if step.is_swap() {
            return problem.may_take(order[c], a) && problem.may_take(order[a], c);
        }
        let is_costly =
            |own: &sequence_moves::Segment| own.is_reversed && own.len() > MAX_COSTLY_REVERSAL;
        if !problem.is_symmetric && step.after().iter().any(is_costly) {
            return false;
        }
        problem.windows.is_none() && d <= problem.same_body_until[a]
            || step
                .changed()
                .into_iter()
                .flatten()
                .all(|place| problem.may_take(order[step.source(place)], place))
    }

    /// Drops the moves that are not allowed, and those whose changeovers and simple ratios put them so far over
    /// their threshold that the other terms are unlikely to make up for it. That is nearly all moves.
    pub(super) fn prefilter(&self, batch: &mut MoveBatch, energy: &Energy) {
        let Self { problem, order, .. } = self;
        if problem.windows.is_some() || problem.same_body_until[0] < problem.cars {
            // One car at an end of a move decides most of them.
            let is_allowed = |step: &Move| {
                let [a, _, c, d] = step.cuts;
                let place = if c < d { a } else { d - 1 };
                if step.is_swap() {
                    self.allows(step)
                } else {
                    problem.may_take(order[step.source(place)], place)
                }
            };
            batch.add_cost(
                0,
                #[inline(always)]
                |step| PROHIBITIVE * i64::from(!is_allowed(step)),
            );
        }
        let slow_gain = energy.likely_gain(&self.slow_terms, &self.values);
        let ratio_gain = |from: usize| {
            let terms =
                self.ratios[from..].iter().flat_map(|own| own.ratios.iter().map(|&(_, term)| term));
            slow_gain + energy.likely_gain_of(terms, &self.values)
        };
        if problem.has_plain_switches {
            let switch = energy.of_cost(Cost::ONE.ticks() as i64);
            batch.add_cost(
                ratio_gain(0),
                #[inline(always)]
                |step| switch * self.runs.added(step),
            );
        } else {
            let cost = |step: &Move| energy.of_cost(added_changeovers(problem, order, step)[0]);
            batch.add_cost(
                ratio_gain(0),
                |step| if self.allows(step) { cost(step) } else { PROHIBITIVE },
            );
        }
        for (ratios, number) in self.ratios.iter().zip(1..) {
            let weights = ratios.per_ratio(|term| {
                energy.slope(term, self.values[term]).min(i16::MAX.into()) as i16
            });
            batch.add_cost(
                ratio_gain(number),
                #[inline(always)]
                |step| ratios.gaps.added_weighted(step, weights),
            );
        }
    }

    /// The energy that a move adds, if it is allowed and that is at most `threshold`. A move may also be
    /// refused because it is unlikely to stay below it.
    #[inline]
    pub(super) fn evaluate(&mut self, step: &Move, energy: &Energy, threshold: i64) -> Option<i64> {
        if !self.allows(step) {
            return None;
        }
        let Self { problem, order, runs, values, added, .. } = self;
        added.fill(0);
        if problem.has_plain_switches {
            added[term::COST] = Cost::ONE.ticks() as i64 * runs.added(step);
        } else {
            [added[term::COST], added[term::FORBIDDEN_CHANGES]] =
                added_changeovers(problem, order, step);
        }
        if problem.max_run.is_some() {
            added[term::LONG_RUNS] = runs.added_over_runs(step, |_, cars| problem.too_long(cars));
        }
        if problem.purge.is_some() {
            added[term::COST] += runs.added_over_runs(step, |_, cars| problem.purge_cost(cars));
        }
        self.ratios.iter().for_each(|ratios| ratios.add(step, order, added));
        if problem.prices_places() {
            for place in step.changed().into_iter().flatten() {
                problem.add_placement(order[place], place, -1, added);
                problem.add_placement(order[step.source(place)], place, 1, added);
            }
        }
        for (rule, runs) in &self.min_runs {
            added[rule.term] += runs.added_over_runs(step, |group, cars| rule.missing(group, cars));
        }
        for rule in &problem.change_rules {
            added[rule.term] += rule.added(order, step);
        }

        // The counters are slowest, so each is asked only while the move can still succeed.
        let mut sum = energy.added(values, added);
        let gain =
            |term: usize, violations: i64| energy.likely_gain_in(term, values[term], violations);
        let mut to_gain: i64 =
            self.counters.iter().map(|own| gain(own.rule.term, own.violations)).sum();
        to_gain += self
            .precedences
            .iter()
            .map(|own| gain(own.rule.term, values[own.rule.term]))
            .sum::<i64>();
        for counter in &mut self.counters {
            if sum - to_gain > threshold {
                return None;
            }
            let term = counter.rule.term;
            to_gain -= gain(term, counter.violations);
            let most = energy.affordable(term, threshold - sum + to_gain);
            let violations = counter.added(step, order, most);
            if violations > most {
                return None;
            }
            if violations != 0 {
                sum += energy.added_to(term, values[term] + added[term], violations);
                added[term] += violations;
            }
        }
        for precedence in &self.precedences {
            if sum - to_gain > threshold {
                return None;
            }
            let (term, violations) = (precedence.rule.term, precedence.added(step, order));
            sum += energy.added_to(term, values[term] + added[term], violations);
            added[term] += violations;
        }
        (sum <= threshold).then_some(sum)
    }

    /// Makes the move that was evaluated last.
    pub(super) fn apply(&mut self, step: &Move) {
        step.apply(&mut self.order);
        let order = &self.order;
        self.runs.apply(step);
        for Ratios { gaps, .. } in &mut self.ratios {
            step.changed().into_iter().for_each(|places| gaps.refresh(order, places));
        }
        self.counters.iter_mut().for_each(|counter| counter.follow(step, order));
        self.min_runs.iter_mut().for_each(|(_, runs)| runs.apply(step));
        self.precedences.iter_mut().for_each(|own| own.follow(step, order));
        self.values.iter_mut().zip(&self.added).for_each(|(value, added)| *value += added);
    }

    /// For each place, whether its car has a part in a violation of a term that `is_wanted`.
    pub(super) fn conflicts(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let Self { problem, order, runs, .. } = self;
        let mut conflicts = vec![false; order.len()];
        let mut mark = |is_conflict: &dyn Fn(usize) -> bool| {
            conflicts.iter_mut().enumerate().for_each(|(place, own)| *own |= is_conflict(place));
        };
        for ratios in &self.ratios {
            let wanted = ratios.per_ratio(|term| is_wanted(term).into());
            let is_violated = |cut| {
                ratios
                    .gaps
                    .violations_at(cut)
                    .iter()
                    .zip(wanted)
                    .any(|(&own, wanted)| own * wanted > 0)
            };
            if wanted.contains(&1) {
                mark(&|place| is_violated(place) || is_violated(place + 1));
            }
        }
        let run_at = |runs: &Runs, place: usize| runs.before(place + 1) + runs.after(place) - 1;
        if is_wanted(term::LONG_RUNS) {
            mark(&|place| problem.too_long(run_at(runs, place)) > 0);
        }
        if is_wanted(term::FORBIDDEN_CHANGES) {
            let paint = |place: usize| problem.paints[order[place]];
            let in_nozzle = |place: usize| {
                place.checked_sub(1).map(|place| paint(place).body).or(problem.previous)
            };
            let is_forbidden = |place| {
                place < order.len() && problem.entering(in_nozzle(place), paint(place))[1] > 0
            };
            mark(&|place| is_forbidden(place) || is_forbidden(place + 1));
        }
        if let Some(dues) = problem
            .dues
            .as_ref()
            .filter(|_| is_wanted(term::LATE_ORDERS) || is_wanted(term::LATE_PLACES))
        {
            mark(&|place| place >= dues[order[place]]);
        }
        for (rule, runs) in self.min_runs.iter().filter(|(rule, _)| is_wanted(rule.term)) {
            mark(&|place| rule.missing(rule.groups[order[place]], run_at(runs, place)) > 0);
        }
        for counter in
            self.counters.iter().filter(|own| own.violations > 0 && is_wanted(own.rule.term))
        {
            counter.mark_conflicts(order, &mut conflicts);
        }
        for precedence in self.precedences.iter().filter(|own| is_wanted(own.rule.term)) {
            precedence.mark_conflicts(order, &mut conflicts);
        }
        conflicts
    }
}
