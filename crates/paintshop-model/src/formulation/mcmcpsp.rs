//! The multi-car multi-color paint shop problem (Debevere et al. 2023, section III-B,
//! doi:10.1109/ACCESS.2023.3313102). With x(i,j) = 1 if car i has color j, and k(m,j) such cars in model m:
//!
//! ½ Σ (x(i,j) − x(i+1,j))² + Pd · Σ (k(m,j) − Σ x(i,j) over m's cars)² + P1 · Σ (1 − Σ x(i,j) over j)²
//!
//! Pd weighs the demand, and P1 the rule of one color for each car. A switch changes two bits, which is
//! why the first sum is halved.

use qubo_core::{Matrix, ModelBuilder, ModelError, Variable};

use super::terms::add_difference;
use crate::{Color, Instance};

/// Equation 10, and each model's constraints.
pub(super) fn formulate(
    instance: &Instance,
    demand_weight: f64,
    one_hot_weight: f64,
) -> Result<(ModelBuilder, Vec<Matrix>), ModelError> {
    let count = instance.car_count() * instance.color_count();
    if count > ModelBuilder::MAX_VARIABLES {
        return Err(ModelError::TooManyVariables(count));
    }
    let mut builder = ModelBuilder::new(count);
    let x = |car: u32, color: Color| {
        Variable::new(car as usize * instance.color_count() + color.index())
    };
    // Equation 7: color switches.
    for car in 1..instance.car_count() as u32 {
        for color in instance.colors() {
            add_difference(&mut builder, x(car - 1, color), x(car, color), 0.5);
        }
    }
    let mut constraints = Vec::new();
    for model in instance.models() {
        let cars = instance.cars_of(model);
        // Equation 8: the demand for each color.
        let k_hot = Vec::from_iter(instance.colors().map(|color| {
            let column = cars.iter().map(|&car| x(car, color)).collect();
            builder.add_k_hot(column, instance.demand(model, color) as usize, demand_weight)
        }));
        // Equation 9: one color for each car.
        let one_hot = Vec::from_iter(cars.iter().map(|&car| {
            let row = instance.colors().map(|color| x(car, color)).collect();
            builder.add_k_hot(row, 1, one_hot_weight)
        }));
        constraints.push(Matrix { one_hot, k_hot });
    }
    Ok((builder, constraints))
}

/// The color of a car's row of bits; none unless exactly one is set.
pub(super) fn color(row: &[bool]) -> Option<Color> {
    let first = row.iter().position(|&bit| bit)?;
    (!row[first + 1..].contains(&true)).then(|| Color::new(first))
}
