//! Bound propagation, and a depth-first search on top of it.
//!
//! In a row Σ a·x ≤ b, a variable can add at most b less the least that the others add (Savelsbergh 1994,
//! doi:10.1287/ijoc.6.4.445). A bound that tightens sends its other rows to be looked at again. Each row
//! is widened by its tolerance and by the most that its sum can be rounded, so no valid value is lost.

use std::collections::VecDeque;

use search_core::internal::Jagged;

use super::{Interval, Program, product_range, scaled};

/// A larger part would swallow the small ones in a sum, so it counts as infinite.
const HUGE: f64 = 2e15;
/// Whole numbers add up exactly below this.
const EXACT: f64 = (1u64 << 53) as f64;
/// The bound of a continuous column moves only by more than this share of its size, plus that of 1.
const LEAST_GAIN: f64 = 1e-6;
/// Rows can tighten each other by 1 at a time. So one call reads each term at most about this often, on
/// top of [`BASE_WORK`] terms.
const PASSES: u64 = 20;
const BASE_WORK: u64 = 50_000;

/// The bounds of a program's columns, which can be tightened and restored.
pub struct Propagator<'p> {
    program: &'p Program,
    rows_of: Jagged<u32>,
    is_whole: Vec<bool>,
    bounds: Vec<Interval>,
    /// Each change of a column's bounds, with what they were before.
    trail: Vec<(usize, Interval)>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The terms that have been read.
    pub work: u64,
}

/// How a depth-first search has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dive {
    /// The bounds are those of an accepted point.
    Found,
    /// No point is valid and accepted.
    Exhausted,
    /// It was told to stop.
    Stopped,
}

/// The least or the greatest sum of a row.
#[derive(Clone, Copy, Default)]
struct Activity {
    finite: f64,
    infinite_parts: u32,
}

impl Activity {
    #[inline]
    fn add(&mut self, part: f64) {
        if part.abs() > HUGE { self.infinite_parts += 1 } else { self.finite += part }
    }

    /// The sum of the other parts, if that is finite.
    #[inline]
    fn without(self, part: f64) -> Option<f64> {
        match (self.infinite_parts, part.abs() > HUGE) {
            (0, _) => Some(self.finite - part),
            (1, true) => Some(self.finite),
            _ => None,
        }
    }
}

impl<'p> Propagator<'p> {
    /// The program's own bounds, with every row still to be looked at. A spin counts as any
    /// whole number from −1 to 1.
    pub fn new(program: &'p Program) -> Self {
        let rows = program.rows.iter().zip(0..);
        let entries = rows.flat_map(|(row, id)| row.sum.columns().map(move |column| (column, id)));
        Self {
            program,
            rows_of: Jagged::from_pairs(program.columns.len(), entries),
            is_whole: program.rows.iter().map(|row| program.is_whole(row)).collect(),
            bounds: program.columns.iter().map(|column| column.bounds).collect(),
            trail: Vec::new(),
            queue: (0..program.rows.len() as u32).collect(),
            is_queued: vec![true; program.rows.len()],
            work: 0,
        }
    }

    /// The bounds of each column.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// A moment to [`restore`](Self::restore).
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back every change since a mark.
    pub fn restore(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(column, before)| self.bounds[column] = before);
        self.clear_queue();
    }

    /// Narrows a column to its part within `range`. Returns false if there is none.
    #[must_use]
    pub fn restrict(&mut self, column: usize, range: Interval) -> bool {
        let before = self.bounds[column];
        let after = [before[0].max(range[0]), before[1].min(range[1])];
        if after[0] <= after[1] && after != before {
            self.trail.push((column, before));
            self.bounds[column] = after;
            for &row in &self.rows_of[column] {
                if !std::mem::replace(&mut self.is_queued[row as usize], true) {
                    self.queue.push_back(row);
                }
            }
        }
        after[0] <= after[1]
    }

    /// Tightens the bounds by the rows. Returns false if some row cannot hold.
    #[must_use]
    pub fn propagate(&mut self) -> bool {
        let limit = self.work + BASE_WORK + PASSES * self.rows_of.items().len() as u64;
        let mut can_hold = true;
        while can_hold
            && self.work < limit
            && let Some(row) = self.queue.pop_front()
        {
            self.is_queued[row as usize] = false;
            can_hold = self.tighten_by(row as usize);
        }
        self.clear_queue();
        can_hold
    }

    fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|row| self.is_queued[row as usize] = false);
    }

    fn tighten_by(&mut self, id: usize) -> bool {
        let row = &self.program.rows[id];
        self.work += 2 + row.sum.size() as u64;
        let [mut least, mut most] = [Activity::default(); 2];
        let mut size = 0.0;
        let mut widest = 0.0;
        let mut add = |[low, high]: Interval| {
            least.add(low);
            most.add(high);
            size += [low, high]
                .map(|part| if part.abs() > HUGE { 0.0 } else { part.abs() })
                .iter()
                .sum::<f64>();
            widest = if high - low > widest { high - low } else { widest };
        };
        row.sum.terms.iter().for_each(|&(column, value)| add(scaled(self.bounds[column], value)));
        for &(a, b, value) in &row.sum.products {
            add(scaled(product_range(a, b, |column| self.bounds[column]), value));
        }
        let limits = [0, 1].map(|side| match row.limits[side] {
            limit if limit.abs() > HUGE => [f64::NEG_INFINITY, f64::INFINITY][side],
            limit => limit,
        });
        size +=
            limits.iter().filter(|limit| limit.is_finite()).map(|limit| limit.abs()).sum::<f64>();
        let is_exact = self.is_whole[id] && size < EXACT;
        let rounding =
            if is_exact { 0.0 } else { (4 + row.sum.size()) as f64 * f64::EPSILON * size };
        let margin = row.tolerance() + rounding;
        let [lower, upper] = [limits[0] - margin, limits[1] + margin];

        // How much the sum may rise above its least, and fall below its greatest.
        let above = least.without(0.0).map_or(f64::INFINITY, |least| upper - least);
        let below = most.without(0.0).map_or(f64::INFINITY, |most| most - lower);
        if above < 0.0 || below < 0.0 {
            return false;
        } else if least.infinite_parts + most.infinite_parts == 0 && above.min(below) >= widest {
            return true;
        }
        self.work += row.sum.terms.len() as u64;
        for &(column, value) in &row.sum.terms {
            let before = self.bounds[column];
            if before[0] == before[1] {
                continue;
            }
            let [low, high] = scaled(before, value);
            let from = most.without(high).map_or(f64::NEG_INFINITY, |others| lower - others);
            let to = least.without(low).map_or(f64::INFINITY, |others| upper - others);
            if from <= low && to >= high {
                continue;
            }
            let [from, to] =
                if value > 0.0 { [from, to] } else { [to, from] }.map(|end| end / value);
            let range = if self.program.columns[column].is_discrete() {
                [from.ceil() + 0.0, to.floor()]
            } else {
                let gains = |gain: f64, end: f64| gain > LEAST_GAIN * (1.0 + end.abs());
                let from = if gains(from - before[0], from) { from } else { before[0] };
                [from, if gains(before[1] - to, to) { to } else { before[1] }]
            };
            if !self.restrict(column, range) {
                return false;
            }
        }
        true
    }

    /// Fixes the columns in the given `order`, and backtracks where a row cannot hold. Each column first
    /// gets the value of its range that is nearest to the one beside it, which must be a whole number.
    ///
    /// `accepts` judges the bounds once all are fixed. `must_stop` is told the work so far.
    pub fn dive(
        &mut self,
        order: &[(usize, f64)],
        mut accepts: impl FnMut(&[Interval]) -> bool,
        mut must_stop: impl FnMut(u64) -> bool,
    ) -> Dive {
        // The ranges that are left to try, each with its mark and its place in the order.
        let mut others: Vec<(usize, usize, Interval)> = Vec::new();
        let mut place = 0;
        let mut can_hold = self.propagate();
        loop {
            if can_hold {
                let is_fixed = |column: usize| self.bounds[column][0] == self.bounds[column][1];
                let fixed = order[place..].iter().take_while(|own| is_fixed(own.0)).count();
                place += fixed;
                self.work += 8 + fixed as u64;
                if let Some(&(column, wanted)) = order.get(place) {
                    let [least, most] = self.bounds[column];
                    let value = wanted.clamp(least, most);
                    let sides = [[least, value - 1.0], [value + 1.0, most]];
                    let sides = sides.into_iter().filter(|side| side[0] <= side[1]);
                    others.extend(sides.map(|side| (self.trail.len(), place, side)));
                    others.push((self.mark(), place, [value; 2]));
                } else if accepts(&self.bounds) {
                    return Dive::Found;
                } else {
                    self.work += self.rows_of.items().len() as u64;
                }
            }
            let Some((mark, at, range)) = others.pop() else { return Dive::Exhausted };
            if must_stop(self.work) {
                return Dive::Stopped;
            }
            self.restore(mark);
            place = at;
            can_hold = self.restrict(order[at].0, range) && self.propagate();
        }
    }
}
