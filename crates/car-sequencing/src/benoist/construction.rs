//! The greedy construction (Benoist 2008, section 5.1).
//!
//! The line is filled from the front. The next car is the one that leaves the least lower bound on the
//! objective, where the bound is that of section 3: each ratio alone, and the paint changes alone. A
//! *family* is the cars with equal options, and a *class* is the cars of one family and one color.

use std::collections::{BTreeMap, BTreeSet};

use search_core::Budget;

use crate::Problem;
use crate::exact::{Batches, Spacing};

/// A ratio is tight when the cars that are left load it more than this.
const TIGHT: f64 = 0.8;

/// The better of two greedy orders. Benoist's rule lets the later criteria use up all the slack of a
/// tight ratio. The second order, which is ours, therefore gives a small bonus to a tight ratio's option.
pub(crate) fn construct(problem: &Problem, budget: &Budget) -> Vec<usize> {
    let (plain, urgent) =
        rayon::join(|| greedy_order(problem, 1.0, budget), || greedy_order(problem, TIGHT, budget));
    std::cmp::min_by_key(plain, urgent, |order| {
        problem.check(order.clone()).map_or(i64::MAX, |sequence| sequence.objective())
    })
}

/// The steps that [`construct`] takes, roughly.
pub(crate) fn construction_work(problem: &Problem) -> usize {
    let windows: usize = problem.ratios.iter().map(|ratio| ratio.window).sum();
    let families = families(problem).len();
    let colors = problem.by_color().len();
    problem.car_count()
        * (10 * windows + families * (problem.ratios.len() + colors) + 4 * colors * colors)
}

/// The different sets of options.
fn families(problem: &Problem) -> Vec<u64> {
    problem.cars.iter().map(|car| car.options).collect::<BTreeSet<_>>().into_iter().collect()
}

/// One greedy order, in which a ratio that is loaded above `tight` gets the bonus.
fn greedy_order(problem: &Problem, tight: f64, budget: &Budget) -> Vec<usize> {
    let weights = problem.weights();
    let families = families(problem);
    let mut ratios = Spacing::all(problem, problem.criteria());
    // For each color, each family that it still has, with those cars.
    let of_color = |cars: Vec<usize>| {
        let mut classes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for car in cars.into_iter().rev() {
            let family = families.partition_point(|&options| options < problem.cars[car].options);
            classes.entry(family).or_default().push(car);
        }
        Vec::from_iter(classes)
    };
    let mut classes: Vec<Vec<(usize, Vec<usize>)>> =
        problem.by_color().into_iter().map(of_color).collect();
    let mut batches = Batches::new(problem);
    let mut order = Vec::new();
    while budget.halted().is_none() {
        // What a car of each family would add to the ratios' bounds.
        let mut costs = vec![0; families.len()];
        for ratio in &ratios {
            let surcharge = (weights[ratio.criterion] as f64 * surcharge(ratio, tight)) as i64;
            for (cost, &options) in costs.iter_mut().zip(&families) {
                *cost += surcharge * i64::from(ratio.is_in(options));
            }
        }
        // Add the paint changes. Ties go to the car with the most options, and then to the running color.
        let best_of_color = |color: usize| {
            let changes = batches.fewest_with_next(color)?;
            let rank = |&(family, _): &(usize, _)| (costs[family], families[family].count_zeros());
            let ((cost, lacking), class) = classes[color].iter().map(rank).zip(0usize..).min()?;
            let is_change = batches.color() != Some(color);
            Some((cost + weights.paint_changes * changes, lacking, is_change, color, class))
        };
        let Some((.., color, class)) = (0..classes.len()).filter_map(best_of_color).min() else {
            break;
        };
        let (family, cars) = &mut classes[color][class];
        order.extend(cars.pop());
        batches.paint(color);
        ratios.iter_mut().for_each(|ratio| ratio.advance(ratio.is_in(families[*family])));
        if cars.is_empty() {
            classes[color].remove(class);
        }
    }
    // If the budget has ended early, the remaining cars are ordered by color alone.
    let in_file_order = |classes: Vec<(usize, Vec<usize>)>| {
        classes.into_iter().flat_map(|(_, cars)| cars).collect::<BTreeSet<_>>()
    };
    let mut left: Vec<_> = classes.into_iter().map(in_file_order).collect();
    order.extend(batches.finish().into_iter().filter_map(|color| left[color].pop_first()));
    order
}

/// How much higher a ratio's bound is if the next car has its option than if it has not, minus the
/// bonus for a tight ratio.
fn surcharge(ratio: &Spacing, tight: f64) -> f64 {
    let bounds = ratio.least_with_next(true).zip(ratio.least_with_next(false));
    bounds.map_or(0.0, |(with, without)| {
        (with - without) as f64 - (ratio.load().min(1.0) - tight).max(0.0)
    })
}
