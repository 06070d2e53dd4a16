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
    /// The [`totals`] after each number of places, if all bodies leave in the list's order.
    as_listed: Vec<u64>,
    /// What a violation too many adds to the estimate, and what a change of color costs.
    violation_cost: f64,
    change_cost: f64,
    /// Room for one rollout.
    booth: Booth,
    taken: Vec<usize>,
}

/// How often a booth has broken a rule of the solver's own, its lateness, and the violations of each of the plant's rules.
fn totals(booth: &Booth) -> impl Iterator<Item = u64> {
    let first = [booth.broken, booth.score.late_orders as u64, booth.score.late_places];
    first.into_iter().chain(booth.counters.violations.iter().copied())
}

impl<'a> Rollout<'a> {
    /// A violation that a rollout finds weighs as much as `caution` changes of color.
    pub(super) fn new(line: &'a Line, supply: Supply<'a>, caution: f64, change_cost: f64) -> Self {
        let mut booth = Booth::new(line);
        let mut as_listed = Vec::from_iter(totals(&booth));
        for body in 0..line.cars {
            // Where orders are traded, the list says nothing of the rest of the day.
            if let Supply::Assigned(orders) = supply {
                booth.paint(line, body, orders[body] as usize);
            }
            as_listed.extend(totals(&booth));
        }
        let longest =
            line.rules.iter().map(CountedRule::span).chain(line.max_run).max().unwrap_or(0);
        let horizon = (longest + 1).min(MAX_HORIZON);
        Self {
            line,
            supply,
            horizon,
            as_listed,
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
        let width = self.as_listed.len() / (self.line.cars + 1);
        let [so_far, in_all] = [self.booth.place, self.line.cars]
            .map(|places| &self.as_listed[places * width..][..width]);
        let rest = in_all.iter().zip(so_far).map(|(in_all, so_far)| in_all - so_far);
        let mut at_end = totals(&self.booth).zip(rest).map(|(own, rest)| own + rest);
        let [mut excess, late_orders, late_places] =
            std::array::from_fn(|_| at_end.next().unwrap_or(0));
        // What the rest of the day breaks by itself makes no state less safe than another.
        let unavoidable = in_all[0] - so_far[0];
        let mut penalty =
            self.change_cost * (LATE_ORDER * late_orders as f64 + LATE_PLACE * late_places as f64);
        for ((rule, violations), &certain) in
            self.line.rules.iter().zip(at_end).zip(&start.counters.violations)
        {
            excess += violations.saturating_sub(rule.allowance);
            penalty += EXPECTED_SHARE * rule.weight as f64 * (violations - certain) as f64;
        }
        Outlook {
            is_safe: excess == unavoidable
                && self.booth.score.late_orders == start.score.late_orders,
            penalty: penalty + self.violation_cost * excess as f64,
        }
    }
}
