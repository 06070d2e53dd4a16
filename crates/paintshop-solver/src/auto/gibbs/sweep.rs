//! The move of the Gibbs search. The line is cut into intervals, and each is redrawn as a whole, so that a
//! coloring of energy E has a chance in proportion to exp(−E). One draw thus weighs every shifted
//! boundary, new run and merged run of the interval, for a few nanoseconds a car. It is a backward
//! pass over the interval, which `backward` does, and then a draw of one car after another (Carter
//! and Kohn 1994, doi:10.1093/biomet/81.3.541).
//!
//! The draw takes each car's surplus as if that car alone changed, which is wrong where several cars
//! join one quota. So each *detour*, where the draw leaves the current path and joins it again, is
//! accepted only with the chance
//!
//! min(1, exp(max(drawn, 0) − actual))
//!
//! where `drawn` is the change of energy that the draw saw, and `actual` the true one.

use std::ops::Range;

use rand::RngExt;
use search_core::internal::two_below;
use search_core::{Budget, Stream};

use super::backward::BackwardPass;
use super::sampler::{Energy, PenalizedChain};

/// Intervals between two looks at the clock, which only a long line reaches.
const POLL_INTERVAL: usize = 512;

/// A chain, and what it takes to redraw it.
pub(super) struct Sweeper<S, B> {
    pub(super) sampler: S,
    pub(super) backward: B,
    /// The nodes of the latest detour.
    detour: Vec<u32>,
}

impl<'a, S: PenalizedChain<'a>, B: BackwardPass> Sweeper<S, B> {
    pub(super) fn new(sampler: S, backward: B) -> Self {
        Self { sampler, backward, detour: Vec::new() }
    }

    /// Redraws the whole line, in intervals of `length` cars from a random offset.
    pub(super) fn sweep(&mut self, length: usize, budget: &Budget, random: &mut Stream) {
        let cars = self.sampler.chain().problem.cars;
        let (mut start, mut end) = (0, random.random_range(1..=length));
        for count in 1.. {
            if start >= cars || (count % POLL_INTERVAL == 0 && budget.halted().is_some()) {
                return;
            }
            self.redraw(start..end.min(cars), random);
            (start, end) = (end, end + length);
        }
    }

    fn redraw(&mut self, cars: Range<usize>, random: &mut Stream) {
        self.sampler.before_draw(cars.clone());
        let chain = self.sampler.chain();
        self.backward.prepare(chain, cars.clone());
        let (mut car, mut context) = (cars.start, self.backward.context(chain, cars.start));
        // Most cars keep their color, and one random number serves them all. If it is below a car's
        // chance to stay, then divided by that chance it is uniform again, and fit for the next car.
        let mut draw: f64 = random.random();
        while car < cars.end {
            let chain = self.sampler.chain();
            let current = chain.path[car] as usize;
            let total = self.backward.total(chain, context, car);
            let staying = self.backward.weight(chain, context, current);
            draw *= total / staying;
            if draw < 1.0 {
                context = self.backward.after(chain, context, current);
                car += 1;
                continue;
            }
            self.draw_detour(context, car..cars.end, total - staying, random);
            try_detour(&mut self.sampler, car, &self.detour, random);
            car += self.detour.len() + 1;
            if car < cars.end {
                (context, draw) =
                    (self.backward.context(self.sampler.chain(), car), random.random());
            }
        }
        self.sampler.after_draw();
    }

    /// Draws nodes off the path, from the first of `cars` until the draw joins the path again.
    fn draw_detour(
        &mut self,
        mut context: B::Context,
        cars: Range<usize>,
        leaving: f64,
        random: &mut Stream,
    ) {
        let chain = self.sampler.chain();
        self.detour.clear();
        for car in cars {
            let (current, is_first) = (chain.path[car] as usize, self.detour.is_empty());
            // The first car is known to leave the path, so its current node has no share in the draw.
            let total = if is_first { leaving } else { self.backward.total(chain, context, car) };
            let mut left = random.random::<f64>() * total;
            let picked = chain.lattice.of(car).filter(|&node| node != current).find(|&node| {
                left -= self.backward.weight(chain, context, node);
                left < 0.0
            });
            let Some(node) = picked else { return };
            self.detour.push(node as u32);
            context = self.backward.after(chain, context, node);
        }
    }
}

/// Makes the detour, with the chance that this module opens with. A detour that was drawn as a gain
/// and then fails has overshot a quota, so a shorter part of it gets another try.
fn try_detour<'a>(
    sampler: &mut impl PenalizedChain<'a>,
    mut first: usize,
    mut nodes: &[u32],
    random: &mut Stream,
) {
    while !nodes.is_empty() {
        let chain = sampler.chain();
        let added_cost = chain.added_cost(first, nodes);
        let run_costs = chain.added_run_costs(first, nodes);
        let Energy { drawn, actual } = sampler.propose(first, nodes, added_cost, random);
        // The draw knows nothing of what a run costs by its length.
        let excess = actual + sampler.chain().beta * run_costs as f64 - drawn.max(0.0);
        if (excess <= 1e-9 || random.random::<f64>() < (-excess).exp())
            && sampler.chain().keeps_rules(first, nodes)
        {
            return sampler.accept(first, nodes, added_cost + run_costs);
        }
        sampler.reject(first);
        if drawn > 0.0 {
            return;
        }
        // Keep fewer of its cars, either the first ones or the last.
        let (kept, end) = two_below(random, nodes.len(), 2);
        let skipped = end * (nodes.len() - kept);
        (first, nodes) = (first + skipped, &nodes[skipped..skipped + kept]);
    }
}
