//! Cars whose color is fixed, such as those that are on their way to the booth.

use std::collections::BTreeMap;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::plan::line_ranges;
use crate::primitive::Primitive;
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Locks(pub(crate) BTreeMap<usize, Color>);

impl InstanceBuilder {
    /// Fixes the color of a car, numbered from 0.
    pub fn lock(&mut self, car: usize, color: &str) -> Result<(), InstanceError> {
        let color = self.color(color)?;
        self.rules.locks.0.insert(car, color);
        Ok(())
    }

    /// Locks the first cars of each line to their colors in place.
    pub fn lock_first(&mut self, cars: usize) -> Result<(), InstanceError> {
        if cars > 0 && self.given.len() != self.sequence.len() {
            return Err(InstanceError::NoOrders);
        }
        for line in line_ranges(&self.rules.lines.starts, self.given.len()) {
            self.rules.locks.0.extend(line.take(cars).map(|car| (car, self.given[car])));
        }
        Ok(())
    }
}

impl Instance {
    /// The color that a car must have, if it is locked.
    pub fn locked(&self, car: usize) -> Option<Color> {
        self.rules.locks.0.get(&car).copied()
    }

    /// Whether a car is locked to its color in place, and so keeps its order.
    pub fn keeps_order(&self, car: usize) -> bool {
        let given = self.given_colors().and_then(|colors| colors.get(car));
        self.locked(car).is_some_and(|color| given == Some(&color))
    }

    /// How many cars at the start of the day are locked.
    pub(crate) fn locked_start(&self) -> usize {
        self.rules.locks.0.keys().zip(0..).take_while(|&(&car, number)| car == number).count()
    }
}

impl PlantRule for Locks {
    fn kind(&self) -> Option<Rule> {
        (!self.0.is_empty()).then_some(Rule::Locked)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        vec![format!("Locked cars: {}, each marked by a bar below it", self.0.len())]
    }

    fn validate(&self, instance: &Instance) -> Result<(), InstanceError> {
        match self.0.range(instance.car_count()..).next() {
            Some((car, _)) => Err(InstanceError::NoSuchCar(car.saturating_add(1))),
            None => Ok(()),
        }
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        for (&car, &color) in &self.0 {
            if plan.colors[car] != color {
                let [locked, found] =
                    [color, plan.colors[car]].map(|own| instance.color_name(own).into());
                return Err(PlanError::Locked { position: car + 1, locked, found });
            }
        }
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        let only = |(&car, &color)| Primitive::AllowedColors { car, colors: vec![color] };
        self.0.iter().map(only).collect()
    }

    fn on_part(&self, _: &Instance, cars: &[usize]) -> Self {
        let renumbered = |(new, old)| Some((new, *self.0.get(old)?));
        Self(cars.iter().enumerate().filter_map(renumbered).collect())
    }

    fn on_filler(&self, filler_of: FillerOf) -> Result<Self, InstanceError> {
        let fillers = self.0.iter().map(|(&car, &color)| Ok((car, filler_of(color)?)));
        fillers.collect::<Result<_, _>>().map(Self)
    }
}
