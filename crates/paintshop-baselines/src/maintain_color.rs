//! The greedy heuristic (section IV-B-2).

use std::cmp::Reverse;

use paintshop_model::{Color, Instance, Plan};
use search_core::{Budget, Outcome, Stop};

/// Keeps a color until a car cannot take it, then switches to the color with the most demand left
/// that the car can take, the lowest on a tie. Tries each color as the first, and returns the best.
///
/// An iteration is one first color. One always runs, whatever the budget. The heuristic knows no
/// plant rules, so there is no plan if its result breaks one.
pub fn maintain_color(instance: &Instance, budget: &Budget) -> Outcome<Option<Plan>> {
    let (mut best, mut fewest) = paint_from(instance, Color::new(0));
    let mut tried = 1;
    let mut stop = Stop::Finished;
    for first in instance.colors().skip(1) {
        if let Some(reason) = budget.exhausted(tried, Some(fewest as f64)) {
            stop = reason;
            break;
        }
        let (colors, switches) = paint_from(instance, first);
        if switches < fewest {
            (best, fewest) = (colors, switches);
        }
        tried += 1;
    }
    Outcome::new(Plan::check(instance, best).ok(), stop, tried, 0)
}

/// Each car's color and the number of switches, starting with `color` in the nozzle.
fn paint_from(instance: &Instance, mut color: Color) -> (Vec<Color>, usize) {
    let quotas = instance.quotas();
    let mut left: Vec<u32> = quotas.iter().map(|&(_, cars)| cars).collect();
    let mut left_in_all = vec![0; instance.color_count()];
    quotas.iter().for_each(|&(color, cars)| left_in_all[color.index()] += cars);

    let mut colors = Vec::with_capacity(instance.car_count());
    let mut switches = 0;
    for &model in instance.sequence() {
        let same_color = instance.quota(model, color).filter(|&quota| left[quota] > 0);
        switches += usize::from(same_color.is_none() && !colors.is_empty());
        let open = instance.quotas_of(model).filter(|&quota| left[quota] > 0);
        let most_left = || open.min_by_key(|&quota| Reverse(left_in_all[quotas[quota].0.index()]));
        let quota = same_color.or_else(most_left).expect("each model's demand adds up to its cars");
        color = quotas[quota].0;
        left[quota] -= 1;
        left_in_all[color.index()] -= 1;
        colors.push(color);
    }
    (colors, switches)
}
