//! A day with several paint lines. Each is a booth of its own and has its own models, so they are
//! separate problems. Their cars are numbered one line after another.

use std::ops::Range;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::plan::line_ranges;
use crate::primitive::Primitive;
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lines {
    /// The first car of each line but the first, in order.
    pub(crate) starts: Vec<usize>,
}

impl InstanceBuilder {
    /// Starts another line at a car, numbered from 0. Each line is a booth of its own, and no model
    /// may be on two of them.
    pub fn start_line(&mut self, car: usize) -> Result<(), InstanceError> {
        let starts = &mut self.rules.lines.starts;
        if car <= starts.last().copied().unwrap_or(0) {
            return Err(InstanceError::LineStart(car.saturating_add(1)));
        }
        if starts.len() + 1 == Instance::MAX_LINES {
            return Err(InstanceError::TooManyLines);
        }
        starts.push(car);
        Ok(())
    }
}

impl Instance {
    /// The cars of each line. Most instances have one.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        line_ranges(&self.rules.lines.starts, self.car_count())
    }
}

impl Lines {
    /// The number of a car's line.
    pub(crate) fn of(&self, car: usize) -> usize {
        self.starts.partition_point(|&start| start <= car)
    }
}

impl PlantRule for Lines {
    fn kind(&self) -> Option<Rule> {
        (!self.starts.is_empty()).then_some(Rule::Lines)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::new()
    }

    fn validate(&self, instance: &Instance) -> Result<(), InstanceError> {
        if let Some(car) = self.starts.last().filter(|&&car| car >= instance.car_count()) {
            return Err(InstanceError::LineStart(car.saturating_add(1)));
        }
        for model in instance.models() {
            let cars = instance.cars_of(model);
            if self.of(cars[0] as usize) != self.of(cars[cars.len() - 1] as usize) {
                return Err(InstanceError::ModelOnTwoLines(instance.model_name(model).into()));
            }
        }
        Ok(())
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        assert!(self.starts.is_empty(), "each line is solved by itself, as a part");
        Vec::new()
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        Self::default()
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(self.clone())
    }
}
