//! The problem of some of a day's cars, such as those of one line.

use std::collections::HashSet;

use crate::{Instance, InstanceBuilder, InstanceError};

impl Instance {
    /// The problem of some `cars` alone, which ascend and are of one line. Colors keep their numbers.
    /// Any other car of their models must be locked, and takes its share of the demand along. If the
    /// instance [follows its orders](Self::follows_orders), the cars must be a whole line.
    pub fn part(&self, cars: &[usize]) -> Result<Self, InstanceError> {
        if self.follows_orders && !self.lines().any(|line| line.eq(cars.iter().copied())) {
            return Err(InstanceError::PartOfLine);
        }
        let mut builder = InstanceBuilder::with_colors_of(self, self.rules.on_part(self, cars));
        let mut models = HashSet::new();
        for &car in cars {
            let model = self.sequence[car];
            let name = self.model_name(model);
            if let Some(given) = self.given_colors() {
                builder.add_order(name, self.color_name(given[car]))?;
                continue;
            }
            builder.add_car(name)?;
            if models.insert(model) {
                let all = self.cars_of(model).iter().map(|&car| car as usize);
                let left_out = all.filter(|car| cars.binary_search(car).is_err());
                let locked: Vec<_> = left_out.filter_map(|car| self.locked(car)).collect();
                for &(color, demand) in self.demand_of(model) {
                    let taken = locked.iter().filter(|&&own| own == color).count() as u64;
                    let left = u64::from(demand).saturating_sub(taken);
                    builder.add_demand(name, self.color_name(color), left)?;
                }
            }
        }
        builder.build()
    }
}
