//! Two days without a buffer that stand for a day with one: any order of the bodies, or one fixed order.

use crate::buffer::max_body_advance;
use crate::car_rule::{CarRule, Condition, RuleData};
use crate::rules::Rules;
use crate::{Instance, InstanceBuilder, InstanceError, Plan};

/// The rules of a `day` as they hold at the booth, where any order may take any place of its day and line. It
/// allows the `sources` of every plan of the day, at the same cost.
pub fn at_the_booth(day: &Instance) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::with_colors_of(
        day,
        Rules { buffer: Default::default(), ..day.rules.clone() },
    );
    for (car, &color) in day.given_colors().unwrap_or_default().iter().enumerate() {
        builder.add_order(
            &format!("{:?}", day.rules.buffer.part_of(day, car)),
            day.color_name(color),
        )?;
    }
    builder.build()
}

/// Like [`at_the_booth`], and without trades no order comes earlier than the buffer can bring it. If this day has no
/// plan, the day with the buffer has none.
pub fn buffer_relaxation(day: &Instance) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::from(at_the_booth(day)?);
    if let Some(buffer) = day.buffer().filter(|buffer| !buffer.allows_trades()) {
        builder
            .set_max_advance(max_body_advance(buffer).min(day.max_advance().unwrap_or(usize::MAX)));
    }
    builder.build()
}

/// The same day without its buffer.
pub fn without_buffer(day: &Instance) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::from(day.clone());
    builder.rules.buffer = Default::default();
    builder.build()
}

/// The day whose list is a `plan` of `day`, so that only trades are left to choose. No order may become later than it is.
/// The cost of moves is left out, since it counts from the first list.
pub fn as_planned(day: &Instance, plan: &Plan) -> Result<Instance, InstanceError> {
    let sources = plan.followed_sources();
    let mut rules = day.rules.clone();
    let Rules {
        // These speak of places and colors, whichever order stands there.
        lines: _,
        previous_color: _,
        locks: _,
        max_run: _,
        forbidden: _,
        costs: _,
        purges: _,
        banned_colors: _,
        // These speak of orders, or of the buffer.
        cars,
        roofs,
        windows,
        move_cost,
        late,
        buffer,
    } = &mut rules;
    for CarRule(RuleData { groups, condition, .. }) in &mut cars.0 {
        *groups = sources.iter().map(|&order| groups[order]).collect();
        if let Condition::Before(is_later) = condition {
            *is_later = sources.iter().map(|&order| is_later[order]).collect();
        }
    }
    roofs.0 = sources
        .iter()
        .enumerate()
        .filter_map(|(place, &order)| Some((place, day.roof(order)?)))
        .collect();
    (*windows, *move_cost, *late, *buffer) = Default::default();

    let mut builder = InstanceBuilder::with_colors_of(day, rules);
    for (place, &order) in sources.iter().enumerate() {
        builder
            .add_order(day.model_name(day.sequence[order]), day.color_name(plan.colors[place]))?;
        if day.has_windows() {
            let window = day.window(order);
            let due = day.own_window(order).map_or(usize::MAX, |own| own.end);
            builder.set_window(place, window.start..window.end.min(due.max(place + 1)));
        }
    }
    builder.build()
}
