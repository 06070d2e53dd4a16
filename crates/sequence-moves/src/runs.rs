//! The colors along the line, and their runs.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::moves::{Move, Segment};

/// Where there is no car; a change from or to it costs nothing.
const NONE: u32 = u32::MAX;

/// The color at each position, and the length of the run on both sides of each cut.
#[derive(Clone)]
pub struct Runs {
    limit: usize,
    /// Yesterday's last color, today's colors, and none. So cut `t` lies between `t` and `t + 1`.
    colors: Vec<u32>,
    /// For each cut, today's cars in a row of one color that end there, and that start there.
    lengths: Vec<[u32; 2]>,
}

impl Runs {
    /// The runs of these `colors` after a `previous` one, of which [`allows`](Self::allows) keeps each within `limit`.
    pub fn new(previous: Option<u32>, colors: impl Iterator<Item = u32>, limit: usize) -> Self {
        let colors =
            Vec::from_iter([previous.unwrap_or(NONE)].into_iter().chain(colors).chain([NONE]));
        let cars = colors.len() - 2;
        let mut runs = Self { limit, colors, lengths: vec![[0; 2]; cars + 1] };
        runs.refresh(0..cars);
        runs
    }

    /// The cars of one color that end at a cut.
    #[inline]
    pub fn before(&self, cut: usize) -> usize {
        self.lengths[cut][0] as usize
    }

    /// The cars of one color that start at a cut.
    #[inline]
    pub fn after(&self, cut: usize) -> usize {
        self.lengths[cut][1] as usize
    }

    /// How often the color changes.
    pub fn changes(&self) -> i64 {
        let is_change = |pair: &&[u32]| pair[0] != pair[1] && !pair.contains(&NONE);
        self.colors.windows(2).filter(is_change).count() as i64
    }

    #[inline(always)]
    fn ends(&self, segment: Segment) -> (u32, u32) {
        segment.oriented(self.colors[segment.start + 1], self.colors[segment.end])
    }

    /// How many paint changes a move adds.
    #[inline(always)]
    pub fn added(&self, step: &Move) -> i64 {
        // The colors on both sides of each cut. An end of the line counts as a change here, which it
        // then does before the move and after it.
        let pair =
            |cut: usize| <[u32; 2]>::try_from(&self.colors[cut..cut + 2]).unwrap_or_default();
        let [a, b, c, d] = step.cuts;
        let sides = [pair(a), pair(b), pair(c), pair(d)];
        // Walk the segments in their new order. Each adds the change at its new start, and takes away
        // the change at its old end.
        let mut last = sides[0][0];
        let mut added = -i64::from(sides[0][0] != sides[0][1]);
        for (segment, at) in step.after().into_iter().zip([2, 1, 0]) {
            let [_, first] = sides[at];
            let [end, next] = sides[at + 1];
            let (head, tail) = segment.oriented(first, end);
            let is_there = !segment.is_empty();
            added += i64::from(is_there & (last != head)) - i64::from(is_there & (end != next));
            last = select_unpredictable(is_there, tail, last);
        }
        added + i64::from(last != sides[3][1])
    }

    /// What a move adds to the sum of the logarithms of the runs' lengths. Of two ways to cut the same cars
    /// into as many runs, the one with the more equal runs has the higher sum.
    pub fn added_evenness(&self, step: &Move) -> f32 {
        let before = self.product(step, step.before());
        let after = self.product(step, step.after());
        if before == after { 0.0 } else { (after / before).ln() as f32 }
    }

    /// The product of the lengths of the runs at a move's cuts, with these segments between the outer ones.
    fn product(&self, step: &Move, segments: [Segment; 3]) -> f64 {
        let mut product = 1.0;
        self.each_run_at_cuts(step, segments, |_, cars| product *= cars.max(1) as f64);
        product
    }

    /// What a move adds to the sum of `value(color, cars)` over all runs.
    #[inline]
    pub fn added_over_runs(&self, step: &Move, value: impl Fn(u32, usize) -> i64) -> i64 {
        let sum = |segments| {
            let mut sum = 0;
            let add = |color, cars| sum += if cars > 0 { value(color, cars) } else { 0 };
            self.each_run_at_cuts(step, segments, add);
            sum
        };
        sum(step.after()) - sum(step.before())
    }

    /// Calls `visit` with the color and the length of each run that touches a cut of a move, with these
    /// segments between the outer ones. At an end of the line, a run can have no cars.
    #[inline(always)]
    fn each_run_at_cuts(
        &self,
        step: &Move,
        segments: [Segment; 3],
        mut visit: impl FnMut(u32, usize),
    ) {
        let [start, .., end] = step.cuts;
        let mut last = self.colors[start];
        let mut run = self.before(start);
        let mut go_on = |color: u32, cars: usize, starts_run: bool| {
            if starts_run || color != last {
                visit(last, run);
                run = 0;
            }
            (last, run) = (color, run + cars);
        };
        for segment in segments.into_iter().filter(|segment| !segment.is_empty()) {
            let (head, tail) = self.ends(segment);
            let (leading, trailing) =
                segment.oriented(self.after(segment.start), self.before(segment.end));
            go_on(head, leading.min(segment.len()), false);
            if leading < segment.len() {
                go_on(tail, trailing, true);
            }
        }
        go_on(self.colors[end + 1], self.after(end), false);
        visit(last, run);
    }

    /// Whether a move keeps the batch limit.
    #[inline]
    pub fn allows(&self, step: &Move) -> bool {
        let [start, .., end] = step.cuts;
        // Only a run across a cut can grow, so follow the run at the end of each segment into the next.
        let mut last = self.colors[start];
        let mut run = self.before(start);
        for segment in step.after().into_iter().filter(|segment| !segment.is_empty()) {
            let (head, tail) = self.ends(segment);
            let (leading, trailing) =
                segment.oriented(self.after(segment.start), self.before(segment.end));
            let joined = leading.min(segment.len()) + if head == last { run } else { 0 };
            if joined > self.limit {
                return false;
            }
            (last, run) = (tail, if leading >= segment.len() { joined } else { trailing });
        }
        last != self.colors[end + 1] || run + self.after(end) <= self.limit
    }

    /// Makes a move.
    pub fn apply(&mut self, step: &Move) {
        step.apply(&mut self.colors[1..]);
        step.changed().into_iter().for_each(|places| self.refresh(places));
    }

    /// Recounts at these positions, and on both sides of them until nothing differs.
    fn refresh(&mut self, places: Range<usize>) {
        let Self { colors, lengths, .. } = self;
        let mut run = lengths[places.start][0];
        for place in places.start..lengths.len() - 1 {
            run = 1 + run * u32::from(colors[place + 1] == colors[place]);
            if std::mem::replace(&mut lengths[place + 1][0], run) == run && place >= places.end {
                break;
            }
        }
        let mut run = lengths[places.end][1];
        for place in (0..places.end).rev() {
            run = 1 + run * u32::from(colors[place + 1] == colors[place + 2]);
            if std::mem::replace(&mut lengths[place][1], run) == run && place < places.start {
                break;
            }
        }
    }
}
