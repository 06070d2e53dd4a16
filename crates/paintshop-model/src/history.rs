//! What has happened among locked cars alone. No plan can undo it, so it keeps no day from being planned.

use crate::{Instance, InstanceBuilder, InstanceError};

/// What the locked cars break by themselves, each as the first car concerned and a sentence. A run that is
/// too long is left out, since the report shows it.
pub fn history(day: &Instance) -> Vec<(usize, String)> {
    let mut found = day.rules.cars.history(day);
    found.extend(day.rules.forbidden.history(day).first().map(|change| {
        let [from, to] = [change.from, change.to].map(|color| day.color_name(color));
        (change.car, format!("a locked car has {to:?} after {from:?}, which is a forbidden change"))
    }));
    let is_outside = |&order: &usize| {
        day.keeps_order(order) && day.own_window(order).is_some_and(|own| !own.contains(&order))
    };
    let mut outside = (0..day.car_count()).filter(is_outside);
    found.extend(outside.next().map(|first| match outside.count() {
        0 => (first, "a locked order is outside its limits".into()),
        more => (first, format!("{} locked orders are outside their limits", more + 1)),
    }));
    found
}

/// The car that the last forbidden change among the locked cars at the start of a day leads to.
pub fn last_forbidden_at_start(day: &Instance) -> Option<usize> {
    let cars = day.rules.forbidden.history(day).into_iter().map(|change| change.car);
    cars.filter(|&car| car < day.locked_start()).max()
}

/// The same day with an empty nozzle.
pub fn without_previous_color(day: Instance) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::from(day);
    builder.rules.previous_color = Default::default();
    builder.build()
}
