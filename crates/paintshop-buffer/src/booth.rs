//! The booth after some cars: what they have cost, and what the next car's cost depends on.
//!
//! It counts car by car what the files in `paintshop-model/src/rules` count for a whole plan: `costs`, `forbidden`, `roofs`,
//! `max_run`, `purges`, `move_cost`, `locks`, `windows` and `late`. The checker holds each pass to the same result.

use paintshop_model::{Color, Plan};

use crate::counters::Counters;
use crate::line::Line;

/// How good a plan is, or the first part of one. The lesser is better, and no part of it ever falls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    pub(crate) late_orders: usize,
    pub(crate) late_places: u64,
    pub(crate) cost: u64,
}

impl Score {
    pub(crate) fn of(plan: &Plan) -> Self {
        let lateness = plan.lateness();
        Self {
            late_orders: lateness.orders,
            late_places: lateness.places,
            cost: plan.cost().ticks(),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Booth {
    /// The next place to fill.
    pub(crate) place: usize,
    /// The color in the nozzle.
    pub(crate) color: Option<Color>,
    /// The bodies of that color in a row.
    run: usize,
    /// Whether one of them is not locked, so that the run is not history.
    has_unlocked_car: bool,
    pub(crate) score: Score,
    /// How often a lock, a window, the longest run or a forbidden change was broken.
    pub(crate) broken: u64,
    pub(crate) counters: Counters,
}

impl Booth {
    pub(crate) fn new(line: &Line) -> Self {
        Self { color: line.initial_color, counters: Counters::new(line), ..Self::default() }
    }

    /// Becomes a copy of `other`, without allocating.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        let Self { place, color, run, has_unlocked_car, score, broken, ref counters } = *other;
        (self.place, self.color, self.run) = (place, color, run);
        (self.has_unlocked_car, self.score, self.broken) = (has_unlocked_car, score, broken);
        self.counters.copy_from(counters);
    }

    /// Gives the next place to a body with this order, whether or not that breaks a rule.
    #[inline]
    pub(crate) fn paint(&mut self, line: &Line, body: usize, order: usize) {
        let (place, color) = (self.place, line.colors[order]);
        if self.color != Some(color) {
            (self.run, self.has_unlocked_car) = (0, false);
        }
        let roof = line.roofs.get(order).copied().flatten();
        if let Some(roof) = roof {
            self.spray(line, roof, false);
        }
        self.spray(line, color, roof.is_some());

        self.run += 1;
        if let Some(limit) = line.max_run {
            self.has_unlocked_car |= line.locks[place].is_none();
            self.broken += u64::from(self.run > limit && self.has_unlocked_car);
        }
        if let Some((cars, cost)) = line.purges
            && self.run > cars
        {
            self.score.cost += cost * u64::from((self.run - 1).is_multiple_of(cars));
        }
        self.score.cost += line.move_cost * u64::from(order != place);
        if place < line.limits_end || line.windows[order].end <= place {
            // An order that misses its window counts once more for each place, so that a search sees it come closer.
            self.broken += u64::from(!line.allows(place, body, order))
                + place.saturating_sub(line.windows[order].end) as u64;
            let late = line.due_places.get(order).map_or(0, |&due| (place + 1).saturating_sub(due));
            self.score.late_orders += usize::from(late > 0);
            self.score.late_places += late as u64;
            self.score.cost += self.counters.count(line, place, order);
        }
        self.place += 1;
    }

    #[inline]
    fn spray(&mut self, line: &Line, to: Color, is_after_own_roof: bool) {
        let Some(from) = self.color.replace(to).filter(|&from| from != to) else { return };
        self.score.cost += line.change_cost(from, to);
        if line.is_forbidden(from, to) {
            // With roofs, a car that is locked to a color could still bring any roof.
            let is_locked = |place: usize| {
                if line.roofs.is_empty() {
                    line.locks[place].is_some()
                } else {
                    line.is_fixed[place]
                }
            };
            let is_history = is_locked(self.place)
                && (is_after_own_roof || self.place == 0 || is_locked(self.place - 1));
            self.broken += u64::from(!is_history);
        }
    }

    /// Whether the cars so far keep every rule that must hold.
    #[inline]
    pub(crate) fn is_valid(&self, line: &Line) -> bool {
        self.broken == 0
            && line
                .rules
                .iter()
                .zip(&self.counters.violations)
                .all(|(rule, &own)| own <= rule.allowance)
    }

    /// A number for the color, and one for as much of the run as the rules can tell apart.
    #[inline]
    pub(crate) fn run_key(&self, line: &Line) -> [u32; 2] {
        let run = match (line.max_run, line.purges) {
            (Some(_), _) => 2 * self.run + usize::from(self.has_unlocked_car),
            (None, Some((cars, _))) => self.run % cars,
            (None, None) => 0,
        };
        [self.color.map_or(u32::MAX, |color| color.index() as u32), run as u32]
    }
}
