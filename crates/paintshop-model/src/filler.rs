//! The filler coat's problem, derived from the base colors (section III of the paper).

use crate::{Instance, InstanceBuilder, InstanceError};

impl Instance {
    /// The same cars with each color replaced by its filler. With black and white fillers this is
    /// the paper's MCPSP.
    pub fn filler_problem(&self) -> Result<Self, InstanceError> {
        let filler = |color| {
            self.filler(color).ok_or_else(|| InstanceError::NoFiller(self.color_name(color).into()))
        };
        let mut builder = InstanceBuilder::default();
        if let Some(given) = self.given() {
            for (&model, &color) in self.sequence().iter().zip(given.colors()) {
                builder.add_order(self.model_name(model), filler(color)?)?;
            }
        } else {
            self.sequence()
                .iter()
                .try_for_each(|&model| builder.add_car(self.model_name(model)))?;
            for model in self.models() {
                for &(color, cars) in self.demand_of(model) {
                    builder.add_demand(self.model_name(model), filler(color)?, cars.into())?;
                }
            }
        }
        builder.build()
    }
}
