//! A price for each order, which says how hard it is to get into a long run. The beam counts a partial plan's progress
//! in the prices of the orders that it has painted. Only their ratios matter. The forms and the parameters are ours.

use paintshop_model::Plan;

use crate::line::Line;
use crate::plans;
use crate::supply::Kinds;

/// Bodies are near each other if they are within so many times the buffer's places.
const RADIUS: f64 = 0.65;
/// Of an order's share of a run, this part is that of its kind, and the rest that of its color.
const SHARE_OF_KIND: f64 = 0.35;
/// A price is that share to this power, so that one plan's accidents do not weigh too much.
const DAMPING: f64 = 0.3;

/// The prices if each body has its entry of `orders`: 1 / √n, where n bodies near it have its color.
pub(crate) fn by_rarity(line: &Line, orders: &[u32]) -> Vec<f64> {
    let radius = (RADIUS * line.layout.places as f64) as usize;
    let color = |body: usize| line.colors[orders[body] as usize].index();
    let mut nearby = vec![0u32; line.instance.color_count()];
    (0..radius.min(line.cars)).for_each(|body| nearby[color(body)] += 1);
    let mut prices = vec![0.0; line.cars];
    for body in 0..line.cars {
        if body + radius < line.cars {
            nearby[color(body + radius)] += 1;
        }
        if body > radius {
            nearby[color(body - radius - 1)] -= 1;
        }
        prices[orders[body] as usize] = f64::from(nearby[color(body)]).sqrt().recip();
    }
    prices
}

/// The prices if orders are traded. They come from the share of a run that like orders have in a `plan`, or as given. So
/// orders that were left over for short runs are worth more in the next pass. Each rule that limits an order adds its
/// price once more.
pub(crate) fn by_runs(line: &Line, kinds: &Kinds, plan: Option<&Plan>) -> Vec<f64> {
    let given = Vec::from_iter(0..line.cars);
    let sources = plan.map_or(&given[..], |plan| plans::parts(plan).1);
    let mut runs_of_kinds = vec![0.0; kinds.count()];
    let mut runs_and_cars_of_colors = vec![(0.0, 0.0); line.instance.color_count()];
    for run in sources.chunk_by(|&a, &b| line.colors[a] == line.colors[b]) {
        run.iter().for_each(|&order| {
            runs_of_kinds[kinds.kind_of[order] as usize] += 1.0 / run.len() as f64
        });
        let (runs, cars) = &mut runs_and_cars_of_colors[line.colors[run[0]].index()];
        (*runs, *cars) = (*runs + 1.0, *cars + run.len() as f64);
    }
    let price = |order: usize| {
        let kind = kinds.kind_of[order] as usize;
        let (runs, cars) = runs_and_cars_of_colors[line.colors[order].index()];
        let share = SHARE_OF_KIND * runs_of_kinds[kind] / kinds.size(kind) as f64
            + (1.0 - SHARE_OF_KIND) * runs / cars;
        share.powf(DAMPING) * (1 + line.upper_limits(order)) as f64
    };
    (0..line.cars).map(price).collect()
}
