//! A valid plan with its orders in their places, and the exchange of two of them.

use std::ops::Range;

use paintshop_model::Plan;
use search_core::internal::Jagged;

use crate::auto::problem::Problem;

/// The work of measuring the runs around a place, in nodes of a sweep.
const WORK_PER_RUN_SCAN: u64 = 12;

/// What a plan is judged by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// In units, and counted from that of the first plan.
    pub(super) cost: i64,
    pub(super) moved: i64,
    pub(super) distance: i64,
}

pub(super) struct Assignment<'a> {
    pub(super) problem: &'a Problem<'a>,
    /// The color of each order, which is known by the place that it had.
    pub(super) given: Vec<u32>,
    pub(super) windows: Vec<Range<u32>>,
    /// The orders of each quota, in line order.
    pub(super) orders: Jagged<u32>,
    /// The color and the order in each place, and the place of each order.
    pub(super) colors: Vec<u32>,
    pub(super) order_at: Vec<u32>,
    pub(super) place_of: Vec<u32>,
    pub(super) score: Score,
    /// The work done so far, in nodes of a sweep.
    pub(super) work: u64,
    /// The exchanges since the last commit, and the score then.
    log: Vec<(usize, usize)>,
    committed: Score,
}

impl<'a> Assignment<'a> {
    /// None if the day has no orders in place.
    pub(super) fn new(problem: &'a Problem<'a>, start: &Plan) -> Option<Self> {
        let (instance, cars) = (problem.instance, 0..problem.cars);
        let (given, moves) = (instance.given_colors()?, start.moves()?);
        let quota = |car: usize| instance.quota(instance.sequence()[car], given[car]);
        let quotas: Vec<usize> = cars.clone().filter_map(quota).collect();
        let given: Vec<u32> = given.iter().map(|color| color.index() as u32).collect();
        let mut place_of = vec![0; problem.cars];
        moves.sources().iter().zip(0..).for_each(|(&order, place)| place_of[order] = place);
        // Where a place does not allow every color, whichever order is there stays.
        let window = |order: usize| match (place_of[order], problem.order_windows) {
            (place, _) if problem.is_restricted(place as usize) => place..place + 1,
            (_, Some(windows)) => windows[order].start as u32..windows[order].end as u32,
            (_, None) => 0..problem.cars as u32,
        };
        let score =
            Score { cost: 0, moved: moves.moved() as i64, distance: moves.distance() as i64 };
        Some(Self {
            problem,
            windows: cars.map(window).collect(),
            orders: Jagged::from_pairs(problem.demand.len(), quotas.iter().copied().zip(0..)),
            colors: moves.sources().iter().map(|&order| given[order]).collect(),
            order_at: moves.sources().iter().map(|&order| order as u32).collect(),
            given,
            place_of,
            score,
            work: 0,
            log: Vec::new(),
            committed: score,
        })
    }

    /// Whether the orders in two places may trade them.
    #[inline]
    pub(super) fn may_exchange(&self, a: usize, b: usize) -> bool {
        let fits = |from: usize, to: usize| {
            self.windows[self.order_at[from] as usize].contains(&(to as u32))
        };
        fits(a, b) && fits(b, a)
    }

    fn put(&mut self, place: usize, order: u32) {
        let (color, old) = (self.given[order as usize], self.order_at[place]);
        if color != self.colors[place] {
            self.score.cost += self.problem.added_cost(&self.colors, place, color);
            self.work += if self.problem.has_rule_on_runs() { WORK_PER_RUN_SCAN } else { 0 };
        }
        let [new, old] = [order, old].map(|order| i64::from(order.abs_diff(place as u32)));
        self.score.moved += new.min(1) - old.min(1);
        self.score.distance += new - old;
        self.assign(place, order);
    }

    fn assign(&mut self, place: usize, order: u32) {
        (self.colors[place], self.order_at[place]) = (self.given[order as usize], order);
        self.place_of[order as usize] = place as u32;
    }

    #[inline]
    pub(super) fn exchange(&mut self, a: usize, b: usize) {
        let (first, second) = (self.order_at[a], self.order_at[b]);
        self.put(a, second);
        self.put(b, first);
        self.log.push((a, b));
    }

    /// Brings a place's own order back, if it has that order's color again and the windows allow.
    pub(super) fn restore_order(&mut self, place: usize) {
        let away = self.place_of[place] as usize;
        if away != place
            && self.colors[place] == self.given[place]
            && self.may_exchange(place, away)
        {
            self.exchange(place, away);
        }
    }

    /// The score less that of the last commit.
    pub(super) fn change(&self) -> Score {
        let (now, then) = (self.score, self.committed);
        Score {
            cost: now.cost - then.cost,
            moved: now.moved - then.moved,
            distance: now.distance - then.distance,
        }
    }

    pub(super) fn commit(&mut self) {
        self.log.clear();
        self.committed = self.score;
    }

    pub(super) fn undo(&mut self) {
        while let Some((a, b)) = self.log.pop() {
            let (first, second) = (self.order_at[a], self.order_at[b]);
            self.assign(a, second);
            self.assign(b, first);
        }
        self.score = self.committed;
    }
}
