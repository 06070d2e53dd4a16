//! The paint shop problem as a large neighborhood: cars with equal options trade places, which
//! touches no ratio.

use std::collections::HashMap;

use paintshop_model::{Instance, InstanceBuilder, InstanceError};
use paintshop_solver::Settings;
use search_core::Budget;

use super::stage::Stage;
use crate::{Problem, Sequence};

/// The sequence with the fewest paint changes found, of those that have in each position the same
/// options as the current one. Only the options of the stage's criteria count.
pub(super) fn recolor(stage: &Stage, seed: u64, budget: &Budget) -> Option<Sequence> {
    let problem = stage.problem;
    let order = stage.current.order();
    let options = problem.options_of(stage.criteria);
    let instance = paint_shop(problem, order, options).ok()?;
    let mut settings = Settings::default();
    (settings.seed, settings.threads) = (seed, Some(rayon::current_num_threads()));
    let plan = paintshop_solver::solve(&instance, &settings, budget, &|_| ()).ok()?.plan?;

    // Give each place a car with its options and its new color.
    let mut cars: HashMap<_, Vec<usize>> = HashMap::new();
    let given = instance.sequence().iter().zip(instance.given_colors()?);
    for ((&model, &color), &car) in given.zip(order) {
        cars.entry((model, color)).or_default().push(car);
    }
    let places = instance.sequence().iter().zip(plan.colors());
    let order = places.map(|(&model, &color)| cars.get_mut(&(model, color))?.pop());
    problem.check(order.collect::<Option<_>>()?).ok()
}

fn paint_shop(problem: &Problem, order: &[usize], options: u64) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::default();
    for car in order.iter().map(|&car| &problem.cars[car]) {
        builder.add_order(&(car.options & options).to_string(), &car.color.to_string())?;
    }
    builder.set_max_run(problem.batch_limit)?;
    if let Some(color) = problem.last_color() {
        builder.set_previous_color(&color.to_string())?;
    }
    builder.build()
}
