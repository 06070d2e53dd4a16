//! Turns names into indices and validates an instance once. Each plant rule's setter is in its file
//! under `rules/`.

use std::collections::BTreeMap;
use std::sync::Arc;

use search_core::internal::Jagged;

use crate::names::Names;
use crate::orders::Orders;
use crate::rules::Rules;
use crate::{Color, Instance, InstanceError, Model, Plan};

/// Collects an [`Instance`], either from orders or from a sequence and then its demand.
#[derive(Clone, Debug, Default)]
pub struct InstanceBuilder {
    model_names: Names,
    color_names: Names,
    pub(crate) sequence: Vec<Model>,
    demand: BTreeMap<(Model, Color), u64>,
    fillers: BTreeMap<String, String>,
    pub(crate) given: Vec<Color>,
    pub(crate) rules: Rules,
}

impl From<Instance> for InstanceBuilder {
    /// Takes an instance apart, to give it other rules.
    fn from(instance: Instance) -> Self {
        let mut demand = BTreeMap::new();
        for model in instance.models() {
            for &(color, cars) in instance.demand_of(model) {
                demand.insert((model, color), cars.into());
            }
        }
        let given = instance.given_colors().unwrap_or_default().to_vec();
        let Instance { model_names, color_names, sequence, fillers, rules, .. } = instance;
        Self { model_names, color_names, sequence, demand, fillers, given, rules }
    }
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
        let color = self.color(color)?;
        self.add_car(model)?;
        self.given.push(color);
        *self.demand.entry((self.sequence[self.sequence.len() - 1], color)).or_default() += 1;
        Ok(())
    }

    /// Gives the color of the order that stands at each car, once the cars and their demand are added.
    pub fn set_colors_in_place<'a>(
        &mut self,
        colors: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), InstanceError> {
        let given: Vec<Color> =
            colors.into_iter().map(|color| self.color(color)).collect::<Result<_, _>>()?;
        let mut counted = BTreeMap::new();
        for (&model, &color) in self.sequence.iter().zip(&given) {
            *counted.entry((model, color)).or_default() += 1;
        }
        if given.len() != self.sequence.len() || counted != self.demand {
            return Err(InstanceError::ColorsInPlace);
        }
        self.given = given;
        Ok(())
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
    pub fn build(self) -> Result<Instance, InstanceError> {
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
            fillers: self.fillers,
            model_names: self.model_names,
            color_names: self.color_names,
            sequence: self.sequence,
            rules: self.rules,
            cars_of,
            orders: None,
            given: None,
            follows_orders: false,
        };
        if self.given.len() == instance.car_count() {
            instance.orders = Some(Arc::new(Orders {
                models: instance.sequence.clone(),
                colors: self.given,
                color_count: instance.color_count(),
                windows: None,
            }));
            // An order's window depends on its color in place, so the windows come second.
            let windows = instance.windows_of(instance.car_count());
            if let Some(orders) = instance.orders.as_mut().and_then(Arc::get_mut) {
                orders.windows = windows;
            }
        }
        if let Some(rule) = instance.rules().find(|rule| rule.follows_orders()) {
            instance.orders.as_ref().ok_or_else(|| InstanceError::NeedsOrders(rule.to_string()))?;
            instance.follows_orders = true;
        }
        instance.rules.all().iter().try_for_each(|rule| rule.validate(&instance))?;
        instance.rules.forbidden.table = instance.rules.forbidden.tabulate(&instance);
        instance.rules.costs.table = instance.rules.costs.tabulate(&instance)?;
        if instance.follows_orders {
            instance.given = Plan::from_sources(&instance, instance.sources_or_given(None)).ok();
        } else if let Some(colors) = instance.given_colors() {
            instance.given = Plan::check(&instance, colors.to_vec()).ok();
        }
        Ok(instance)
    }

    /// An empty builder with these rules, whose colors have the numbers and fillers of `instance`.
    pub(crate) fn with_colors_of(instance: &Instance, rules: Rules) -> Self {
        Self {
            color_names: instance.color_names.clone(),
            fillers: instance.fillers.clone(),
            rules,
            ..Self::default()
        }
    }

    fn model(&mut self, name: &str) -> Result<Model, InstanceError> {
        if name.is_empty() {
            return Err(InstanceError::EmptyName("model"));
        }
        Ok(Model(self.model_names.intern(name) as u32))
    }

    pub(crate) fn color(&mut self, name: &str) -> Result<Color, InstanceError> {
        if name.is_empty() {
            return Err(InstanceError::EmptyName("color"));
        }
        if self.color_names.len() == Instance::MAX_COLORS && self.color_names.find(name).is_none() {
            return Err(InstanceError::TooManyColors);
        }
        Ok(Color::new(self.color_names.intern(name)))
    }
}
