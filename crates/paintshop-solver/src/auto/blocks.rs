//! The line cut into blocks: intervals in which the cars can be told apart only by their order.

use std::ops::Range;

use super::lattice::Lattice;
use super::problem::Problem;

/// A longest interval of cars that are all of one model and all have the same choice of colors, or else
/// that are all fixed to the same color. Any order of a block's colors meets the same demand.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) cars: Range<usize>,
    /// The model of its cars; none if they have no choice.
    pub(super) model: Option<usize>,
}

/// The blocks of a whole lattice, in the order of the line.
pub(super) fn blocks(problem: &Problem, whole: &Lattice) -> Vec<Block> {
    let colors = |car: usize| whole.nodes[whole.of(car)].iter().map(|node| node.color);
    cut(problem, |car| whole.of(car).len() > 1, |car| colors(car - 1).eq(colors(car)))
}

/// Cuts the line into blocks, given whether a car has a choice, and whether it has the same colors to choose
/// from as the car before it.
pub(super) fn cut(
    problem: &Problem,
    has_choice: impl Fn(usize) -> bool,
    has_same_colors: impl Fn(usize) -> bool,
) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (car, model) in problem.instance.sequence().iter().enumerate() {
        let model = has_choice(car).then_some(model.index());
        match blocks.last_mut() {
            Some(block) if block.model == model && has_same_colors(car) => block.cars.end += 1,
            _ => blocks.push(Block { cars: car..car + 1, model }),
        }
    }
    blocks
}

/// How finely the models are mixed along the line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mix {
    /// Most blocks hold several cars.
    Batched,
    /// Between the other two.
    Mixed,
    /// At least three in four blocks hold a single car.
    Singles,
}

impl Mix {
    /// Only the blocks whose cars have a choice count.
    pub(super) fn of(blocks: &[Block]) -> Self {
        let free = blocks.iter().filter(|block| block.model.is_some());
        let singles = free.clone().filter(|block| block.cars.len() == 1).count();
        match singles as f64 / free.count().max(1) as f64 {
            ..0.5 => Self::Batched,
            ..0.75 => Self::Mixed,
            _ => Self::Singles,
        }
    }
}
