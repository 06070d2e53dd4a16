//! One ratio of any kind, evaluated by counting the windows across a move's cuts.

use sequence_moves::{Move, Segment};

use crate::Problem;
use crate::exact::Spacing;

#[derive(Clone)]
pub(crate) struct Windows {
    most: i32,
    /// P − 1.
    pub(super) reach: usize,
    /// 1 for each car with the option: yesterday's within reach, today's, and as many blanks.
    cars: Vec<u8>,
    pub(crate) violations: i64,
    /// The fewest that there can be.
    pub(crate) least: i64,
    /// The cars around the cuts of the move being evaluated.
    joined: Vec<u8>,
    /// What the last move evaluated would add.
    pending: i64,
}

impl Windows {
    pub(crate) fn new(problem: &Problem, ratio: &Spacing, order: &[usize]) -> Self {
        let today = order.iter().map(|&car| ratio.is_in(problem.cars[car].options));
        let reach = ratio.history.len();
        let all =
            ratio.history.iter().copied().chain(today).chain(std::iter::repeat_n(false, reach));
        Self {
            most: ratio.most as i32,
            reach,
            cars: all.map(u8::from).collect(),
            violations: ratio.violations(problem, order),
            least: ratio.least(),
            joined: Vec::with_capacity(8 * reach),
            pending: 0,
        }
    }

    /// The most violations that a move could take away.
    #[inline(always)]
    pub(super) fn max_gain(&self) -> i64 {
        self.violations - self.least
    }

    pub(crate) fn has(&self, place: usize) -> bool {
        self.cars[self.reach + place] == 1
    }

    /// How many violations a move adds.
    pub(crate) fn added(&mut self, step: &Move) -> i64 {
        let [a, b, c, d] = step.cuts;
        let today = &self.cars[self.reach..];
        self.pending = if b - a == 1 && d - c == 1 && today[a] == today[c] {
            0
        } else {
            let before =
                if self.violations == 0 { 0 } else { self.violations_at_cuts(step, step.before()) };
            self.violations_at_cuts(step, step.after()) - before
        };
        self.pending
    }

    /// The violations of the windows across a cut. One across two cuts counts once.
    fn violations_at_cuts(&mut self, step: &Move, segments: [Segment; 3]) -> i64 {
        let Self { most, reach, .. } = *self;
        let cars = &self.cars;
        let joined = &mut self.joined;
        let mut sum = 0;
        // Slides a window over some cars, and adds up its violations.
        let mut count = |joined: &[u8]| {
            let mut in_window: i32 = joined[..reach].iter().map(|&has| i32::from(has)).sum();
            for (&entering, &leaving) in joined[reach..].iter().zip(joined) {
                in_window += i32::from(entering);
                sum += (in_window - most).max(0);
                in_window -= i32::from(leaving);
            }
        };
        let append = |joined: &mut Vec<u8>, segment: Segment, start: usize, length: usize| {
            if segment.is_reversed {
                joined.extend(cars[reach + segment.end - start - length..][..length].iter().rev());
            } else {
                joined.extend_from_slice(&cars[reach + segment.start + start..][..length]);
            }
        };
        // Join the P − 1 cars on each side of each cut. No window spans a long segment, so there the
        // cars so far are counted, and joining starts again from the segment's end.
        joined.clear();
        joined.extend_from_slice(&cars[step.cuts[0]..][..reach]);
        for segment in segments {
            append(joined, segment, 0, segment.len().min(reach));
            if segment.len() > reach {
                count(joined);
                joined.clear();
                append(joined, segment, segment.len() - reach, reach);
            }
        }
        joined.extend_from_slice(&cars[reach + step.cuts[3]..][..reach]);
        count(joined);
        sum.into()
    }

    /// Makes the move that was evaluated last.
    pub(crate) fn apply(&mut self, step: &Move) {
        step.apply(&mut self.cars[self.reach..]);
        self.violations += self.pending;
    }
}
