//! Turns a model as its author wrote it into a model on bits.
//!
//! `continuous` takes out constants and slacks, and finds how the other continuous variables follow from
//! the rest. `bounds` gives each integer a finite range. `encode` then writes the sums in bits.

mod bounds;
mod continuous;
mod encode;
mod products;

use qubo_core::Model;
use qubo_core::internal::{Program, merge_terms};
use user_files::internal::Fault;

pub use self::products::Products;
use crate::Labels;
use crate::draft::Draft;

/// The model on bits for a program that is minimized, and the labels that turn its solutions into values.
pub fn build(program: Program) -> Result<(Model, Labels), Fault> {
    Ok(draft(program, false)?.build()?)
}

pub(crate) fn draft(mut program: Program, maximizes: bool) -> Result<Draft, Fault> {
    let sign = if maximizes { -1.0 } else { 1.0 };
    program.objective.constant *= sign;
    program.objective.terms.iter_mut().for_each(|term| term.1 *= sign);
    program.objective.products.iter_mut().for_each(|product| product.2 *= sign);
    for row in &mut program.rows {
        let constant = std::mem::take(&mut row.sum.constant);
        row.limits = row.limits.map(|limit| limit - constant);
        row.sum.terms = merge_terms(std::mem::take(&mut row.sum.terms));
        row.tolerance = Some(row.tolerance());
    }
    bounds::round(&mut program);
    let continuous = continuous::resolve(&mut program)?;
    let stated_bounds = bounds::tighten(&mut program, &continuous.definitions);
    let mut draft = encode::encode(program, continuous, &stated_bounds)?;
    draft.labels.maximizes = maximizes;
    Ok(draft)
}
