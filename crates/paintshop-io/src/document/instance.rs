//! The stored form of an instance.

use std::collections::BTreeSet;
use std::io::{self, Write};

use paintshop_model::{Instance, InstanceBuilder};
use serde::{Deserialize, Serialize};

use super::values::{Count, Entries, List, Name, Version};
use crate::error::Fault;

/// The syntax of an instance file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstanceFormat {
    /// JSON.
    Json,
    /// TOML.
    Toml,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an instance with a sequence and a demand")]
struct Stored {
    #[serde(default)]
    version: Version,
    sequence: List<Name>,
    demand: Entries<Entries<Count>>,
    #[serde(default, skip_serializing_if = "Entries::is_empty")]
    filler: Entries<Name>,
}

pub(crate) fn parse(text: &str, format: InstanceFormat) -> Result<Instance, Fault> {
    let stored: Stored = match format {
        InstanceFormat::Json => super::from_json(text)?,
        InstanceFormat::Toml => super::from_toml(text)?,
    };
    let mut builder = InstanceBuilder::default();
    for Name(model) in &stored.sequence.0 {
        builder.add_car(model).map_err(|error| Fault::at("sequence", error))?;
    }
    // Keys have no order, so the colors are numbered by name.
    let colors: BTreeSet<&str> = stored
        .demand
        .0
        .iter()
        .flat_map(|(_, row)| &row.0)
        .map(|(color, _)| color.as_str())
        .collect();
    colors
        .iter()
        .try_for_each(|color| builder.add_color(color))
        .map_err(|error| Fault::at("demand", error))?;
    for (model, Entries(row)) in &stored.demand.0 {
        for (color, Count(cars)) in row {
            builder.add_demand(model, color, *cars).map_err(|error| Fault::at("demand", error))?;
        }
    }
    for (color, Name(filler)) in &stored.filler.0 {
        builder.set_filler(color, filler).map_err(|error| Fault::at("filler", error))?;
    }
    Ok(builder.build()?)
}

/// Writes an instance's sequence, demand and fillers. The first model's row names every color, so
/// that one without demand is not lost.
pub fn write_instance(
    instance: &Instance,
    format: InstanceFormat,
    out: &mut dyn Write,
) -> io::Result<()> {
    let row = |model: paintshop_model::Model| {
        let colors: Vec<_> = match model.index() {
            0 => instance.colors().collect(),
            _ => instance.demand_of(model).iter().map(|&(color, _)| color).collect(),
        };
        let entry = |color| {
            (instance.color_name(color).into(), Count(instance.demand(model, color).into()))
        };
        (instance.model_name(model).into(), Entries(colors.into_iter().map(entry).collect()))
    };
    let filler =
        |color| Some((instance.color_name(color).into(), Name(instance.filler(color)?.into())));
    let stored = Stored {
        version: Version,
        sequence: List(
            instance
                .sequence()
                .iter()
                .map(|&model| Name(instance.model_name(model).into()))
                .collect(),
        ),
        demand: Entries(instance.models().map(row).collect()),
        filler: Entries(instance.colors().filter_map(filler).collect()),
    };
    match format {
        InstanceFormat::Json => writeln!(out, "{}", serde_json::to_string(&stored)?),
        InstanceFormat::Toml => {
            out.write_all(toml::to_string(&stored).map_err(io::Error::other)?.as_bytes())
        }
    }
}
