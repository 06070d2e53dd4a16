//! The move operators. Each draws two places, its *ends*, and makes a move of one shape between them.

use std::hint::select_unpredictable;
use std::ops::Range;

use rand::Rng;
use search_core::Stream;

use crate::move_batch::MoveBatch;
use crate::moves::Move;
use crate::runs::Runs;

/// The most cars that a move may shift.
const MAX_SHIFT: usize = 2_000;

/// Where the second end of a move is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Partner {
    Near,
    Anywhere,
    /// At a car with the options that the first end's car has.
    SameOptions,
    SameColor,
}

/// How many cars each end gives to the other.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Swap,
    EqualBlocks,
    Insertion,
    BlockMove,
    UnequalBlocks,
    Reversal,
    /// The rest of the run at each end.
    RunSwap,
    RunMove,
}

/// A rule for drawing a move.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    /// Whether the first end is at a violation or a short run.
    is_targeted: bool,
    partner: Partner,
    /// Which ends go to the border of their run.
    at_border: [bool; 2],
    shape: Shape,
}

/// The two places of a move, and 24 random bits for the lengths of its blocks.
#[derive(Clone, Copy, Default)]
struct Ends {
    first: usize,
    second: usize,
    bits: u64,
}

/// The cars, grouped by a key such as their color.
#[derive(Clone)]
pub struct Classes {
    /// The cars, class by class.
    cars: Vec<u32>,
    /// For each car, where its class starts in `cars`, and the size of that class.
    ranges: Vec<(u32, u32)>,
}

impl Classes {
    /// Groups `members`, which are some of the day's `car_count` cars.
    pub fn new(members: &[usize], car_count: usize, key: impl Fn(usize) -> u64) -> Self {
        let mut cars = Vec::from_iter(members.iter().map(|&car| car as u32));
        cars.sort_unstable_by_key(|&car| (key(car as usize), car));
        let mut ranges = vec![(0, 0); car_count];
        let mut start = 0;
        for class in cars.chunk_by(|&a, &b| key(a as usize) == key(b as usize)) {
            class.iter().for_each(|&car| ranges[car as usize] = (start, class.len() as u32));
            start += class.len() as u32;
        }
        Self { cars, ranges }
    }

    /// A car of the class that `car` is in, by the lowest 32 of `bits`.
    #[inline(always)]
    pub fn draw(&self, car: usize, bits: u64) -> usize {
        let (start, count) = self.ranges[car];
        self.cars[start as usize + below(bits, count as usize)] as usize
    }
}

/// Where the cars are, and which are alike or in conflict. The operators draw their ends from it.
pub struct CarIndex {
    /// The positions whose cars may move.
    span: Range<usize>,
    /// Each car's position.
    pub of_car: Vec<usize>,
    /// The cars with the same options.
    pub by_options: Classes,
    /// The cars of one color.
    pub by_color: Classes,
    /// Positions with a violation or a short run. They may be out of date.
    conflicts: Vec<usize>,
}

/// An index below `count`, from the lowest 32 of `bits`.
#[inline(always)]
pub fn below(bits: u64, count: usize) -> usize {
    ((u64::from(bits as u32) * count as u64) >> 32) as usize
}

/// From 1 to 2^`octaves`, with short ones likelier, from the lowest 12 of `bits`.
#[inline(always)]
fn length(bits: u64, octaves: u64) -> usize {
    let octave = 1 + (((bits & 15) * octaves) >> 4);
    1 + ((bits >> 4) & ((1 << octave) - 1)) as usize
}

impl CarIndex {
    /// The index of the cars within `span` of an `order`. The two functions give a number that is equal for
    /// cars with the same `options`, and for those of the same `color`.
    pub fn new(
        order: &[usize],
        span: Range<usize>,
        options: impl Fn(usize) -> u64,
        color: impl Fn(usize) -> u64,
    ) -> Self {
        let members = &order[span.clone()];
        let by_options = Classes::new(members, order.len(), options);
        let by_color = Classes::new(members, order.len(), color);
        let of_car = vec![0; order.len()];
        let mut index = Self { span, of_car, by_options, by_color, conflicts: Vec::new() };
        index.locate(order);
        index
    }

    /// Finds each car anew.
    pub fn locate(&mut self, order: &[usize]) {
        order.iter().enumerate().for_each(|(place, &car)| self.of_car[car] = place);
    }

    /// Finds the cars that a move has just moved.
    pub fn follow(&mut self, order: &[usize], step: &Move) {
        for changed in step.changed() {
            changed.for_each(|place| self.of_car[order[place]] = place);
        }
    }

    /// Finds the places that the targeted operators start from.
    pub fn find_conflicts(&mut self, is_conflict: impl Fn(usize) -> bool) {
        self.conflicts.clear();
        self.conflicts.extend(self.span.clone().filter(|&place| is_conflict(place)));
    }

    /// A random place, which is one of the conflicts if it `is_targeted` and there are any.
    #[inline(always)]
    pub fn draw_place(&self, is_targeted: bool, bits: u64) -> usize {
        if is_targeted && !self.conflicts.is_empty() {
            self.conflicts[below(bits, self.conflicts.len())]
        } else {
            self.span.start + below(bits, self.span.len())
        }
    }

    /// Whether a move only swaps two cars that no counted criterion tells apart.
    #[inline(always)]
    pub fn changes_nothing(&self, order: &[usize], step: &Move, counts_paint: bool) -> bool {
        let [a, b, c, d] = step.cuts;
        let are_alike = |Classes { ranges, .. }: &_| ranges[order[a]] == ranges[order[c]];
        let is_swap = b - a == 1 && d - c == 1;
        is_swap && are_alike(&self.by_options) && (!counts_paint || are_alike(&self.by_color))
    }
}

impl Operator {
    /// Every operator that makes sense where paint counts, or where it does not.
    pub fn all(counts_paint: bool) -> Vec<Self> {
        use {Partner::*, Shape::*};
        let partners = [Near, Anywhere, SameOptions, SameColor];
        let shapes =
            [Swap, EqualBlocks, Insertion, BlockMove, UnequalBlocks, Reversal, RunSwap, RunMove];
        let borders = [[false, false], [true, false], [true, true]];
        // The last entries of each list are about colors and runs.
        let (partners, shapes, borders) = if counts_paint {
            (&partners[..], &shapes[..], &borders[..])
        } else {
            (&partners[..3], &shapes[..6], &borders[..1])
        };
        let mut operators = Vec::new();
        for &partner in partners {
            for &shape in shapes {
                for &at_border in borders {
                    let operator = |is_targeted| Self { is_targeted, partner, at_border, shape };
                    operators.extend([operator(false), operator(true)]);
                }
            }
        }
        operators
    }

    /// Replaces the moves of a batch by new ones on this `order`, which has these `runs`.
    #[inline(always)]
    pub fn fill(
        self,
        batch: &mut MoveBatch,
        (order, runs): (&[usize], &Runs),
        index: &CarIndex,
        random: &mut Stream,
    ) {
        let variant = random.next_u32();
        let mut ends = [Ends::default(); MoveBatch::SIZE];
        for ends in &mut ends {
            *ends = self.draw_ends(order, index, variant, random);
        }
        batch.fill(
            #[inline(always)]
            |number| self.shape(runs, index, variant, ends[number]),
        );
    }

    /// Draws the ends of a move. The bits of `variant` choose among an operator's variants. A batch
    /// shares them, so that the processor can predict every branch.
    #[inline(always)]
    fn draw_ends(
        self,
        order: &[usize],
        index: &CarIndex,
        variant: u32,
        random: &mut Stream,
    ) -> Ends {
        let span = &index.span;
        let at = random.next_u64();
        // A place takes the upper bits of its half of the draw, and a length the lower bits.
        let bits = (at & 0xfff) | ((at >> 20) & 0xff_f000);
        let first = index.draw_place(self.is_targeted, at);
        let second = match self.partner {
            Partner::Near if variant & 1 == 1 => first + length(at >> 52, 6),
            Partner::Near => first.wrapping_sub(length(at >> 52, 6)),
            Partner::Anywhere => span.start + below(at >> 32, span.len()),
            Partner::SameOptions | Partner::SameColor => {
                let is_by_color = self.partner == Partner::SameColor;
                let classes = if is_by_color { &index.by_color } else { &index.by_options };
                index.of_car[classes.draw(order[first], at >> 32)]
            }
        };
        Ends { first, second, bits }
    }

    /// The move between two places, and whether it is valid. It is not if its blocks overlap or
    /// leave the span. Conditions are joined by `&` and `|`, which need no branch.
    #[inline(always)]
    fn shape(
        self,
        runs: &Runs,
        index: &CarIndex,
        variant: u32,
        Ends { first, second, bits }: Ends,
    ) -> (Move, bool) {
        let span = &index.span;
        let flag = |bit: u32| variant >> bit & 1 == 1;
        let is_inside = second < span.end;
        let second = second.min(span.end - 1);
        // Each end is a cut beside its car or at a border of its run, and whether its block lies
        // forward of that cut. From a border, it lies in the run unless it goes outward.
        let end = |place: usize, at_border: bool, is_before: bool, is_outward: bool| {
            if !at_border {
                (place + usize::from(!is_before), is_before)
            } else if is_before {
                (place + 1 - runs.before(place + 1), !is_outward)
            } else {
                (place + runs.after(place), is_outward)
            }
        };
        let second_is_before = if self.shape == Shape::Reversal { flag(1) } else { flag(4) };
        let ends = [
            end(first, self.at_border[0], flag(1), flag(2) & flag(3)),
            end(second, self.at_border[1], second_is_before, flag(5) & flag(6)),
        ];
        // The shape gives the length of the block at each end.
        let run = |(cut, forward): (usize, bool)| {
            if forward { runs.after(cut) } else { runs.before(cut) }
        };
        let one_sided = |one: usize, other: usize| if flag(7) { [one, 0] } else { [0, other] };
        let lengths = match self.shape {
            Shape::Swap => [1, 1],
            Shape::EqualBlocks => [1 + length(bits, 4); 2],
            Shape::Insertion => one_sided(1, 1),
            Shape::BlockMove => one_sided(1 + length(bits, 5), 1 + length(bits, 5)),
            Shape::UnequalBlocks => [length(bits, 4), length(bits >> 12, 4)],
            Shape::RunSwap => ends.map(run),
            Shape::RunMove => one_sided(run(ends[0]), run(ends[1])),
            Shape::Reversal => {
                let start = ends[0].0.min(ends[1].0);
                let end = ends[0].0.max(ends[1].0);
                let step = Move { cuts: [start, end, end, end], reverses: [true, false] };
                let fits = is_inside & (start >= span.start) & (end <= span.end);
                return (step, fits & (end - start >= 2) & (end - start <= MAX_SHIFT));
            }
        };
        // Each block extends from its cut in its direction. The earlier one is the move's first.
        let block = |end: usize| {
            let (cut, is_forward) = ends[end];
            let length = lengths[end] as isize;
            let start = cut as isize - if is_forward { 0 } else { length };
            [start, start + length]
        };
        let [one, other] = [block(0), block(1)];
        let is_in_order = one[0] + one[1] <= other[0] + other[1];
        let ([a, b], [c, d]) = select_unpredictable(is_in_order, (one, other), (other, one));
        // Blocks of opposite directions are usually reversed, so that each drawn end meets the cut at
        // the other.
        let reverses = (ends[0].1 != ends[1].1) ^ (flag(8) & flag(9));
        let step = Move { cuts: [a, b, c, d].map(|cut| cut as usize), reverses: [reverses; 2] };
        let fits = is_inside & (a >= span.start as isize) & (b <= c) & (d <= span.end as isize);
        let is_small = (b - a == d - c) | (d - a <= MAX_SHIFT as isize);
        let moves_cars = ((a < b) & (c < d)) | (((a < b) | (c < d)) & (b < c));
        (step, fits & is_small & moves_cars)
    }
}
