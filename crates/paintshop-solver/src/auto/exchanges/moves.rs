//! The move of the search by exchanges: a short ejection chain.
//!
//! It gives a few neighboring places one new color, or the colors that they had at first. Each of them
//! exchanges its order with one of its model and the wanted color, and takes the one that is missed least
//! where it stands. If that breaks a run there, the move goes on to close that gap. The whole chain is
//! accepted or undone by the Metropolis rule.

use paintshop_model::Color;
use rand::Rng;
use search_core::Stream;
use search_core::internal::{exponential, two_below};

use super::state::{Assignment, Score};

/// The work of looking at one order, in nodes of a sweep.
const WORK_PER_PARTNER: u64 = 4;
/// The most orders that a place looks at for an exchange.
const MAX_PARTNERS: usize = 32;
/// The most places that one move paints, and the most gaps that it goes on to close.
const MAX_PLACES: usize = 40;
const MAX_REPAIRS: usize = 2;
/// How many random places a move looks at for one to begin with.
const START_TRIES: usize = 12;

/// What an anneal is after.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// The lowest cost, however many orders move.
    Cost,
    /// A low cost near the colors in place.
    NearList,
    /// The fewest moves at the same cost.
    FewestMoves,
}

/// The energy of a unit of cost, of an order that moves, and of a place that it moves.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub(super) goal: Goal,
    pub(super) cost: f64,
    pub(super) moved: f64,
    pub(super) distance: f64,
}

impl Weights {
    fn energy(self, score: Score) -> f64 {
        self.cost * score.cost as f64
            + self.moved * score.moved as f64
            + self.distance * score.distance as f64
    }
}

impl Assignment<'_> {
    pub(super) fn try_move(&mut self, weights: Weights, random: &mut Stream) {
        // The lower half of one draw is the threshold, and single bits of the upper half shape the move.
        let bits = random.next_u64();
        let threshold = f64::from(exponential(bits as u32));
        let one_in_four = bits >> 32 & 3 == 0;
        let restores = match weights.goal {
            Goal::Cost => false,
            Goal::NearList => one_in_four,
            Goal::FewestMoves => !one_in_four,
        };
        let step = if bits >> 34 & 1 == 0 { 1 } else { -1 };
        let is_long = bits >> 35 & 1 == 0;

        // A move begins at an end of what it changes: of a run, or of some places with moved orders.
        let behind =
            |colors: &[u32], place: usize| colors.get(place.wrapping_add_signed(-step)).copied();
        let is_start = |&place: &usize| {
            let before = behind(&self.colors, place);
            if !restores {
                return before.is_some_and(|color| color != self.colors[place]);
            }
            self.order_at[place] as usize != place
                && (!is_long
                    || before != Some(self.colors[place])
                    || before == behind(&self.given, place))
        };
        let mut tries = (0..START_TRIES).map(|_| two_below(random, self.problem.cars, 1).0);
        let Some(first) = tries.find(is_start) else { return };

        // Paint place after place, and remember the exchange that cost the most at its other end.
        let old = self.colors[first];
        let new = if restores { None } else { behind(&self.colors, first) };
        let (mut place, mut worst) = (first, None);
        for _ in 0..if is_long { MAX_PLACES } else { 1 } {
            let color = new.unwrap_or(self.given[place]);
            let Some(exchange) = self.paint(place, color, first, weights, random) else { break };
            worst = worst.max(Some(exchange));
            place = place.wrapping_add_signed(step);
            let goes_on = match self.colors.get(place) {
                None => false,
                Some(&next) if restores => {
                    next != self.given[place] && weights.energy(self.change()) > 0.0
                }
                Some(&next) => next == old,
            };
            if !goes_on {
                break;
            }
        }

        // While the move would fail, give the gap at that other end the color of a neighbor.
        for _ in 0..MAX_REPAIRS {
            let Some((_, gap)) = worst else { break };
            if self.change().cost <= 0 || weights.energy(self.change()) <= threshold {
                break;
            }
            let other_color =
                |at: usize| self.colors.get(at).copied().filter(|&color| color != self.colors[gap]);
            let sides = [gap.wrapping_sub(1), gap + 1].map(other_color);
            let side = (random.next_u32() & 1) as usize;
            let color = sides[side].or(sides[1 - side]);
            worst = color.and_then(|color| self.paint(gap, color, first, weights, random));
        }

        if weights.energy(self.change()) <= threshold {
            self.commit()
        } else {
            self.undo()
        }
        if weights.goal == Goal::Cost && bits >> 36 & 1 == 0 {
            self.swap_alike(random);
        }
    }

    /// Gives a place a color by the best exchange among its partners, but not with the `spared` place. Returns what the
    /// exchange adds to the cost at the other place, and that place.
    fn paint(
        &mut self,
        place: usize,
        color: u32,
        spared: usize,
        weights: Weights,
        random: &mut Stream,
    ) -> Option<(i64, usize)> {
        let old = self.colors[place];
        if old == color {
            self.restore_order(place);
            return None;
        }
        let (mut best, mut noise) = (None, random.next_u32());
        let partners = self.partners(place, color, random)?;
        for &order in partners {
            let other = self.place_of[order as usize] as usize;
            if !self.may_exchange(place, other) || other == spared {
                continue;
            }
            // A neighbor is likely to be part of the run that is being made.
            let cost = self.problem.added_changeovers(&self.colors, other, old)
                + 2 * i64::from(other.abs_diff(place) == 1);
            let moved = i64::from(self.given[other] != old) - i64::from(self.given[other] != color);
            // Noise of up to two units of energy makes the choice a random one among the good partners.
            noise = noise.wrapping_mul(0x9e37_79b1).wrapping_add(1);
            let energy = weights.energy(Score { cost, moved, distance: 0 })
                - f64::from(noise >> 8) * (2.0 / 16_777_216.0);
            if best.is_none_or(|(least, _)| energy < least) {
                best = Some((energy, (cost, other)));
            }
        }
        self.work += WORK_PER_PARTNER * partners.len() as u64;
        let (_, (cost, other)) = best?;
        self.exchange(place, other);
        if weights.goal != Goal::Cost {
            self.restore_order(place);
            self.restore_order(other);
        }
        Some((cost, other))
    }

    /// Some orders of a place's model that have a color: under windows mostly those from nearby, and else any.
    fn partners(&self, place: usize, color: u32, random: &mut Stream) -> Option<&[u32]> {
        let instance = self.problem.instance;
        let orders =
            &self.orders[instance.quota(instance.sequence()[place], Color::new(color as usize))?];
        let Some(last_start) = orders.len().checked_sub(MAX_PARTNERS) else { return Some(orders) };
        let (anywhere, nearby) = two_below(random, orders.len() + MAX_PARTNERS, 3 * MAX_PARTNERS);
        let start = if self.problem.windows.is_some() && anywhere % 4 != 0 {
            let here = orders.partition_point(|&order| (order as usize) < place);
            (here + nearby).saturating_sub(2 * MAX_PARTNERS)
        } else {
            anywhere.saturating_sub(MAX_PARTNERS)
        };
        Some(&orders[start.min(last_start)..][..MAX_PARTNERS])
    }

    /// Trades two orders of one quota, which costs nothing and changes what their windows allow next.
    fn swap_alike(&mut self, random: &mut Stream) {
        let (place, pick) = two_below(random, self.problem.cars, 1 << 20);
        let Some(orders) = self.partners(place, self.colors[place], random) else { return };
        let other = self.place_of[orders[pick % orders.len()] as usize] as usize;
        if other != place && self.may_exchange(place, other) {
            self.exchange(place, other);
            self.commit();
        }
    }
}
