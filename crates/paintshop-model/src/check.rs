//! The checker that every plan passes. It holds a plan to the demand, and asks each rule for the rest.

use std::sync::OnceLock;

use crate::{Color, Instance, Plan, PlanError};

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
        let plan = Self {
            switches: instance.switches(&colors),
            cost: instance.cost(&colors),
            colors,
            line_starts: instance.rules.lines.starts.clone(),
            orders: instance.orders.clone(),
            moves: OnceLock::new(),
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
