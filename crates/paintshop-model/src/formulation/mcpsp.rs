//! The multi-car paint shop problem, with two colors (Debevere et al. 2023, section III-A,
//! doi:10.1109/ACCESS.2023.3313102). With x(i) = 1 for a black car, and k(m) black cars in model m:
//!
//! Σ (x(i) − x(i+1))² + P · Σ over models (k(m) − Σ x(i) over its cars)²

use qubo_core::{Matrix, ModelBuilder, Variable};

use super::terms::{add_difference, bit_colors};
use crate::Instance;

/// Equation 6, and each model's demand constraint.
pub(super) fn formulate(instance: &Instance, penalty: f64) -> (ModelBuilder, Vec<Matrix>) {
    let mut builder = ModelBuilder::new(instance.car_count());
    // Equation 4: color switches.
    for car in 1..instance.car_count() {
        add_difference(&mut builder, Variable::new(car - 1), Variable::new(car), 1.0);
    }
    // Equation 5: each model's demand for black.
    let [_, black] = bit_colors(instance);
    let mut constraints = Vec::new();
    for model in instance.models() {
        let cars = instance.cars_of(model).iter().map(|&car| Variable::new(car as usize)).collect();
        let demand = builder.add_k_hot(cars, instance.demand(model, black) as usize, penalty);
        constraints.push(Matrix { one_hot: Vec::new(), k_hot: vec![demand] });
    }
    (builder, constraints)
}
