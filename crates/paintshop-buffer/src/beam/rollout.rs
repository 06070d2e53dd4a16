//! Looks ahead for rules that a partial plan is about to break.
//!
//! The waiting bodies can always leave in the list's order. A *rollout* paints them so, and a few more, and takes the
//! rest of the day as it stands. A state is *safe* if that breaks no rule. Its first body then leads to a state that
//! is safe again, so a beam that keeps some safe states does not run into a dead end. Where orders are traded, or a
//! rule counts a long range, the rest of the day can differ, and this is only a guide.

use super::state::State;
use crate::booth::Booth;
use crate::line::{CountedRule, Line};
use crate::supply::Supply;

/// A rollout goes at most so many bodies past the waiting ones.
const MAX_HORIZON: usize = 100;
/// A late order and a place of lateness weigh as much as so many changes of color.
const LATE_ORDER: f64 = 10_000.0;
const LATE_PLACE: f64 = 20.0;
/// The share of a rollout's weighted violations that is expected to come true.
const EXPECTED_SHARE: f64 = 0.3;

/// What a rollout has found.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub(super) is_safe: bool,
    /// What it adds to the state's estimate.
    pub(super) penalty: f64,
}

pub(super) struct Rollout<'a> {
    line: &'a Line<'a>,
    supply: Supply<'a>,
    horizon: usize,
    /// The totals after each number of places, if all bodies leave in the list's order.
    as_listed: Vec<Totals>,
    /// Likewise the violations of each of the plant's rules, place after place.
    violations_as_listed: Vec<u64>,
    /// What a violation too many adds to the estimate, and what a change of color costs.
    violation_cost: f64,
    change_cost: f64,
    /// Room for one rollout.
    booth: Booth,
    taken: Vec<usize>,
}

/// How often a booth has broken a rule of the solver's own, and its lateness.
#[derive(Clone, Copy)]
struct Totals {
    broken: u64,
    late_orders: u64,
    late_places: u64,
}

impl Totals {
    fn of(Booth { broken, score, .. }: &Booth) -> Self {
        Self {
            broken: *broken,
            late_orders: score.late_orders as u64,
            late_places: score.late_places,
        }
    }
}

impl<'a> Rollout<'a> {
    /// A violation that a rollout finds weighs as much as `caution` changes of color.
    pub(super) fn new(line: &'a Line, supply: Supply<'a>, caution: f64, change_cost: f64) -> Self {
        let mut booth = Booth::new(line);
        let mut as_listed = vec![Totals::of(&booth)];
        let mut violations_as_listed = booth.counters.violations.clone();
        for body in 0..line.cars {
            // Where orders are traded, the list says nothing of the rest of the day.
            if let Supply::Assigned(orders) = supply {
                booth.paint(line, body, orders[body] as usize);
            }
            as_listed.push(Totals::of(&booth));
            violations_as_listed.extend(&booth.counters.violations);
        }
        let longest =
            line.rules.iter().map(CountedRule::span).chain(line.max_run).max().unwrap_or(0);
        let horizon = longest.saturating_add(1).min(MAX_HORIZON);
        Self {
            line,
            supply,
            horizon,
            as_listed,
            violations_as_listed,
            violation_cost: caution * change_cost,
            change_cost,
            booth,
            taken: Vec::new(),
        }
    }

    /// None if an order has already missed its window. The state is left as it was. Each body that is painted adds
    /// one to `work`.
    pub(super) fn outlook(&mut self, state: &mut State, work: &mut u64) -> Option<Outlook> {
        let line = self.line;
        self.booth.copy_from(&state.booth);
        let beyond = state.lanes.next..(state.lanes.next + self.horizon).min(line.cars);
        let mut is_overdue = false;
        for body in state.lanes.waiting.iter().map(|&body| body as usize).chain(beyond) {
            let order = self.supply.most_urgent(line, &state.used, body, self.booth.place);
            is_overdue = line.windows[order].end <= state.booth.place;
            if is_overdue {
                break;
            }
            self.supply.take(&mut state.used, order);
            self.taken.push(order);
            self.booth.paint(line, body, order);
        }
        *work += self.taken.len() as u64;
        self.taken.drain(..).for_each(|order| self.supply.give_back(&mut state.used, order));
        (!is_overdue).then(|| self.judge(&state.booth))
    }

    /// Judges the rollout that began with `start`.
    fn judge(&self, start: &Booth) -> Outlook {
        let (line, place) = (self.line, self.booth.place);
        let [own, so_far, in_all] =
            [Totals::of(&self.booth), self.as_listed[place], self.as_listed[line.cars]];
        let late_orders = own.late_orders + in_all.late_orders - so_far.late_orders;
        let late_places = own.late_places + in_all.late_places - so_far.late_places;
        let mut penalty =
            self.change_cost * (LATE_ORDER * late_orders as f64 + LATE_PLACE * late_places as f64);
        let mut excess = own.broken;
        for (index, rule) in line.rules.iter().enumerate() {
            let as_listed =
                |places: usize| self.violations_as_listed[places * line.rules.len() + index];
            let at_end =
                self.booth.counters.violations[index] + as_listed(line.cars) - as_listed(place);
            excess += at_end.saturating_sub(rule.allowance);
            penalty += EXPECTED_SHARE
                * rule.weight as f64
                * (at_end - start.counters.violations[index]) as f64;
        }
        // What the rest of the list breaks by itself makes no state less safe than another.
        let is_safe = excess == 0 && self.booth.score.late_orders == start.score.late_orders;
        Outlook {
            is_safe,
            penalty: penalty
                + self.violation_cost * (excess + in_all.broken - so_far.broken) as f64,
        }
    }
}
