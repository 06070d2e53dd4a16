//! The YAML of D-Wave's paint shop example: a sequence, and each model's number of black cars.

use std::collections::HashMap;

use paintshop_model::{Instance, InstanceBuilder};
use serde::Deserialize;
use user_files::internal::Fault;
use user_files::internal::document::{Count, reword, syntax_error};

use crate::values::{Entries, List, Name};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a sequence and its counts")]
struct Stored {
    sequence: List<Name>,
    counts: Entries<Count>,
}

pub(crate) fn parse(text: &str) -> Result<Instance, Fault> {
    let stored = from_yaml(text)?;
    let mut builder = InstanceBuilder::default();
    ["black", "white"].iter().try_for_each(|color| builder.add_color(color))?;
    let mut white: HashMap<&str, u64> = HashMap::new();
    for Name(model) in &stored.sequence.0 {
        builder.add_car(model)?;
        *white.entry(model).or_default() += 1;
    }
    for (model, Count(black)) in &stored.counts.0 {
        let cars = white.entry(model).or_default();
        *cars = cars.checked_sub(*black).ok_or_else(|| {
            let has = format!("model {model:?} has {cars} cars in the sequence");
            Fault::at("counts", format_args!("{has}, but needs {black} in black"))
        })?;
        builder.add_demand(model, "black", *black)?;
    }
    white.iter().try_for_each(|(model, &cars)| builder.add_demand(model, "white", cars))?;
    Ok(builder.build()?)
}

fn from_yaml(text: &str) -> Result<Stored, Fault> {
    // A car is at most one node of the sequence and two of the counts.
    let nodes = 4 * Instance::MAX_CARS;
    let options = serde_saphyr::options! {
        with_snippet: false,
        strict_booleans: true,
        budget: serde_saphyr::budget! { max_events: nodes, max_nodes: nodes },
    };
    serde_saphyr::from_str_with_options(text, options).map_err(|error| match error.location() {
        Some(place) => syntax_error(&error, place.line() as usize, place.column() as usize),
        None => Fault::new(reword(&error.to_string())),
    })
}
