//! Sets the prices of the terms as an anneal goes on. The rule is ours.
//!
//! A term with an allowance has a multiplier λ, which is updated as a Lagrange multiplier is. It rises while
//! the term's excess e is above a target e*, and falls while it is below:
//!
//! λ ← λ · exp(rate · progress made · (e − e*) / scale)
//!
//! So each rule gets the price at which it is just about kept. Many rules that are each just about kept are
//! seldom all kept at once, so towards the end a penalty on the excess grows too.
//!
//! A plant may have optimized its list for a rule, and an anneal that loses that work may never win it back. So a
//! term that stays above its allowance for long becomes *strict*: the anneal returns to its best plan, and the
//! term has the full penalty from then on.

use search_core::internal::geometric;

use super::energy::{Energy, Price, TEMPERATURE};
use super::problem::{Counts, Problem, term};
use crate::tuning::OrderTuning;

/// One update changes a multiplier by at most this many factors of e for each unit of error.
const MAX_STEP: f64 = 0.1;
/// The relative error counts within this range.
const ERROR: [f64; 2] = [-1.0, 3.0];
/// A multiplier stays above the first of these in typical costs, and below the second in highest prices.
const MULTIPLIER: [f64; 2] = [0.002, 30.0];
/// No price is higher than this many temperatures, so that no sum overflows.
const MAX_PRICE: f64 = 1e6;
/// Lateness yields to the rules that must hold. The highest price of a late place is this share of that of a violation.
const LATE_PLACES_SHARE: f64 = 0.1;
/// While a first plan is looked for, a late order and a late place weigh this much, where a violation weighs at least 1.
const LATE_WEIGHTS: [f64; 2] = [0.9, 0.002];

/// What is known of one term.
#[derive(Clone, Copy, Default)]
struct History {
    /// The progress at which it was last within its allowance.
    last_kept: f64,
    is_strict: bool,
}

pub(super) struct Pricing<'a> {
    problem: &'a Problem<'a>,
    tuning: &'a OrderTuning,
    /// In ten-thousandths.
    typical_cost: f64,
    /// The most that one change, purge, move or weighted violation has cost so far, in typical costs. A rule that
    /// must hold has to outweigh it.
    highest_price: f64,
    /// The multiplier of each term, in typical costs.
    pub(super) multipliers: Vec<f64>,
    histories: Vec<History>,
    /// The lateness to aim for, which serves as its allowance.
    lateness: [i64; 2],
    progress: f64,
}

/// A price in typical costs as an energy, at a temperature in typical costs.
fn in_energy(price: f64, temperature: f64) -> i64 {
    (TEMPERATURE * (price / temperature).min(MAX_PRICE)) as i64
}

impl<'a> Pricing<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        tuning: &'a OrderTuning,
        multipliers: Vec<f64>,
        lateness: [i64; 2],
    ) -> Self {
        let typical_cost = problem.typical_cost();
        let highest_price = (problem.highest_cost() as f64 / typical_cost).max(1.0);
        let histories = vec![History::default(); multipliers.len()];
        Self {
            problem,
            tuning,
            typical_cost,
            highest_price,
            multipliers,
            histories,
            lateness,
            progress: 0.0,
        }
    }

    /// The value above which a term has an excess; none if it has a weight.
    pub(super) fn allowance(&self, term: usize) -> Option<i64> {
        match self.problem.terms[term] {
            Counts::Weight(_) => None,
            Counts::Allowance(most) => Some(most),
            Counts::BeforeCost => Some(self.lateness[term - term::LATE_ORDERS]),
        }
    }

    /// The energy that looks only for a plan: a violation beyond an allowance costs its term's weight, and only lateness
    /// costs anything else. A weight grows while its term has an excess, as in the breakout method (Morris 1993, AAAI-93,
    /// pages 40–45), and falls back to 1 otherwise.
    pub(super) fn for_repair(&mut self, values: &[i64], energy: &mut Energy) {
        let [growth, most] = self.tuning.repair_weight;
        for (term, weight) in [term::LATE_ORDERS, term::LATE_PLACES].into_iter().zip(LATE_WEIGHTS) {
            energy.prices[term].multiplier = in_energy(weight, self.tuning.repair_temperature);
        }
        for (term, price) in energy.prices.iter_mut().enumerate() {
            if let Counts::Allowance(allowance) = self.problem.terms[term] {
                let weight = &mut self.multipliers[term];
                *weight = (*weight * growth.powi(if values[term] > allowance { 1 } else { -1 }))
                    .clamp(1.0, most);
                let unit = in_energy(*weight, self.tuning.repair_temperature);
                // Without an allowance the two are the same, and a multiplier lets an evaluation end sooner.
                let multiplier = if allowance == 0 { unit } else { 0 };
                *price = Price { multiplier, penalty: unit - multiplier, allowance };
            }
        }
    }

    /// Follows the anneal to `progress`, at which its terms have these `values`, and gives the energy at this
    /// `temperature`.
    pub(super) fn update(
        &mut self,
        progress: f64,
        temperature: f64,
        values: &[i64],
        energy: &mut Energy,
    ) {
        let Self { problem, tuning, typical_cost, .. } = *self;
        let step = (tuning.rate * (progress - self.progress)).min(MAX_STEP);
        self.progress = progress;
        energy.per_tick = TEMPERATURE / (temperature * typical_cost);
        energy.likely_saving =
            energy.of_cost(2 * problem.move_cost + problem.purge.map_or(0, |(_, cost)| cost));
        for (term, &value) in values.iter().enumerate().skip(term::COST + 1) {
            energy.prices[term] = match (problem.terms[term], self.allowance(term)) {
                (Counts::Weight(ticks), _) => {
                    // A weight far above the temperature would freeze the line, so it is reached only by degrees.
                    let weight = (ticks as f64 / typical_cost)
                        .min(geometric(tuning.max_weight, progress.powi(2)));
                    self.highest_price = self.highest_price.max(weight);
                    Price { multiplier: in_energy(weight, temperature), ..Price::default() }
                }
                (_, Some(allowance)) if term == term::LATE_ORDERS => {
                    // No number of late places or switches is worth one more late order.
                    let [multiplier, penalty] = [tuning.first_multiplier, f64::MAX]
                        .map(|price| in_energy(price, temperature));
                    self.histories[term].last_kept = progress;
                    Price { multiplier, penalty, allowance }
                }
                (_, allowance) => {
                    let allowance = allowance.unwrap_or(0);
                    let [multiplier, penalty] = self
                        .adapt(term, value - allowance, allowance, step)
                        .map(|price| in_energy(price, temperature));
                    Price { multiplier, penalty, allowance }
                }
            };
        }
    }

    /// Updates the multiplier of a term that has this `excess`, and returns it with the term's penalty.
    fn adapt(&mut self, term: usize, excess: i64, allowance: i64, step: f64) -> [f64; 2] {
        let Self { tuning, progress, highest_price, .. } = *self;
        let history = &mut self.histories[term];
        if excess <= 0 {
            history.last_kept = progress;
        }
        let ending = (progress - tuning.penalty_from) / (1.0 - tuning.penalty_from);
        let highest_penalty = tuning.penalty[1] * highest_price;
        let penalty = match ending {
            _ if history.is_strict => highest_penalty,
            ..0.0 => 0.0,
            _ => geometric([tuning.penalty[0], highest_penalty], ending),
        };
        // A count that may be large also varies more. Under a penalty it is aimed at from below, so that the
        // penalty seldom has to act.
        let (spread, usual_target) =
            ((allowance as f64).sqrt(), geometric(tuning.excess, progress));
        let target =
            if penalty > 0.0 { tuning.last_excess - tuning.margin * spread } else { usual_target };
        let is_overdue = progress - history.last_kept > tuning.patience[0];
        let error = (excess as f64 - target) / (usual_target + tuning.spread * spread);
        let error = error.clamp(if is_overdue { 1.0 } else { ERROR[0] }, ERROR[1]);
        let share = if term == term::LATE_PLACES { LATE_PLACES_SHARE } else { 1.0 };
        let multiplier = &mut self.multipliers[term];
        *multiplier = (*multiplier * (step * error).exp())
            .clamp(MULTIPLIER[0], share * MULTIPLIER[1] * highest_price);
        [*multiplier, share * penalty]
    }

    /// Makes each term strict that has been above its allowance for too long. Returns whether there was one.
    pub(super) fn give_up(&mut self) -> bool {
        let mut has_given_up = false;
        for term in 0..self.histories.len() {
            let is_stuck = self.allowance(term).is_some()
                && self.progress - self.histories[term].last_kept > self.tuning.patience[1];
            if is_stuck && !self.histories[term].is_strict {
                (self.histories[term].is_strict, has_given_up) = (true, true);
                self.multipliers[term] = self.tuning.first_multiplier;
            }
        }
        if has_given_up {
            self.histories.iter_mut().for_each(|history| history.last_kept = self.progress);
        }
        has_given_up
    }
}
