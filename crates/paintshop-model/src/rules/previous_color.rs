//! The color that is in the nozzle before the first car of each line.

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::primitive::{ChangeCost, Primitive};
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PreviousColor(Option<Color>);

impl InstanceBuilder {
    /// Names the color in the nozzle before the first car. It need not be a color of the day.
    pub fn set_previous_color(&mut self, color: &str) -> Result<(), InstanceError> {
        self.rules.previous_color = PreviousColor(Some(self.color(color)?));
        Ok(())
    }
}

impl Instance {
    /// The color in the nozzle before the first car of each line. Changing from it is a switch.
    pub fn previous_color(&self) -> Option<Color> {
        self.rules.previous_color.0
    }
}

impl PlantRule for PreviousColor {
    fn kind(&self) -> Option<Rule> {
        self.0.map(|_| Rule::PreviousColor)
    }

    fn describe(&self, instance: &Instance) -> Vec<String> {
        Vec::from_iter(self.0.map(|color| format!("In the nozzle: {}", instance.color_name(color))))
    }

    fn check(&self, _: &Instance, _: &Plan) -> Result<(), PlanError> {
        Ok(())
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        // The change from it is one of the changeovers, which `costs` counts.
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        Vec::from_iter(self.0.map(|color| Primitive::ChangeCost(ChangeCost::Initial(color))))
    }

    fn on_part(&self, _: &Instance, _: &[usize]) -> Self {
        self.clone()
    }

    fn on_filler(&self, filler_of: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self(self.0.map(filler_of).transpose()?))
    }
}
