//! A `[[rule]]` table as a plant file, a request or a Python dict has it. `docs/planner/rules.md` explains each key.

use std::fmt;
use std::path::PathBuf;

use indexmap::IndexMap;
use paintshop_model::Cost;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use user_files::internal::document::Count;
use user_files::internal::excerpt;

use crate::values::Entries;

/// One of a plant's own rules.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, expecting = "a rule")]
pub struct RuleTable {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cars: Option<Filter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) each: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) at_most: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) at_least: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) in_any: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) in_each: Option<NumberOrText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) from: Option<NumberOrText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) to: Option<NumberOrText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) before: Option<Filter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) min_run: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) change_cost: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) no_worse: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) weight: Option<f64>,
    /// The plant file and the line that it stands in, if it came from one.
    #[serde(skip)]
    pub(crate) origin: Option<(PathBuf, usize)>,
}

/// For each column, the values of which a car must have one.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Filter(pub(super) IndexMap<String, Values>);

impl<'de> Deserialize<'de> for Filter {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(Self(Entries::deserialize(from)?.0.into_iter().collect()))
    }
}

/// Cells as text. A single one needs no brackets.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Values(pub(super) Vec<String>);

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct Expect;
        impl<'de> Visitor<'de> for Expect {
            type Value = Values;
            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a value in quotes, or a list of them")
            }
            fn visit_str<E: Error>(self, text: &str) -> Result<Values, E> {
                Ok(Values(vec![text.into()]))
            }
            fn visit_bool<E: Error>(self, value: bool) -> Result<Values, E> {
                self.visit_str(&value.to_string())
            }
            fn visit_i64<E: Error>(self, number: i64) -> Result<Values, E> {
                self.visit_str(&number.to_string())
            }
            fn visit_u64<E: Error>(self, number: u64) -> Result<Values, E> {
                self.visit_str(&number.to_string())
            }
            fn visit_f64<E: Error>(self, number: f64) -> Result<Values, E> {
                self.visit_str(&number.to_string())
            }
            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Values, A::Error> {
                let mut all = Vec::new();
                while let Some(Values(values)) = items.next_element()? {
                    all.extend(values);
                }
                Ok(Values(all))
            }
        }
        from.deserialize_any(Expect)
    }
}

/// A number of places, or else a time or the name of a column.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(super) enum NumberOrText {
    Number(i64),
    Text(String),
}

impl NumberOrText {
    pub(super) fn number(&self) -> Option<i64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub(super) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl<'de> Deserialize<'de> for NumberOrText {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct Expect;
        impl<'de> Visitor<'de> for Expect {
            type Value = NumberOrText;
            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a whole number, or a text in quotes")
            }
            fn visit_str<E: Error>(self, text: &str) -> Result<NumberOrText, E> {
                Ok(NumberOrText::Text(text.into()))
            }
            fn visit_i64<E: Error>(self, number: i64) -> Result<NumberOrText, E> {
                Ok(NumberOrText::Number(number))
            }
            fn visit_u64<E: Error>(self, number: u64) -> Result<NumberOrText, E> {
                self.visit_i64(number.try_into().unwrap_or(i64::MAX))
            }
            fn visit_f64<E: Error>(self, number: f64) -> Result<NumberOrText, E> {
                let cause = format_args!(
                    "{number:?} could be a time or a place; write a time as \"14:00\", and a place without decimals"
                );
                if number.fract() == 0.0 && !(0.0..=24.0).contains(&number) {
                    self.visit_i64(number as i64)
                } else {
                    Err(E::custom(cause))
                }
            }
            /// TOML hands over a time without quotes as a table.
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<NumberOrText, A::Error> {
                let time = toml::value::Datetime::deserialize(
                    serde::de::value::MapAccessDeserializer::new(map),
                )?;
                self.visit_str(&time.to_string())
            }
        }
        from.deserialize_any(Expect)
    }
}

impl RuleTable {
    /// What results call it, if it has this index among the rules.
    pub(crate) fn name(&self, index: usize) -> String {
        let own = self.name.clone().filter(|name| !name.trim().is_empty());
        own.unwrap_or_else(|| format!("rule {}", index + 1))
    }

    /// Fails with what is wrong with it for any day.
    pub(crate) fn check(&self) -> Result<(), String> {
        let is_count = self.at_most.is_some() || self.at_least.is_some();
        let kinds = [
            (if self.at_most.is_some() { "at_most" } else { "at_least" }, is_count),
            ("before", self.before.is_some()),
            ("min_run", self.min_run.is_some()),
            ("change_cost", self.change_cost.is_some()),
        ];
        let places = [("in_any", self.in_any.is_some()), ("in_each", self.in_each.is_some())];
        let range = [("from", self.from.is_some()), ("to", self.to.is_some())];
        let cars = [("cars", self.cars.is_some()), ("each", self.each.is_some())];
        let strictness = [
            ("no_worse", self.no_worse),
            ("weight", self.weight.is_some()),
            ("change_cost", self.change_cost.is_some()),
        ];
        let set = |keys: &[(&'static str, bool)]| {
            Vec::from_iter(keys.iter().filter(|key| key.1).map(|key| key.0))
        };
        for keys in [&kinds[..], &places, &cars, &strictness] {
            if let [first, second, ..] = set(keys)[..] {
                return Err(format!(
                    "it has both {first} and {second}; keep one, or write two rules"
                ));
            }
        }
        let [kind] = set(&kinds)[..] else {
            return Err(
                "it asks for nothing; add at_most, at_least, before, min_run or change_cost".into(),
            );
        };
        if let Some(key) = set(&[places, range].concat()).first().filter(|_| !is_count) {
            return Err(format!("{key} goes with at_most and at_least, and not with {kind}"));
        }
        if self.change_cost.is_some() && self.each.is_none() {
            return Err("change_cost needs a column, as in each = \"Model\"".into());
        }
        if set(&cars).is_empty() {
            return Err(
                "it names no cars; add cars = { Column = \"value\" } or each = \"Column\"".into()
            );
        }
        self.check_values()
    }

    fn check_values(&self) -> Result<(), String> {
        for (key, Filter(columns)) in [("cars", &self.cars), ("before", &self.before)]
            .into_iter()
            .filter_map(|(key, own)| Some((key, own.as_ref()?)))
        {
            if let Some((column, _)) = columns.iter().find(|(_, values)| values.0.is_empty()) {
                return Err(format!("{key} has no value for {:?}", excerpt(column)));
            }
        }
        if self.cars.as_ref().is_some_and(|cars| cars.0.is_empty()) {
            return Err("cars names no column".into());
        }
        let is_zero = |count: Option<Count>| count.is_some_and(|Count(count)| count == 0);
        let has_no_block = matches!(self.in_each, Some(NumberOrText::Number(..=0)));
        for (key, is_zero) in [
            ("in_any", is_zero(self.in_any)),
            ("in_each", has_no_block),
            ("min_run", is_zero(self.min_run)),
        ] {
            if is_zero {
                return Err(format!("{key} must be at least 1"));
            }
        }
        for (key, end) in [("from", &self.from), ("to", &self.to)] {
            if *end == Some(NumberOrText::Number(0)) {
                return Err(format!("{key} is 0, but places count from 1, or from -1 at the end"));
            }
        }
        if let (Some(NumberOrText::Number(from)), Some(NumberOrText::Number(to))) =
            (&self.from, &self.to)
            && from.signum() == to.signum()
            && from > to
        {
            return Err(format!(
                "it goes from place {from} to place {to}, which comes before that"
            ));
        }
        let places = match self.in_each {
            Some(NumberOrText::Number(places)) => Some(places as u64),
            _ => self.in_any.map(|Count(places)| places),
        };
        if let Some((Count(cars), places)) =
            self.at_least.zip(places).filter(|(Count(cars), places)| cars > places)
        {
            return Err(format!("it asks for at least {cars} cars in {places} places"));
        }
        self.weight().map(drop)
    }

    /// What each violation costs, if it has a weight or a cost of changes.
    pub(super) fn weight(&self) -> Result<Option<Cost>, String> {
        let (key, value) = if self.weight.is_some() {
            ("weight", self.weight)
        } else {
            ("change_cost", self.change_cost)
        };
        let cost = |value| {
            Cost::new(value)
                .ok_or(format!("{key} is {value}; it must be from 0 to {}", Cost::MAX_CHANGEOVER))
        };
        value.map(cost).transpose()
    }
}
