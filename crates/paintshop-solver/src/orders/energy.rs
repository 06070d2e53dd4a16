//! What an anneal minimizes at one moment: a weighted sum of the terms, in units of the temperature.
//!
//! A term of value v adds λ · v + μ · max(0, v − A), where A is its allowance. The *multiplier* λ is the
//! price of a violation. The *penalty* μ applies only to the excess, and brings all terms within their
//! allowances at once.

/// The temperature. An anneal cools by raising the weights.
pub(super) const TEMPERATURE: f64 = 1024.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Price {
    pub(super) multiplier: i64,
    pub(super) penalty: i64,
    pub(super) allowance: i64,
}

pub(super) struct Energy {
    /// The energy of one ten-thousandth of cost.
    pub(super) per_tick: f64,
    /// What a move is likely to save at most in purges and the cost of moves.
    pub(super) likely_saving: i64,
    /// The price of each term. That of the cost is not used.
    pub(super) prices: Vec<Price>,
}

impl Energy {
    /// An energy of zero, under which a line only counts.
    pub(super) fn zero(terms: usize) -> Self {
        Self { per_tick: 0.0, likely_saving: 0, prices: vec![Price::default(); terms] }
    }

    #[inline(always)]
    pub(super) fn of_cost(&self, ticks: i64) -> i64 {
        (ticks as f64 * self.per_tick) as i64
    }

    /// What `added` more of a term costs, which has this `value`.
    #[inline(always)]
    pub(super) fn added_to(&self, term: usize, value: i64, added: i64) -> i64 {
        let Price { multiplier, penalty, allowance } = self.prices[term];
        multiplier * added + penalty * ((value + added).max(allowance) - value.max(allowance))
    }

    /// The same for all terms, of which the first is the cost.
    #[inline(always)]
    pub(super) fn added(&self, values: &[i64], added: &[i64]) -> i64 {
        let changed = (1..added.len()).filter(|&term| added[term] != 0);
        self.of_cost(added[0])
            + changed.map(|term| self.added_to(term, values[term], added[term])).sum::<i64>()
    }

    /// What one violation fewer would save. One more costs at least as much.
    #[inline(always)]
    pub(super) fn slope(&self, term: usize, value: i64) -> i64 {
        let Price { multiplier, penalty, allowance } = self.prices[term];
        if value > allowance || value == 0 { multiplier + penalty } else { multiplier }
    }

    /// No more violations of a term than these cost at most `room`.
    #[inline(always)]
    pub(super) fn affordable(&self, term: usize, room: i64) -> i64 {
        match self.prices[term].multiplier {
            0 => i64::MAX,
            multiplier if room < multiplier => 0,
            multiplier => room / multiplier,
        }
    }

    /// The saving that a move is credited with before a term is evaluated, if there are `violations` to take away.
    /// A move can save more than this half of a violation. But few do, and dropping the others early is worth more.
    #[inline(always)]
    pub(super) fn likely_gain_in(&self, term: usize, value: i64, violations: i64) -> i64 {
        if violations == 0 { 0 } else { self.slope(term, value) / 2 }
    }

    /// The same on any one of some terms.
    pub(super) fn likely_gain_of(&self, terms: impl Iterator<Item = usize>, values: &[i64]) -> i64 {
        terms.map(|term| self.likely_gain_in(term, values[term], values[term])).max().unwrap_or(0)
    }

    /// The same together with the purges and the moves.
    pub(super) fn likely_gain(&self, terms: &[usize], values: &[i64]) -> i64 {
        self.likely_saving + self.likely_gain_of(terms.iter().copied(), values)
    }
}
