//! The checker that every plan passes. It holds a plan to the demand, and asks each rule for the rest.

use std::sync::OnceLock;

use crate::{Color, Instance, Moves, Plan, PlanError, Schedule};

impl Plan {
    /// Checks a color for each car against the instance.
    pub fn check(instance: &Instance, colors: Vec<Color>) -> Result<Self, PlanError> {
        if colors.len() != instance.car_count() {
            return Err(PlanError::Length { found: colors.len(), expected: instance.car_count() });
        }
        if let Some(car) = colors.iter().position(|color| color.index() >= instance.color_count()) {
            return Err(PlanError::UnknownColor {
                position: car + 1,
                color: format!("#{}", colors[car].index()),
            });
        }
        let mut painted = vec![0; instance.color_count()];
        for model in instance.models() {
            for &car in instance.cars_of(model) {
                painted[colors[car as usize].index()] += 1;
            }
            // The demand adds up to the cars, so if each is met no other color can be in use.
            for &(color, demand) in instance.demand_of(model) {
                let painted = std::mem::take(&mut painted[color.index()]);
                if painted != demand {
                    let model = instance.model_name(model).into();
                    let color = instance.color_name(color).into();
                    return Err(PlanError::Demand { model, color, demand, painted });
                }
            }
        }
        let moves = match &instance.orders {
            Some(orders) if instance.follows_orders => Some(Moves::between(
                instance,
                &orders.kinds(&orders.colors),
                &orders.kinds(&colors),
            )?),
            _ => None,
        };
        Self::under_rules(instance, colors, moves, None)
    }

    /// Checks the plan in which each place has the order from its `sources`. Both count from 0. If the day
    /// has a buffer, the bodies go through it in the list's order.
    pub fn from_sources(instance: &Instance, sources: Vec<usize>) -> Result<Self, PlanError> {
        Self::of_orders(instance, sources, None)
    }

    /// Checks the plan in which the bodies go through the buffer by `schedule`, and each place at the booth has the
    /// order from its `sources`. The schedule is replayed step by step.
    pub fn from_schedule(
        instance: &Instance,
        schedule: Schedule,
        sources: Vec<usize>,
    ) -> Result<Self, PlanError> {
        instance.rules.buffer.check_shape(instance, &schedule)?;
        Self::of_orders(instance, sources, Some(schedule))
    }

    fn of_orders(
        instance: &Instance,
        sources: Vec<usize>,
        schedule: Option<Schedule>,
    ) -> Result<Self, PlanError> {
        if sources.len() != instance.car_count() {
            return Err(PlanError::Length { found: sources.len(), expected: instance.car_count() });
        }
        let given = instance.given_colors().unwrap_or_default();
        let mut is_placed = vec![false; given.len()];
        for (place, &order) in sources.iter().enumerate() {
            if is_placed.get_mut(order).is_none_or(|own| std::mem::replace(own, true)) {
                return Err(PlanError::Source { position: place + 1 });
            }
            let body = schedule.as_ref().map_or(place, |schedule| schedule.bodies[place]);
            if instance.sequence[order] != instance.sequence[body] {
                return Err(PlanError::OtherModel { position: place + 1, from: order + 1 });
            }
            if !instance.window(order).contains(&place) {
                return Err(PlanError::Window { position: order + 1 });
            }
        }
        let colors = sources.iter().map(|&order| given[order]).collect();
        Self::under_rules(instance, colors, Some(Moves { sources }), schedule)
    }

    /// Asks each rule about `colors` that meet the demand. `moves` lead to them, and may be left out
    /// unless the instance follows its orders.
    fn under_rules(
        instance: &Instance,
        colors: Vec<Color>,
        moves: Option<Moves>,
        schedule: Option<Schedule>,
    ) -> Result<Self, PlanError> {
        let sources =
            moves.as_ref().filter(|_| instance.follows_orders).map_or(&[][..], Moves::sources);
        let plan = Self {
            switches: instance.count_switches(&colors, sources),
            cost: instance.count_cost(&colors, sources),
            lateness: instance.lateness(sources),
            follows_orders: instance.follows_orders,
            colors,
            line_starts: instance.rules.lines.starts.clone(),
            orders: instance.orders.clone(),
            moves: moves.map_or_else(OnceLock::new, |moves| Some(moves).into()),
            schedule: schedule.or_else(|| instance.rules.buffer.in_order(instance)),
        };
        instance.rules.all().iter().try_for_each(|rule| rule.check(instance, &plan))?;
        Ok(plan)
    }

    /// Checks a color name for each car against the instance.
    pub fn from_names(instance: &Instance, names: &[impl AsRef<str>]) -> Result<Self, PlanError> {
        let color = |(name, position): (&str, usize)| {
            instance
                .color_named(name)
                .ok_or_else(|| PlanError::UnknownColor { position, color: name.into() })
        };
        Self::check(
            instance,
            names.iter().map(AsRef::as_ref).zip(1..).map(color).collect::<Result<_, _>>()?,
        )
    }
}

/// A plan for the same cars under other rules, checked against `instance`.
pub fn recheck(instance: &Instance, plan: &Plan) -> Result<Plan, PlanError> {
    let Some(moves) = instance.follows_orders.then(|| plan.moves()).flatten() else {
        return Plan::check(instance, plan.colors().to_vec());
    };
    match plan.schedule().filter(|_| instance.buffer().is_some()) {
        Some(schedule) => Plan::from_schedule(instance, schedule.clone(), moves.sources().to_vec()),
        None => Plan::from_sources(instance, moves.sources().to_vec()),
    }
}
