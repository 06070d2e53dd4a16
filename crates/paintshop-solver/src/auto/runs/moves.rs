//! The moves of the search on runs. Each proposes a few steps, on segments that all differ.

use super::demand::Demand;
use super::segments::{Segments, Side, Step, Target};
use super::tables::{Choice, FIXED, Tables};

/// A run of more segments than this is too unlikely to move as a whole.
const MAX_RUN_SEGMENTS: usize = 24;

#[derive(Clone, Copy, Debug, strum::VariantArray)]
pub(super) enum Move {
    /// A run grows into its neighbor.
    Extend,
    /// The end of a run takes some other color.
    RecolorEnd,
    /// Cars go from a quota with a surplus to one with a lack.
    Repair,
    /// Two segments of one model trade cars, usually so many that one of them vanishes.
    ExchangeSegments,
    /// A segment goes to the edge of its block, and its color in the next block comes to meet it.
    Reorder,
    /// Cars keep their color and go elsewhere in their block.
    Relocate,
    /// A whole run takes another color.
    RecolorRun,
    /// Any two runs trade their colors.
    ExchangeRuns,
    /// Two runs that end in the same model trade their colors.
    ExchangeRunsOfModel,
    /// Two neighboring runs change places and keep their lengths.
    SwapRuns,
}

/// The random bits of one proposal. Each decision uses up as many as it needs.
pub(super) struct RandomBits(pub(super) u64);

impl RandomBits {
    #[inline]
    pub(super) fn below(&mut self, bound: usize) -> usize {
        let product = u128::from(self.0) * bound as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    #[inline]
    pub(super) fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }
}

/// Writes the steps of one move. Its methods return none where the move does not fit.
pub(super) struct Proposer<'a> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) segments: &'a Segments<'a>,
    pub(super) demand: &'a Demand<'a>,
    pub(super) bits: RandomBits,
    pub(super) steps: &'a mut Vec<Step>,
}

impl Proposer<'_> {
    #[inline]
    pub(super) fn propose(&mut self, kind: Move) -> Option<()> {
        let segments = self.segments;
        let segment = self.bits.pick(segments.run_ends())?;
        let side = self.open_side(segment);
        let (model, neighbor) = (segments[segment].model, segments[segment].next[side]);
        match kind {
            Move::Extend => self.extend(segment, side, segments.color(neighbor)),
            Move::RecolorEnd => {
                let color = self.other_color(segment)?;
                self.extend(segment, side, color)
            }
            Move::Repair => self.repair(side),
            Move::ExchangeSegments => self.exchange_segments(segment, side),
            Move::Reorder | Move::Relocate if segments.fills_block(segment) => None,
            Move::Reorder => self.reorder(segment),
            Move::Relocate => {
                let cars = 1 + self.bits.below(segments[segment].cars as usize) as u32;
                let edge = Target::Edge(self.bits.below(2));
                self.step(segment, cars, segments[segment].choice, edge)
            }
            Move::RecolorRun => {
                let is_joining = self.bits.below(2) == 0;
                let color =
                    if is_joining { segments.color(neighbor) } else { self.other_color(segment)? };
                self.recolor_run(segment, side ^ 1, color)
            }
            Move::ExchangeRuns => {
                let other = self.bits.pick(segments.run_ends())?;
                self.exchange_runs(segment, side, other)
            }
            Move::ExchangeRunsOfModel => {
                let other = self.bits.pick(segments.run_ends_of(model))?;
                self.exchange_runs(segment, side, other)
            }
            Move::SwapRuns => self.swap_runs(segment, side),
        }
    }

    /// Gives `color` to the cars at one side of a segment, and perhaps to the segments behind it.
    fn extend(&mut self, segment: u32, side: Side, color: u32) -> Option<()> {
        let segments = self.segments;
        for segment in segments.walk(segment, side ^ 1).take(MAX_RUN_SEGMENTS) {
            let Some(choice) = self.tables.choice(segments[segment].model, color) else { break };
            if segments.color(segment) == color {
                break;
            }
            let cars = self.amount(segment, choice);
            self.step(segment, cars, choice, Target::Beside(side));
            if cars < segments[segment].cars || self.bits.below(2) == 0 {
                break;
            }
        }
        (!self.steps.is_empty()).then_some(())
    }

    fn repair(&mut self, side: Side) -> Option<()> {
        let (segments, demand) = (self.segments, self.demand);
        let quota = self.bits.pick(demand.unmet())?;
        let model = demand.model(quota);
        let choices = &self.tables.choices_of[model as usize];
        let (front, back) = choices.split_at(self.bits.below(choices.len()));
        let first = |is_fit: &dyn Fn(u32) -> bool| {
            back.iter().chain(front).find(|choice| is_fit(choice.quota)).copied()
        };
        // The cars may come from a quota that is met, which passes the lack on to it.
        let mut segment = self.segment_of(model)?;
        let choice = if demand.surplus(quota) < 0 {
            first(&|other| other == quota)?
        } else {
            let ends = segments.run_ends_of(model);
            let (front, back) = ends.split_at(self.bits.below(ends.len()));
            let mut near = std::iter::once(&segment).chain(back).chain(front).take(16);
            segment = *near.find(|&&segment| segments[segment].choice.quota == quota)?;
            first(&|other| demand.surplus(other) < 0)?
        };
        let cars = self.amount(segment, choice);
        self.step(segment, cars, choice, Target::Cheapest(side))
    }

    fn exchange_segments(&mut self, segment: u32, side: Side) -> Option<()> {
        let other = self.segment_of(self.segments[segment].model)?;
        let (own, theirs) = (self.segments[segment], self.segments[other]);
        if own.choice == theirs.choice {
            return None;
        }
        let most = own.cars.min(theirs.cars);
        let is_partial = self.bits.below(4) == 0;
        let cars = if is_partial { 1 + self.bits.below(most as usize) as u32 } else { most };
        self.step(segment, cars, theirs.choice, Target::Cheapest(side));
        self.step(other, cars, own.choice, Target::Cheapest(side))
    }

    fn reorder(&mut self, segment: u32) -> Option<()> {
        let (segments, own, side) = (self.segments, self.segments[segment], self.bits.below(2));
        let edge = segments.walk_block(segment, side).last()?;
        self.step(segment, own.cars, own.choice, Target::Edge(side));
        let mut beyond = segments.walk_block(segments[edge].next[side], side);
        match beyond.find(|&other| segments.color(other) == own.choice.color) {
            Some(other) if segments[other].model != FIXED => self.step(
                other,
                segments[other].cars,
                segments[other].choice,
                Target::Edge(side ^ 1),
            ),
            _ => Some(()),
        }
    }

    /// Gives `color` to the run that starts at `segment` and goes on toward `side`.
    fn recolor_run(&mut self, segment: u32, side: Side, color: u32) -> Option<()> {
        self.recolor_along(segment, side, u32::MAX, color).map(drop)
    }

    /// Gives `color` to at most `most` cars of a run, from `segment` toward `side`. Returns how many.
    fn recolor_along(&mut self, segment: u32, side: Side, most: u32, color: u32) -> Option<u32> {
        let (segments, mut done) = (self.segments, 0);
        if segments.color(segment) == color {
            return None;
        }
        for segment in segments.walk(segment, side).take(MAX_RUN_SEGMENTS) {
            let cars = segments[segment].cars.min(most - done);
            let choice = self.tables.choice(segments[segment].model, color)?;
            self.step(segment, cars, choice, Target::Beside(side ^ 1));
            done += cars;
            if done == most || segments.ends_run(segment, side) {
                return Some(done);
            }
        }
        None
    }

    fn exchange_runs(&mut self, segment: u32, side: Side, other: u32) -> Option<()> {
        let other_side = self.open_side(other);
        self.recolor_run(segment, side ^ 1, self.segments.color(other))?;
        self.recolor_run(other, other_side ^ 1, self.segments.color(segment))
    }

    /// The run of `segment` jumps over the run at its `side`: it takes that run's color, and as many
    /// cars at that run's far end take its color.
    fn swap_runs(&mut self, segment: u32, side: Side) -> Option<()> {
        let (segments, neighbor) = (self.segments, self.segments[segment].next[side]);
        let cars = self.recolor_along(segment, side ^ 1, u32::MAX, segments.color(neighbor))?;
        let mut run = segments.walk(neighbor, side).take(2 * MAX_RUN_SEGMENTS);
        let far_end = run.find(|&segment| segments.ends_run(segment, side))?;
        self.recolor_along(far_end, side ^ 1, cars, segments.color(segment)).map(drop)
    }

    /// How many cars of a segment take a color: all, one, any number, or as many as meet either quota.
    #[inline]
    fn amount(&mut self, segment: u32, choice: Choice) -> u32 {
        let own = self.segments[segment];
        let wanted = match self.bits.below(8) {
            0 | 1 => self.demand.surplus(own.choice.quota),
            2 | 3 => -self.demand.surplus(choice.quota),
            4 => 1,
            5 => 1 + self.bits.below(own.cars as usize) as i32,
            _ => 0,
        };
        if wanted > 0 { own.cars.min(wanted as u32) } else { own.cars }
    }

    /// A segment of the model: mostly one that ends a run, but any can be drawn.
    #[inline]
    fn segment_of(&mut self, model: u32) -> Option<u32> {
        let ends = self.segments.run_ends_of(model);
        if self.bits.below(8) > 0 && !ends.is_empty() {
            return self.bits.pick(ends);
        }
        Some(self.segments.in_block(self.bits.pick(&self.tables.blocks_of[model as usize])?))
    }

    /// A side at which the segment ends its run.
    #[inline]
    fn open_side(&mut self, segment: u32) -> Side {
        let side = self.bits.below(2);
        side ^ usize::from(!self.segments.ends_run(segment, side))
    }

    fn other_color(&mut self, segment: u32) -> Option<u32> {
        Some(self.bits.pick(&self.tables.choices_of[self.segments[segment].model as usize])?.color)
    }

    #[inline]
    fn step(&mut self, segment: u32, cars: u32, choice: Choice, target: Target) -> Option<()> {
        let source = self.segments[segment].choice.quota;
        self.steps.push(Step { segment, source, cars, choice, target });
        Some(())
    }
}
