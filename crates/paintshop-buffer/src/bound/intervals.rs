//! A bound from the colors in successive intervals of arrivals. It also holds where orders trade.
//!
//! In a store of k places, no body is more than k − 1 places early. So of the L bodies from s to e − 1, at least
//! L − k + 1 take places from s − k + 1 to e − k. They need some number of colors, and one switch fewer. Those places
//! do not overlap for disjoint intervals, so their switches add up, and a dynamic program picks the best intervals.
//! With trades, a color can cover as many of an interval's bodies of a model as that model has orders in that color.

use search_core::Budget;

use crate::line::Line;

/// Intervals are at most so many times as long as the store, or else this long.
const LENGTH_PER_PLACE: usize = 4;
const MIN_LONGEST: usize = 60;
/// Intervals start and end at multiples of the longest length divided by this.
const STEPS_PER_LENGTH: usize = 60;

/// No plan has fewer runs. The flag says whether the whole line was counted before the budget's time ended.
pub(super) fn least_runs(line: &Line, can_trade: bool, budget: &Budget) -> (u64, bool) {
    let (instance, places) = (line.instance, line.layout.reach);
    let longest = (LENGTH_PER_PLACE * places).max(MIN_LONGEST);
    let step = longest / STEPS_PER_LENGTH;
    // For each number of arrivals, the switches that the intervals among them need.
    let mut switches = vec![0; line.cars + 1];
    let mut bodies_of = vec![0; instance.model_count()];
    let mut known = 0;
    for start in (0..line.cars).step_by(step) {
        known = switches[start].max(known);
        if budget.halted().is_some() {
            return (known + 1, false);
        }
        let models = &instance.sequence()[start..line.cars.min(start + longest)];
        let mut covered = vec![0; instance.color_count()];
        for (length, &model) in (1..).zip(models) {
            if can_trade {
                bodies_of[model.index()] += 1;
                for &(color, orders) in instance.demand_of(model) {
                    covered[color.index()] += usize::from(bodies_of[model.index()] <= orders);
                }
            } else {
                covered[line.colors[start + length - 1].index()] += 1;
            }
            // At the end of the line, the store is emptied too.
            let end = start + length;
            let painted =
                if end == line.cars { length } else { (length + 1).saturating_sub(places) };
            if painted > 0 && (end == line.cars || length.is_multiple_of(step)) {
                switches[end] = switches[end].max(known + colors_to_cover(&covered, painted) - 1);
            }
        }
        models.iter().for_each(|model| bodies_of[model.index()] = 0);
    }
    (switches[line.cars].max(known) + 1, true)
}

/// The fewest colors that cover so many bodies, if each covers at most its entry of `covered`.
fn colors_to_cover(covered: &[usize], bodies: usize) -> u64 {
    let mut largest = Vec::from_iter(covered.iter().copied().filter(|&bodies| bodies > 0));
    largest.sort_unstable_by(|a, b| b.cmp(a));
    let sums = largest.iter().scan(0, |sum, bodies| {
        *sum += bodies;
        Some(*sum)
    });
    sums.take_while(|&sum| sum < bodies).count() as u64 + 1
}
