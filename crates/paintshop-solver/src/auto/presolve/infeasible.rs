//! Counting arguments that show at once that a day has no plan.

use paintshop_model::Instance;

use crate::Impossible;
use crate::auto::problem::Problem;

/// More cars are locked to a color than their model needs.
pub(crate) fn by_locks(instance: &Instance) -> Option<Impossible> {
    let mut remaining: Vec<u32> = instance.quotas().iter().map(|&(_, cars)| cars).collect();
    for (car, &model) in instance.sequence().iter().enumerate() {
        let Some(color) = instance.locked(car) else { continue };
        match instance.quota(model, color) {
            Some(quota) if remaining[quota] > 0 => remaining[quota] -= 1,
            _ => {
                return Some(Impossible::Locked {
                    position: car + 1,
                    model: instance.model_name(model).into(),
                    color: instance.color_name(color).into(),
                    demand: instance.demand(model, color),
                });
            }
        }
    }
    None
}

/// One color has so many cars that the others cannot split them into runs that are short enough.
pub(in crate::auto) fn by_max_run(problem: &Problem) -> Option<Impossible> {
    let (instance, limit) = (problem.instance, problem.max_run?);
    let (color, &cars) = instance.colors().zip(&problem.color_demand).max_by_key(|own| own.1)?;
    let (cars, others) = (cars as usize, problem.cars - cars as usize);
    if cars.div_ceil(limit) <= others + 1 {
        return None;
    }
    let color = instance.color_name(color).into();
    Some(Impossible::TooFewOthers { color, cars, others, limit })
}
