//! Colors that some places may not have. No user sets this: it is what a rule such as "no white in these
//! places" leaves in the [color problem](crate::relaxation::color_problem).

use std::collections::{BTreeMap, BTreeSet};

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::primitive::Primitive;
use crate::{Color, Cost, Instance, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct BannedColors(pub(crate) BTreeMap<usize, BTreeSet<Color>>);

impl PlantRule for BannedColors {
    fn kind(&self) -> Option<Rule> {
        (!self.0.is_empty()).then_some(Rule::BannedColors)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::new()
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        match self.0.iter().find(|&(&car, banned)| banned.contains(&plan.colors[car])) {
            Some((&car, _)) => {
                let color = instance.color_name(plan.colors[car]).into();
                Err(PlanError::Banned { position: car + 1, color })
            }
            None => Ok(()),
        }
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, instance: &'a Instance) -> Vec<Primitive<'a>> {
        let allowed = |(&car, banned): (&usize, &BTreeSet<Color>)| {
            let colors = instance.demand_of(instance.sequence[car]).iter().map(|&(color, _)| color);
            Primitive::AllowedColors {
                car,
                colors: colors.filter(|own| !banned.contains(own)).collect(),
            }
        };
        self.0.iter().map(allowed).collect()
    }

    fn on_part(&self, _: &Instance, cars: &[usize]) -> Self {
        let renumbered = |(new, old)| Some((new, self.0.get(old)?.clone()));
        Self(cars.iter().enumerate().filter_map(renumbered).collect())
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(Self::default())
    }
}
