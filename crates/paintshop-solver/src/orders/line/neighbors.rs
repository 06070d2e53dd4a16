//! The terms that are sums over neighboring cars: the changes of color, and those between a rule's groups.

use sequence_moves::{Move, Segment};

use crate::orders::problem::{ChangeRule, Problem};

/// What a move adds to the cost of the changeovers, and to the forbidden ones.
#[inline(always)]
pub(super) fn added_changeovers(problem: &Problem, order: &[usize], step: &Move) -> [i64; 2] {
    let paint = |place: usize| problem.paints[order[place]];
    let [start, .., end] = step.cuts;
    let mut added = [0; 2];
    let mut add = |sign: i64, from: Option<u32>, to: usize| {
        if let Some([cost, forbidden]) = from.map(|from| problem.change(from, paint(to).first)) {
            added = [added[0] + sign * cost, added[1] + sign * forbidden];
        }
    };
    for (sign, segments) in [(1, step.after()), (-1, step.before())] {
        let mut in_nozzle =
            start.checked_sub(1).map(|place| paint(place).body).or(problem.previous);
        for segment in segments.into_iter().filter(|segment| !segment.is_empty()) {
            let (head, tail) = segment.oriented(segment.start, segment.end - 1);
            add(sign, in_nozzle, head);
            in_nozzle = Some(paint(tail).body);
            if segment.is_reversed && !problem.is_symmetric {
                for place in segment.start + 1..segment.end {
                    add(1, Some(paint(place).body), place - 1);
                    add(-1, Some(paint(place - 1).body), place);
                }
            }
        }
        if end < order.len() {
            add(sign, in_nozzle, end);
        }
    }
    added
}

impl ChangeRule<'_> {
    /// The changes among the cars in this `order`.
    pub(in crate::orders) fn changes(&self, order: &[usize]) -> i64 {
        let groups = order.iter().filter_map(|&car| self.groups[car]);
        groups.clone().zip(groups.skip(1)).filter(|(a, b)| a != b).count() as i64
    }

    /// How many changes a move adds. Only the first and the last group of each segment meet new neighbors.
    pub(super) fn added(&self, order: &[usize], step: &Move) -> i64 {
        let group = |&car: &usize| self.groups[car];
        let [start, .., end] = step.cuts;
        if step.is_swap() && group(&order[start]) == group(&order[end - 1]) {
            return 0;
        }
        let before = order[..start].iter().rev().find_map(group);
        let after = order[end..].iter().find_map(group);
        let across = |segments: [Segment; 3]| {
            let differ =
                |a: Option<u32>, b: Option<u32>| i64::from(a.zip(b).is_some_and(|(a, b)| a != b));
            let (mut last, mut changes) = (before, 0);
            for segment in segments {
                let cars = &order[segment.start..segment.end];
                let (head, tail) = segment
                    .oriented(cars.iter().find_map(group), cars.iter().rev().find_map(group));
                changes += differ(last, head);
                last = tail.or(last);
            }
            changes + differ(last, after)
        };
        across(step.after()) - across(step.before())
    }
}
