//! A plan as a linked list of segments. A segment is the part of a run that lies in one block.
//!
//! Segments know their lengths but not their positions, so a block's colors are resized and reordered
//! in a time that does not depend on its cars. Changes stay pending until they are committed.

use super::index_sets::IndexSets;
use super::tables::{Choice, FIXED, Tables};
use crate::auto::problem::NO_COLOR;

/// The segments before the first car and after the last. They have no cars and are in no block.
const ENDS_OF_LINE: [u32; 2] = [0, 1];
const NO_BLOCK: u32 = u32::MAX;
/// The most segments that a search for a gap passes in each direction.
const MAX_SCAN: usize = 32;

/// Toward the front of the line (0) or the back (1). `side ^ 1` is the other side.
pub(super) type Side = usize;

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    /// Its neighbor on each side.
    pub(super) next: [u32; 2],
    pub(super) block: u32,
    pub(super) model: u32,
    pub(super) choice: Choice,
    pub(super) cars: u32,
}

/// Where in their block some cars go.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    /// At this side of the segment that they come from.
    Beside(Side),
    /// At this edge of the block.
    Edge(Side),
    /// Where they add the least cost. Among equals, the nearest on this side wins.
    Cheapest(Side),
}

/// Takes cars from a segment, gives them a choice, and puts them back into their block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) segment: u32,
    /// The quota that the cars leave.
    pub(super) source: u32,
    pub(super) cars: u32,
    pub(super) choice: Choice,
    pub(super) target: Target,
}

pub(super) struct Segments<'a> {
    tables: &'a Tables<'a>,
    segments: Vec<Segment>,
    unused: Vec<u32>,
    /// The cost of the changeovers, with the pending steps.
    pub(super) cost: i64,
    committed_cost: i64,
    /// What each segment was before a pending step changed it, oldest first.
    journal: Vec<(u32, Segment)>,
    /// How many of the last unused segments the pending steps have taken.
    allocated: usize,
    /// Some segment of each block.
    in_block: Vec<u32>,
    /// The segments that have a choice and begin or end a run: in one set, and in one for each model.
    run_ends: IndexSets,
    run_ends_by_model: IndexSets,
}

impl std::ops::Index<u32> for Segments<'_> {
    type Output = Segment;

    #[inline]
    fn index(&self, segment: u32) -> &Segment {
        &self.segments[segment as usize]
    }
}

impl<'a> Segments<'a> {
    /// The segments of a coloring that gives each car one of its [allowed colors](Tables::allowed_colors).
    pub(super) fn new(tables: &'a Tables<'a>, colors: &[u32]) -> Self {
        let problem = tables.problem;
        let outside = |color| Segment {
            next: ENDS_OF_LINE,
            block: NO_BLOCK,
            model: FIXED,
            choice: Choice { color, quota: FIXED },
            cars: 0,
        };
        // Every segment has a car, and a step needs a new segment only if it leaves cars behind.
        let capacity = problem.cars + 2;
        let mut segments = vec![outside(NO_COLOR); capacity];
        segments[0] = outside(problem.previous);
        let mut line = Self {
            tables,
            segments,
            unused: (2..capacity as u32).rev().collect(),
            cost: 0,
            committed_cost: 0,
            journal: Vec::new(),
            allocated: 0,
            in_block: vec![0; tables.blocks.len()],
            run_ends: IndexSets::new(1, capacity),
            run_ends_by_model: IndexSets::new(problem.instance.model_count(), capacity),
        };
        for (own, block) in tables.blocks.iter().zip(0..) {
            let model = own.model.map_or(FIXED, |model| model as u32);
            for run in colors[own.cars.clone()].chunk_by(|a, b| a == b) {
                let fixed = Choice { color: run[0], quota: FIXED };
                let choice = tables.choice(model, run[0]).unwrap_or(fixed);
                let new =
                    Segment { next: ENDS_OF_LINE, block, model, choice, cars: run.len() as u32 };
                let slot = line.allocate();
                line.link(slot, new, line[ENDS_OF_LINE[1]].next[0]);
                line.commit();
            }
        }
        line
    }

    #[inline]
    pub(super) fn color(&self, segment: u32) -> u32 {
        self[segment].choice.color
    }

    /// Whether a run ends at this side of the segment. One does at each end of the line.
    #[inline]
    pub(super) fn ends_run(&self, segment: u32, side: Side) -> bool {
        let next = self[segment].next[side];
        self.color(segment) != self.color(next) || self[next].cars == 0
    }

    /// Whether the segment is the only one of its block.
    #[inline]
    pub(super) fn fills_block(&self, segment: u32) -> bool {
        self[segment].next.iter().all(|&next| self[next].block != self[segment].block)
    }

    pub(super) fn run_ends(&self) -> &[u32] {
        self.run_ends.members(0)
    }

    pub(super) fn run_ends_of(&self, model: u32) -> &[u32] {
        self.run_ends_by_model.members(model)
    }

    pub(super) fn in_block(&self, block: u32) -> u32 {
        self.in_block[block as usize]
    }

    /// The segments from `segment` on toward `side`, as far as the end of the line.
    #[inline]
    pub(super) fn walk(&self, segment: u32, side: Side) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(segment), move |&segment| Some(self[segment].next[side]))
            .take_while(|&segment| self[segment].cars > 0)
    }

    /// The segments from `segment` on toward `side` that are in its block, as far as a scan goes.
    #[inline]
    pub(super) fn walk_block(&self, segment: u32, side: Side) -> impl Iterator<Item = u32> {
        let block = self[segment].block;
        self.walk(segment, side)
            .take(MAX_SCAN)
            .take_while(move |&segment| self[segment].block == block)
    }

    /// The segments of the block that `segment` is in, in line order.
    pub(super) fn of_block(&self, segment: u32) -> impl Iterator<Item = &Segment> {
        let block = self[segment].block;
        let along = move |from, side| {
            self.walk(from, side).take_while(move |&own| self[own].block == block)
        };
        along(along(segment, 0).last().unwrap_or(segment), 1).map(|own| &self[own])
    }

    /// The color of each car.
    pub(super) fn colors(&self) -> impl Iterator<Item = u32> {
        let segments = self.walk(self[ENDS_OF_LINE[0]].next[1], 1);
        segments.flat_map(|segment| {
            std::iter::repeat_n(self.color(segment), self[segment].cars as usize)
        })
    }

    /// About the least that the steps can add to the cost, found without trying them.
    #[inline]
    pub(super) fn estimate(&self, steps: &[Step]) -> i64 {
        let are_apart =
            |a: &Step, b: &Step| self[a.segment].block.abs_diff(self[b.segment].block) > 1;
        match steps {
            [only] => self.least_added(only),
            [first, second] if are_apart(first, second) => {
                self.least_added(first) + self.least_added(second)
            }
            _ => {
                // Steps side by side can at best save every changeover around what they take away.
                let emptied = steps.iter().filter(|step| step.cars == self[step.segment].cars);
                -emptied.map(|step| self.cost_around(step.segment)).sum::<i64>()
            }
        }
    }

    /// The cost of the changeovers into and out of a segment.
    #[inline]
    fn cost_around(&self, segment: u32) -> i64 {
        let [before, after] = self[segment].next.map(|next| self.color(next));
        self.tables.cost(before, self.color(segment)) + self.tables.cost(self.color(segment), after)
    }

    /// What a step on its own adds at the best gap in its block.
    #[inline]
    fn least_added(&self, step: &Step) -> i64 {
        let (own, color) = (&self[step.segment], step.choice.color);
        let [before, after] = own.next.map(|next| self.color(next));
        let detour = |from, over, to| self.tables.detour(from, over, to);
        let (saved, mut added) = if step.cars == own.cars {
            (detour(before, own.choice.color, after), detour(before, color, after))
        } else {
            (0, detour(before, color, own.choice.color).min(detour(own.choice.color, color, after)))
        };
        if added > 0 && !matches!(step.target, Target::Beside(_)) {
            for side in [0, 1] {
                let mut segment = &self[own.next[side]];
                for _ in 0..MAX_SCAN {
                    if segment.block != own.block || added <= 0 {
                        break;
                    }
                    let (near, far) = (segment.choice.color, self.color(segment.next[side]));
                    let (from, to) = if side == 0 { (far, near) } else { (near, far) };
                    added = added.min(detour(from, color, to));
                    segment = &self[segment.next[side]];
                }
            }
        }
        added - saved
    }

    /// Tries a step. Other segments keep their indices and cars, so more steps can follow.
    #[inline]
    pub(super) fn apply(&mut self, Step { segment, cars, choice, target, .. }: Step) {
        let old = self[segment];
        let is_whole = cars == old.cars;
        if is_whole {
            self.unlink(segment);
        } else {
            self.edit(segment).cars -= cars;
        }
        // A gap between two segments is named by the one in front.
        let gaps = [old.next[0], if is_whole { old.next[0] } else { segment }];
        let gap = match target {
            Target::Beside(side) => gaps[side],
            Target::Edge(side) => self.gaps(gaps[side], old.block, side).last().unwrap_or(segment),
            Target::Cheapest(side) => {
                self.cheapest_gap(gaps, Segment { choice, cars, ..old }, side)
            }
        };
        let slot = if is_whole { segment } else { self.allocate() };
        self.link(slot, Segment { choice, cars, ..old }, gap);
    }

    /// The gaps from `gap` on toward `side` that lie in the block or at its edge, as far as a scan goes.
    #[inline]
    fn gaps(&self, gap: u32, block: u32, side: Side) -> impl Iterator<Item = u32> {
        let further = move |&gap: &u32| {
            let passed = if side == 0 { gap } else { self[gap].next[1] };
            (self[passed].block == block).then(|| self[gap].next[side])
        };
        std::iter::successors(Some(gap), further).take(MAX_SCAN)
    }

    #[inline]
    fn cheapest_gap(&self, from: [u32; 2], new: Segment, first_side: Side) -> u32 {
        let (color, mut best) = (new.choice.color, (i64::MAX, from[first_side]));
        for side in [first_side, first_side ^ 1] {
            for gap in self.gaps(from[side], new.block, side) {
                let added = self.cost_between(gap, color);
                if added < best.0 && self.has_room(gap, color, new.cars) {
                    if added <= 0 {
                        return gap;
                    }
                    best = (added, gap);
                }
            }
        }
        best.1
    }

    /// The cost that the color adds in a gap.
    #[inline]
    fn cost_between(&self, gap: u32, color: u32) -> i64 {
        self.tables.detour(self.color(gap), color, self.color(self[gap].next[1]))
    }

    /// Whether the run through a gap would be short enough with more cars of the color in that gap.
    #[inline]
    fn has_room(&self, gap: u32, color: u32, cars: u32) -> bool {
        let Some(limit) = self.tables.problem.max_run else { return true };
        let along = |from: u32, side: Side| -> u32 {
            let run = self.walk(from, side).take_while(|&segment| self.color(segment) == color);
            run.map(|segment| self[segment].cars).sum()
        };
        (along(gap, 0) + cars + along(self[gap].next[1], 1)) as usize <= limit
    }

    /// Whether the pending steps leave no run too long.
    pub(super) fn keeps_max_run(&self) -> bool {
        self.tables.problem.max_run.is_none()
            || self.journal.iter().all(|&(segment, _)| {
                self[segment].cars == 0 || self.has_room(segment, self.color(segment), 0)
            })
    }

    /// Takes back the pending steps.
    #[inline]
    pub(super) fn undo(&mut self) {
        while let Some((segment, old)) = self.journal.pop() {
            self.segments[segment as usize] = old;
        }
        (self.cost, self.allocated) = (self.committed_cost, 0);
    }

    /// Keeps the pending steps, and joins neighbors of one block and color into one segment.
    pub(super) fn commit(&mut self) {
        self.unused.truncate(self.unused.len() - self.allocated);
        for entry in 0..self.journal.len() {
            let segment = self.journal[entry].0;
            while self[segment].cars > 0 {
                let (own, next) = (self[segment], self[segment].next[1]);
                if (own.block, own.choice) != (self[next].block, self[next].choice) {
                    break;
                }
                self.segments[segment as usize].cars += self[next].cars;
                self.unlink(next);
                self.edit(next).cars = 0;
                self.unused.push(next);
            }
        }
        while let Some((index, _)) = self.journal.pop() {
            let segment = self[index];
            if segment.cars > 0 {
                self.in_block[segment.block as usize] = index;
            }
            let is_end = segment.cars > 0
                && segment.model != FIXED
                && (self.ends_run(index, 0) || self.ends_run(index, 1));
            self.run_ends.put(index, is_end.then_some(0));
            self.run_ends_by_model.put(index, is_end.then_some(segment.model));
        }
        (self.committed_cost, self.allocated) = (self.cost, 0);
    }

    #[inline]
    fn edit(&mut self, segment: u32) -> &mut Segment {
        self.journal.push((segment, self[segment]));
        &mut self.segments[segment as usize]
    }

    #[inline]
    fn allocate(&mut self) -> u32 {
        self.allocated += 1;
        self.unused[self.unused.len() - self.allocated]
    }

    #[inline]
    fn link(&mut self, slot: u32, new: Segment, gap: u32) {
        self.cost += self.cost_between(gap, new.choice.color);
        let after = self[gap].next[1];
        *self.edit(slot) = Segment { next: [gap, after], ..new };
        self.edit(gap).next[1] = slot;
        self.edit(after).next[0] = slot;
    }

    #[inline]
    fn unlink(&mut self, segment: u32) {
        let [before, after] = self[segment].next;
        self.edit(before).next[1] = after;
        self.edit(after).next[0] = before;
        self.cost -= self.cost_between(before, self.color(segment));
    }
}
