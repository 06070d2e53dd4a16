//! Turns names into indices and validates an instance once.

use std::collections::BTreeMap;

use qubo_core::Jagged;

use crate::names::Names;
use crate::{Color, Instance, Model, Plan};

/// Why there is no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum InstanceError {
    #[error("there are no cars")]
    NoCars,
    #[error("there are more than {} cars, which is the limit", Instance::MAX_CARS)]
    TooManyCars,
    #[error("there are more than {} colors, which is the limit", Instance::MAX_COLORS)]
    TooManyColors,
    #[error("the name of a {0} is empty")]
    EmptyName(&'static str),
    #[error("model {model:?} has {cars} cars in the sequence, but its demand adds up to {demand}")]
    DemandMismatch { model: String, cars: u64, demand: u64 },
    #[error("color {color:?} has two fillers, {first:?} and {second:?}")]
    TwoFillers { color: String, first: String, second: String },
    #[error("color {0:?} has no filler; the filler coat needs one for every color")]
    NoFiller(String),
}

/// Collects an [`Instance`], either from orders or from a sequence and then its demand.
#[derive(Clone, Debug, Default)]
pub struct InstanceBuilder {
    model_names: Names,
    color_names: Names,
    sequence: Vec<Model>,
    demand: BTreeMap<(Model, Color), u64>,
    fillers: BTreeMap<String, String>,
    given: Vec<Color>,
}

impl InstanceBuilder {
    /// Appends a car to the line.
    pub fn add_car(&mut self, model: &str) -> Result<(), InstanceError> {
        if self.sequence.len() == Instance::MAX_CARS {
            return Err(InstanceError::TooManyCars);
        }
        let model = self.model(model)?;
        self.sequence.push(model);
        Ok(())
    }

    /// Names a color, and so gives it the next number, whether or not it gets any demand.
    pub fn add_color(&mut self, color: &str) -> Result<(), InstanceError> {
        self.color(color).map(drop)
    }

    /// Adds `cars` to a model's demand for a color.
    pub fn add_demand(&mut self, model: &str, color: &str, cars: u64) -> Result<(), InstanceError> {
        let color = self.color(color)?;
        if cars > 0 {
            let model = self.model(model)?;
            let total = self.demand.entry((model, color)).or_default();
            *total = total.saturating_add(cars);
        }
        Ok(())
    }

    /// Appends a car with its color in place, and adds it to the demand.
    pub fn add_order(&mut self, model: &str, color: &str) -> Result<(), InstanceError> {
        let index = self.color(color)?;
        self.add_car(model)?;
        self.given.push(index);
        self.add_demand(model, color, 1)
    }

    /// Names the filler under a color.
    pub fn set_filler(&mut self, color: &str, filler: &str) -> Result<(), InstanceError> {
        match self.fillers.get(color) {
            _ if filler.is_empty() => return Err(InstanceError::EmptyName("filler")),
            Some(first) if first == filler => {}
            Some(first) => {
                let (color, first, second) = (color.to_owned(), first.clone(), filler.to_owned());
                return Err(InstanceError::TwoFillers { color, first, second });
            }
            None => _ = self.fillers.insert(color.to_owned(), filler.to_owned()),
        }
        Ok(())
    }

    /// Checks that each model's demand adds up to its cars, and builds the instance.
    pub fn build(mut self) -> Result<Instance, InstanceError> {
        if self.sequence.is_empty() {
            return Err(InstanceError::NoCars);
        }
        let models = self.model_names.len();
        let cars_of = Jagged::from_pairs(models, self.sequence.iter().map(|m| m.index()).zip(0..));
        let mut totals = vec![0u64; models];
        for (&(model, _), &cars) in &self.demand {
            totals[model.index()] = totals[model.index()].saturating_add(cars);
        }
        if let Some(model) = (0..models).find(|&m| totals[m] != cars_of[m].len() as u64) {
            return Err(InstanceError::DemandMismatch {
                model: self.model_names.name(model).to_owned(),
                cars: cars_of[model].len() as u64,
                demand: totals[model],
            });
        }
        let quotas = self
            .demand
            .iter()
            .map(|(&(model, color), &cars)| (model.index(), (color, cars as u32)));
        let mut instance = Instance {
            demand: Jagged::from_pairs(models, quotas),
            fillers: (0..self.color_names.len())
                .map(|c| self.fillers.remove(self.color_names.name(c)))
                .collect(),
            model_names: self.model_names,
            color_names: self.color_names,
            sequence: self.sequence,
            cars_of,
            given: None,
        };
        instance.given = Plan::check(&instance, self.given).ok();
        Ok(instance)
    }

    fn model(&mut self, name: &str) -> Result<Model, InstanceError> {
        if name.is_empty() {
            return Err(InstanceError::EmptyName("model"));
        }
        Ok(Model(self.model_names.intern(name) as u32))
    }

    fn color(&mut self, name: &str) -> Result<Color, InstanceError> {
        if name.is_empty() {
            return Err(InstanceError::EmptyName("color"));
        }
        if self.color_names.len() == Instance::MAX_COLORS && self.color_names.find(name).is_none() {
            return Err(InstanceError::TooManyColors);
        }
        Ok(Color::new(self.color_names.intern(name)))
    }
}
