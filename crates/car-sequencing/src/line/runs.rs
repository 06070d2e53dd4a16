//! The colors along the line, and their runs.

use std::ops::Range;

use super::moves::{Move, Piece};
use crate::Problem;

/// Where there is no car; a change from or to it costs nothing.
const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Runs {
    limit: usize,
    /// Yesterday's last color, today's colors, and none. So cut `t` lies between `t` and `t + 1`.
    colors: Vec<u32>,
    /// For each cut, today's cars in a row of one color that end there, and that start there.
    lengths: Vec<[u32; 2]>,
}

impl Runs {
    pub(super) fn new(problem: &Problem, order: &[usize]) -> Self {
        let first = problem.last_color().map_or(NONE, |color| color as u32);
        let today = order.iter().map(|&car| problem.cars()[car].color as u32);
        let colors = [first].into_iter().chain(today).chain([NONE]).collect();
        let mut runs =
            Self { limit: problem.batch_limit, colors, lengths: vec![[0; 2]; order.len() + 1] };
        runs.refresh(0..order.len());
        runs
    }

    /// The cars of one color that end at a cut.
    pub(crate) fn before(&self, cut: usize) -> usize {
        self.lengths[cut][0] as usize
    }

    /// The cars of one color that start at a cut.
    pub(crate) fn after(&self, cut: usize) -> usize {
        self.lengths[cut][1] as usize
    }

    pub(super) fn changes(&self) -> i64 {
        self.colors.windows(2).map(|pair| change(pair[0], pair[1])).sum()
    }

    #[inline(always)]
    fn ends(&self, piece: Piece) -> (u32, u32) {
        piece.along(self.colors[piece.start + 1], self.colors[piece.end])
    }

    /// How many paint changes a move adds.
    #[inline(always)]
    pub(super) fn added(&self, step: &Move) -> i64 {
        let at_joints = |pieces: [Piece; 3]| {
            let (mut last, mut changes) = (self.colors[step.cuts[0]], 0);
            for piece in pieces {
                if piece.len() > 0 {
                    let (head, tail) = self.ends(piece);
                    (changes, last) = (changes + change(last, head), tail);
                }
            }
            changes + change(last, self.colors[step.cuts[3] + 1])
        };
        at_joints(step.after()) - at_joints(step.before())
    }

    /// Whether a move keeps the batch limit.
    #[inline]
    pub(super) fn allows(&self, step: &Move) -> bool {
        let [start, .., end] = step.cuts;
        let (mut last, mut run) = (self.colors[start], self.before(start));
        for piece in step.after().into_iter().filter(|piece| piece.len() > 0) {
            let (head, tail) = self.ends(piece);
            let (leading, trailing) = piece.along(self.after(piece.start), self.before(piece.end));
            let joined = leading.min(piece.len()) + if head == last { run } else { 0 };
            if joined > self.limit {
                return false;
            }
            (last, run) = (tail, if leading >= piece.len() { joined } else { trailing });
        }
        last != self.colors[end + 1] || run + self.after(end) <= self.limit
    }

    pub(super) fn apply(&mut self, step: &Move) {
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

#[inline(always)]
fn change(from: u32, to: u32) -> i64 {
    i64::from((from != to) & (from != NONE) & (to != NONE))
}
