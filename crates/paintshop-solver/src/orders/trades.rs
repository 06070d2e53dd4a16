//! The operators that swap two orders of one body type. Where places keep their models, most moves of the general
//! operators are not allowed, and these are.

use std::collections::HashMap;

use rand::Rng;
use search_core::Stream;
use sequence_moves::{CarIndex, Classes, Move, MoveBatch};

use super::line::Line;
use super::problem::Problem;

/// The most body types times colors for which an order can be looked up by both.
const MAX_TABLE: usize = 1 << 20;

/// Which order the first is swapped with.
#[derive(Clone, Copy, PartialEq)]
enum Partner {
    Any,
    /// One of its own color, which leaves the switches alone.
    SameColor,
    /// One that every rule counts alike.
    SameOptions,
    /// One with the color of the car beside the first, whose run then grows.
    NeighborColor,
    /// The one that stood in the first's place as given.
    Given,
}

#[derive(Clone, Copy)]
pub(super) struct Trade {
    is_targeted: bool,
    partner: Partner,
    /// Which of the two goes to the border of its run.
    at_border: [bool; 2],
}

/// The orders by their body types.
pub(super) struct TradeIndex {
    by_body_type: Classes,
    /// For each model and color, one order that has both and is not locked. Empty if that is too many.
    examples: Vec<Option<u32>>,
}

impl TradeIndex {
    pub(super) fn new(problem: &Problem) -> Self {
        let orders = Vec::from_iter(0..problem.cars);
        let size = problem.instance.model_count() * problem.colors;
        let mut examples = vec![None; if size <= MAX_TABLE { size } else { 0 }];
        for &order in &orders {
            if let Some(example) = examples.get_mut(Self::key(problem, order, order)) {
                *example = Some(order as u32);
            }
        }
        let by_body_type =
            Classes::new(&orders, problem.cars, |order| problem.body_types[order].into());
        Self { by_body_type, examples }
    }

    /// The entry for the body type of one order and the color of another.
    #[inline(always)]
    fn key(problem: &Problem, body_of: usize, color_of: usize) -> usize {
        problem.body_types[body_of] as usize * problem.colors
            + problem.paints[color_of].body as usize
    }
}

/// The index of the orders, in which both the options and the color include the body type.
pub(super) fn car_index(problem: &Problem, order: &[usize]) -> CarIndex {
    let mut options = problem.body_types.clone();
    problem.each_property(|_, property| {
        let mut numbers = HashMap::new();
        for (car, own) in options.iter_mut().enumerate() {
            let next = numbers.len() as u32;
            *own = *numbers.entry((*own, property(car))).or_insert(next);
        }
    });
    CarIndex::new(
        order,
        0..order.len(),
        |car| options[car].into(),
        |car| TradeIndex::key(problem, car, car) as u64,
    )
}

impl Trade {
    pub(super) fn all(problem: &Problem) -> Vec<Self> {
        let back = Self { is_targeted: false, partner: Partner::Given, at_border: [false; 2] };
        let mut all = Vec::from_iter((problem.move_cost > 0).then_some(back));
        for partner in
            [Partner::Any, Partner::SameColor, Partner::SameOptions, Partner::NeighborColor]
        {
            for at_border in [[false, false], [true, false], [true, true]] {
                all.extend([false, true].map(|is_targeted| Self {
                    is_targeted,
                    partner,
                    at_border,
                }));
            }
        }
        all
    }

    /// Replaces the moves of a batch.
    pub(super) fn fill(
        self,
        batch: &mut MoveBatch,
        (problem, Line { order, runs, .. }): (&Problem, &Line),
        (index, trades): (&CarIndex, &TradeIndex),
        random: &mut Stream,
    ) {
        let variant = random.next_u32();
        let is_forward = [variant & 1 == 1, variant & 2 == 2];
        let to_border = |end: usize, place: usize| match (self.at_border[end], is_forward[end]) {
            (false, _) => place,
            (true, true) => place + runs.after(place) - 1,
            (true, false) => place + 1 - runs.before(place + 1),
        };
        batch.fill(
            #[inline(always)]
            |_| {
                let bits = random.next_u64();
                let first = to_border(0, index.draw_place(self.is_targeted, bits));
                let car = order[first];
                let (classes, example) = match self.partner {
                    Partner::Given => {
                        return (Move::swap(first, index.of_car[first]), car != first);
                    }
                    Partner::Any => (&trades.by_body_type, car),
                    Partner::SameColor => (&index.by_color, car),
                    Partner::SameOptions => (&index.by_options, car),
                    Partner::NeighborColor => {
                        let beside =
                            if is_forward[0] { first + 1 } else { first.saturating_sub(1) };
                        let key = TradeIndex::key(problem, car, order[beside.min(order.len() - 1)]);
                        let example = trades.examples.get(key).copied().flatten();
                        (&index.by_color, example.map_or(car, |own| own as usize))
                    }
                };
                let second = to_border(1, index.of_car[classes.draw(example, bits >> 32)]);
                (Move::swap(first, second), first != second)
            },
        );
    }
}
