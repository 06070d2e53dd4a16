//! Two threads on one anneal, each moving the cars of one half of the line.
//!
//! One anneal of twice the length beats the better of two. The line is cut in two, and the first few
//! cars after the cut are frozen: enough of them that no window or run reaches from half to half. The
//! changes of the two halves then add up exactly. Every few milliseconds the halves are joined and cut
//! elsewhere, so that cars can travel the whole line.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::{Rng, RngExt};
use search_core::{Budget, Stream, stream};
use sequence_moves::{Operator, OperatorSelector};

use super::walk::{Acceptance, Walk};
use crate::Score;

/// The iterations of each half between two cuts.
const ITERATIONS: u64 = 24;
/// Of this many random cuts, the one that freezes the fewest cars is taken.
const CUTS: usize = 6;

/// Moves both halves for a while, and returns the iterations made; none if no cut leaves two halves.
pub(super) fn iterate(
    walk: &mut Walk,
    acceptance: &Acceptance,
    selectors: &mut [OperatorSelector<Operator>; 2],
    budget: &Budget,
    random: &mut Stream,
) -> Option<u64> {
    let line = &walk.line;
    let cars = walk.line.order.len();
    // Cut in the middle half of the line, and give up if the frozen cars leave little behind them.
    let cuts = (0..CUTS).map(|_| random.random_range(cars / 4..=3 * cars / 4));
    let (frozen, cut) = cuts.map(|cut| (line.reach_after(cut), cut)).min()?;
    if cut == 0 || cut + frozen >= 7 * cars / 8 {
        return None;
    }
    // Under a time limit, neither half waits for the other.
    let seed = random.next_u64();
    let one_is_done = AtomicBool::new(false);
    let may_hurry = budget.time_limit().is_some() && rayon::current_num_threads() > 1;
    let is_over = || one_is_done.load(Ordering::Relaxed) || budget.halted().is_some();
    let run = |span: Range<usize>, selector: &mut OperatorSelector<Operator>| {
        let random = &mut stream(seed, span.start as u64);
        let mut iterations = 0;
        let mut half = Walk::new(walk.stage, line.clone(), span);
        while iterations < ITERATIONS && !is_over() {
            half.iterate(acceptance, selector, random, is_over);
            iterations += 1;
        }
        one_is_done.store(may_hurry, Ordering::Relaxed);
        (half, iterations)
    };
    let [first_selector, second_selector] = selectors;
    let ((first, made), (second, more)) =
        rayon::join(|| run(0..cut, first_selector), || run(cut + frozen..cars, second_selector));

    // Join the halves' current orders, and their best ones. Each half's score includes the other half
    // as it was at the start, so the starting score is counted twice in their sum.
    let joined = |front: &[usize], back: &[usize]| [&front[..cut], &back[cut..]].concat();
    let summed = |front: Score, back: Score| Score::from_fn(|c| front[c] + back[c] - line.score[c]);
    let best = (joined(first.best_order(), second.best_order()), summed(first.best, second.best));
    let order = joined(&first.line.order, &second.line.order);
    let score = summed(first.line.score, second.line.score);
    walk.evaluations += first.evaluations + second.evaluations;
    walk.jump_to(order, Some(best));
    debug_assert_eq!(walk.line.score, score, "the changes of the halves add up");
    Some(made + more)
}
