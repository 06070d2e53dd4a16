//! Takes back the moves that gain nothing. An anneal leaves most orders somewhere else, whether that helps or not.

use std::collections::HashMap;

use search_core::Budget;
use sequence_moves::Move;

use super::energy::Energy;
use super::line::Line;
use super::problem::Problem;

/// The passes over the line, and the swaps that one pass tries for each place.
const PASSES: usize = 4;
const MAX_TRIES: usize = 32;

/// A sequence that is no worse, and in which more places have the kind of order that they had as given.
pub(super) fn polish(problem: &Problem, order: Vec<usize>, budget: &Budget) -> Vec<usize> {
    let kinds = &problem.kinds;
    let mut line = Line::new(problem, order);
    let energy = &Energy::zero(problem.terms.len());
    for _ in 0..PASSES {
        // For each kind, the places that have it and did not as given.
        let mut strays = HashMap::<usize, Vec<usize>>::new();
        for (place, &car) in
            line.order.iter().enumerate().filter(|&(place, &car)| kinds[car] != kinds[place])
        {
            strays.entry(kinds[car]).or_default().push(place);
        }
        let mut has_gained = false;
        for place in 0..problem.cars {
            let Some(others) =
                strays.get(&kinds[place]).filter(|_| kinds[line.order[place]] != kinds[place])
            else {
                continue;
            };
            if place.is_multiple_of(256) && budget.halted().is_some() {
                return line.order;
            }
            let nearest =
                others.partition_point(|&other| other < place).saturating_sub(MAX_TRIES / 2);
            for &other in others[nearest..].iter().take(MAX_TRIES) {
                let step = &Move::swap(place, other);
                if kinds[line.order[other]] != kinds[place]
                    || line.evaluate(step, energy, 0).is_none()
                {
                    continue;
                }
                let values = Vec::from_iter(
                    line.values.iter().zip(&line.added).map(|(value, added)| value + added),
                );
                if problem.score(&values) <= problem.score(&line.values) {
                    line.apply(step);
                    has_gained = true;
                    break;
                }
            }
        }
        if !has_gained {
            break;
        }
    }
    line.order
}
