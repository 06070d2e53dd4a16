//! Reads a plan back, to check it against its day.

use std::path::Path;

use paintshop_model::{Instance, Plan, PlanError};
use serde::Deserialize;

use crate::day::Kind;
use crate::document::{self, List, Name, Version};
use crate::error::Fault;
use crate::orders::fold;
use crate::{Day, FileError, InstanceFormat, input, text};

/// Why a file is not a plan for a day. Positions and rows count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Mismatch {
    #[error("this result holds no plan")]
    NoPlan,
    #[error("position {position} has a car of model {found:?}, but the day has {expected:?} there")]
    Model { position: usize, found: String, expected: String },
    #[error("the order in row {row} of the day is missing from the plan, or was changed")]
    MissingOrder { row: usize },
    #[error(transparent)]
    Plan(#[from] PlanError),
}

/// What a file claims to be a plan: a JSON result or an order list.
#[derive(Debug)]
pub struct PlanFile(Content);

#[derive(Debug)]
enum Content {
    Colors(Option<List<Name>>),
    List(Box<Day>),
}

/// The part of a JSON result that is the plan. Its other fields are recounted, not trusted.
#[derive(Deserialize)]
#[serde(expecting = "a result with colors")]
struct Stored {
    #[serde(default, rename = "version")]
    _version: Version,
    #[serde(deserialize_with = "Option::deserialize")]
    colors: Option<List<Name>>,
}

impl PlanFile {
    /// Reads a file, or standard input if the path is `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Self::try_read(path).map_err(|fault| fault.in_file(path))
    }

    fn try_read(path: &Path) -> Result<Self, Fault> {
        let (text, encoding) = text::decode(&input::read(path)?)?;
        let extension = input::extension(path);
        if Kind::of(&extension, &text) == Kind::Instance(InstanceFormat::Json) {
            return Ok(Self(Content::Colors(document::from_json::<Stored>(&text)?.colors)));
        }
        let day = Day::from_text(&extension, &text, encoding)?;
        if day.orders.is_none() {
            return Err(Fault::new(
                "it gives no car a color; a plan is a JSON result or an order list",
            ));
        }
        Ok(Self(Content::List(Box::new(day))))
    }

    /// Checks the plan against `instance`, which is the day's problem or its filler problem. Where
    /// both files are order lists with the same columns, each order must be there exactly once.
    pub fn check(&self, day: &Day, instance: &Instance) -> Result<Plan, Mismatch> {
        let names: Vec<&str> = match &self.0 {
            Content::Colors(colors) => colors
                .as_ref()
                .ok_or(Mismatch::NoPlan)?
                .0
                .iter()
                .map(|name| name.0.as_str())
                .collect(),
            Content::List(list) => {
                check_models(instance, list.instance())?;
                let colors = list.instance().given().map_or(&[][..], Plan::colors);
                colors.iter().map(|&color| list.instance().color_name(color)).collect()
            }
        };
        let mut own_names = std::collections::HashMap::new();
        let own = names
            .iter()
            .map(|&name| *own_names.entry(name).or_insert_with(|| own_name(day, instance, name)));
        let plan = Plan::from_names(instance, &own.collect::<Vec<_>>())?;
        if let (Content::List(list), Some(orders)) = (&self.0, &day.orders)
            && let Some(row) =
                list.orders.as_ref().and_then(|planned| orders.first_missing_from(planned))
        {
            return Err(Mismatch::MissingOrder { row: row + 1 });
        }
        Ok(plan)
    }
}

fn check_models(day: &Instance, plan: &Instance) -> Result<(), Mismatch> {
    if plan.car_count() != day.car_count() {
        return Err(PlanError::Length { found: plan.car_count(), expected: day.car_count() }.into());
    }
    for ((&expected, &found), position) in day.sequence().iter().zip(plan.sequence()).zip(1..) {
        let (expected, found) = (day.model_name(expected), plan.model_name(found));
        if expected != found && fold(expected) != fold(found) {
            return Err(Mismatch::Model {
                position,
                found: found.into(),
                expected: expected.into(),
            });
        }
    }
    Ok(())
}

/// The instance's name for a color of the plan: its own spelling, or the filler under it.
fn own_name<'a>(day: &'a Day, instance: &'a Instance, name: &'a str) -> &'a str {
    let find = |instance: &Instance| {
        let folded = fold(name);
        instance
            .color_named(name)
            .or_else(|| instance.colors().find(|&color| fold(instance.color_name(color)) == folded))
    };
    let own = find(instance).map(|color| instance.color_name(color));
    own.or_else(|| day.instance().filler(find(day.instance())?)).unwrap_or(name)
}
