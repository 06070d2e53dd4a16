//! From a model to a file. Rust prints an `f64` with all its digits and never with an exponent,
//! which dimod cannot read.

use std::io::{self, Write};

use qubo_core::internal::dependents;
use qubo_core::{Model, ModelError, Weight};

use crate::{Format, Labels, lp, matrix};

/// The most entries that an expanded matrix may have when it is written; about 1.5 GB of text.
const MAX_TERMS: u64 = 100_000_000;

/// Why a model was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum WriteError {
    #[error(
        "the expanded matrix has about {0} entries and the limit is {MAX_TERMS}; \
         the LP format keeps the constraints unexpanded"
    )]
    TooLarge(u64),
    #[error("a matrix has no place for the constraint {0:?}; the LP format has")]
    Row(String),
    #[error(
        "a matrix has no place for continuous variables or terms of higher order; the LP format has"
    )]
    Dependents,
    #[error("a subgraph file has no place for the number of vertices to choose; the LP format has")]
    Subgraph,
    #[error("the format {0} can only be read")]
    ReadOnly(Format),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The model with its k-hot rows as penalties, which a matrix can hold. Without a `weight`, they
/// get one at which every lowest energy is a valid solution. Returns that weight too.
pub fn penalized(
    model: Model,
    labels: &Labels,
    weight: Option<Weight>,
) -> Result<(Model, f64), WriteError> {
    if dependents(&model).is_some() {
        return Err(WriteError::Dependents);
    }
    let rows = model.all_as_rows();
    let mut uses = vec![0u32; model.variable_count()];
    rows.iter().flat_map(|row| row.variables()).for_each(|v| uses[v.index()] += 1);
    // One flip repairs a unit of a disjoint group. Overlapping ones can take any number of flips.
    let weight = weight.map(|weight| weight.resolve(|| model.weights())).unwrap_or_else(|| {
        let values =
            model.quadratic_terms().map(|term| term.2).chain(model.linear().iter().copied());
        let overlap = uses.iter().any(|&uses| uses > 1);
        (if overlap { values.map(f64::abs).sum() } else { model.flip_weight() }).floor() + 1.0
    });
    match rows.iter().position(|row| row.as_k_hot().is_none()) {
        Some(index) => Err(WriteError::Row(labels.row(index).into())),
        None => Ok((model.penalized(weight)?, weight)),
    }
}

/// Writes the model to `out`, which should be buffered. Returns notes on how the file's variables
/// and objective differ from those of `labels`. A matrix format takes no rows: see [`penalized`].
pub fn write(
    model: &Model,
    labels: &Labels,
    format: Format,
    out: &mut dyn Write,
) -> Result<Vec<String>, WriteError> {
    match format {
        Format::Lp => Ok(lp::write(model, labels, out)?),
        Format::Subgraph => Err(WriteError::Subgraph),
        _ if !format.is_writable() => Err(WriteError::ReadOnly(format)),
        _ if dependents(model).is_some() => Err(WriteError::Dependents),
        _ if !model.rows().is_empty() => Err(WriteError::Row(labels.row(0).into())),
        _ if model.expanded_size() > MAX_TERMS => Err(WriteError::TooLarge(model.expanded_size())),
        _ => Ok(matrix::write(model, labels, format, out)?),
    }
}
