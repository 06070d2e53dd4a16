//! Finds the bits that stand for a product of two others.
//!
//! To write a term of higher order in a matrix, tools replace x · y by a new bit z, and add the penalty
//! P · (3z − 2xz − 2yz + xy), which is 0 exactly if z = x · y (Rosenberg 1975, "Reduction of bivalent
//! maximization to the quadratic case"). So z has two couplings near −2/3 of its own term, and those two
//! bits are coupled by about a third of it. A product can be a factor of another, which is found first.

use qubo_core::internal::{Constraint, Polynomial};
use qubo_core::{Model, Variable};

/// The share by which the objective may move each of those coefficients.
const TOLERANCE: f64 = 0.3;
/// Fewer products than this share of the variables are taken for chance.
const LEAST_SHARE: f64 = 0.1;

/// The row z − x · y = 0 for each product, on the numbers of the model's variables.
pub(crate) fn find(model: &Model) -> Vec<Constraint> {
    let mut is_product = vec![false; model.variable_count()];
    let mut rows = Vec::new();
    let mut waiting: Vec<Variable> = model.variables().collect();
    while let Some(own) = waiting.pop() {
        if !is_product[own.index()]
            && let Some([x, y]) = factors(model, own, &is_product)
        {
            is_product[own.index()] = true;
            waiting.extend([x, y]);
            let terms = vec![(own.index(), 1.0)];
            let sum =
                Polynomial { constant: 0.0, terms, products: vec![(x.index(), y.index(), -1.0)] };
            rows.push(Constraint {
                sum,
                tolerance: Some(0.0),
                ..Constraint::linear(Vec::new(), [0.0; 2])
            });
        }
    }
    if (rows.len() as f64) < LEAST_SHARE * model.variable_count() as f64 {
        Vec::new()
    } else {
        rows
    }
}

/// The factors of a bit, not counting the products that have been found.
fn factors(model: &Model, own: Variable, is_product: &[bool]) -> Option<[Variable; 2]> {
    let weight = Some(model.linear()[own.index()] / 3.0).filter(|&weight| weight > 0.0)?;
    let is_near = |value: f64, multiple: f64| (value / (multiple * weight) - 1.0).abs() < TOLERANCE;
    let couplings = model.couplings(own).iter();
    let mut strong =
        couplings.filter(|&&(other, value)| value < -weight && !is_product[other.index()]);
    let [Some(&x), Some(&y), None] = [strong.next(), strong.next(), strong.next()] else {
        return None;
    };
    let fits = is_near(x.1, -2.0) && is_near(y.1, -2.0) && model.coupling(x.0, y.0) > weight / 4.0;
    fits.then_some([x.0, y.0])
}
