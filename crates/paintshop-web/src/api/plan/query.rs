//! The query of `POST plan`, which can have every scalar key of a plant file beside its own.
//!
//! A query has only text. The schema of [`RuleOptions`] says which keys are numbers or switches, so a new key of
//! the plant file needs nothing here.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use paintshop_io::internal::RuleOptions;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use user_files::internal::document::from_json;
use user_files::internal::{Fault, excerpt};
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{RefOr, Required, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::api::http::{NameQuery, SearchQuery};
use crate::api::rules;
use crate::error::{ApiError, ApiResult};

/// What to answer with.
#[derive(Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Answer {
    /// The JSON result.
    #[default]
    Result,
    /// The plan, in the form that the orders came in.
    Sheet,
    /// The printable page.
    Report,
}

/// The keys that only this route has.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct OwnQuery {
    /// `result` for the JSON result, `sheet` for the plan in the form that the orders came in, or `report` for the printable page.
    #[serde(default)]
    #[param(inline, required = false)]
    answer: Answer,
    /// The sheet that has the costs, if the form's `costs` is a workbook.
    #[param(nullable = false)]
    costs_sheet: Option<String>,
}

/// The keys of a plant file that a query can have.
pub(super) struct PlantKeys;

/// How the text of a key is read.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Number,
    Switch,
    /// Names with commas between them, as the flag takes them.
    Names,
}

impl PlantKeys {
    /// Each key with its kind and its schema.
    fn all() -> Vec<(String, Kind, Value)> {
        let with_kind = |(key, schema): (&String, &Value)| {
            // A key that may be null has a list of types, of which its own is the first.
            let kind = match schema["type"].as_str().or(schema["type"][0].as_str())? {
                "string" => Kind::Text,
                "integer" | "number" => Kind::Number,
                "boolean" => Kind::Switch,
                "array" if schema["items"]["type"] == "string" => Kind::Names,
                _ => return None,
            };
            Some((key.clone(), kind, schema.clone()))
        };
        let schema = json!(RuleOptions::schema());
        schema["properties"].as_object().into_iter().flatten().filter_map(with_kind).collect()
    }
}

impl IntoParams for PlantKeys {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let parameter = |(key, kind, schema): (String, Kind, Value)| {
            let own_type = match kind {
                Kind::Text | Kind::Names => "string",
                Kind::Number => schema["type"][0].as_str().unwrap_or("number"),
                Kind::Switch => "boolean",
            };
            ParameterBuilder::new()
                .name(key)
                .parameter_in(ParameterIn::Query)
                .required(Required::False)
                .description(schema["description"].as_str())
                .schema(serde_json::from_value::<RefOr<Schema>>(json!({ "type": own_type })).ok())
                .build()
        };
        Self::all().into_iter().map(parameter).collect()
    }
}

pub(super) struct PlanQuery {
    pub(super) name: Option<String>,
    pub(super) search: SearchQuery,
    pub(super) answer: Answer,
    pub(super) costs_sheet: Option<String>,
    /// The keys of a plant file, in normal form.
    rules: RuleOptions,
    /// Those of them that are set to false.
    switched_off: Vec<String>,
}

fn malformed(key: &str, cause: impl std::fmt::Display) -> ApiError {
    ApiError::malformed(Fault::at(excerpt(key), cause).in_file("the query".as_ref()))
}

impl PlanQuery {
    pub(super) fn parse(query: &str) -> ApiResult<Self> {
        let mut pairs: Vec<(String, String)> =
            serde_urlencoded::from_str(query).map_err(ApiError::internal)?;
        let mut seen = BTreeSet::new();
        if let Some((key, _)) = pairs.iter().find(|(key, _)| !seen.insert(key)) {
            return Err(malformed(key, "it is given twice"));
        }
        let name = take::<NameQuery>(&mut pairs, &["name"])?.name();
        let search = take(&mut pairs, &["time_limit", "seed"])?;
        let OwnQuery { answer, costs_sheet } = take(&mut pairs, &["answer", "costs_sheet"])?;

        static KINDS: LazyLock<Vec<(String, Kind, Value)>> = LazyLock::new(PlantKeys::all);
        let mut keys = Map::new();
        for (key, text) in pairs {
            let kind = KINDS.iter().find(|(own, ..)| *own == key).map_or(Kind::Text, |own| own.1);
            let value = typed(kind, &text).map_err(|cause| malformed(&key, cause))?;
            // Each key is tried alone, so that an error can name it.
            from_json::<RuleOptions>(&json!({ &key: value }).to_string())
                .map_err(|fault| malformed(&key, fault.cause))?;
            keys.insert(key, value);
        }
        let switched_off =
            keys.iter().filter(|(_, value)| **value == false).map(|(key, _)| key.clone()).collect();
        let rules =
            rules::checked(&serde_json::from_value(keys.into()).map_err(ApiError::internal)?)?;
        Ok(Self { name, search, answer, costs_sheet, rules, switched_off })
    }

    /// The query's keys, and those of a `plant` file where it has none.
    pub(super) fn over(&self, plant: RuleOptions) -> ApiResult<RuleOptions> {
        let rules = self.rules.clone().or(plant);
        if self.switched_off.is_empty() {
            return Ok(rules);
        }
        let merged = json!(rules);
        match self.switched_off.iter().find(|&key| merged[key] == true) {
            Some(key) => {
                Err(malformed(key, "the plant's rules set it, and a query cannot switch it off"))
            }
            None => Ok(rules),
        }
    }
}

/// Takes these `keys` out of the `pairs`, as a query of their own.
fn take<T: DeserializeOwned>(pairs: &mut Vec<(String, String)>, keys: &[&str]) -> ApiResult<T> {
    let own = Vec::from_iter(pairs.extract_if(.., |(key, _)| keys.contains(&key.as_str())));
    let parse = |pairs| {
        serde_urlencoded::from_str::<T>(&serde_urlencoded::to_string(pairs).unwrap_or_default())
    };
    for pair in own.chunks(1) {
        parse(pair).map_err(|cause| malformed(&pair[0].0, cause))?;
    }
    parse(&own).map_err(ApiError::internal)
}

/// The value that a text stands for, or what it should have been.
fn typed(kind: Kind, text: &str) -> Result<Value, String> {
    let expected = |what| format!("it is {:?}, and must be {what}", excerpt(text));
    match kind {
        Kind::Text => Ok(text.into()),
        Kind::Names => Ok(text.split(',').filter(|name| !name.is_empty()).collect()),
        Kind::Number => match text.trim().parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number.into()),
            _ => Err(expected("a number")),
        },
        // A key without a value is set, as a flag is.
        Kind::Switch => match &*text.to_lowercase() {
            "" | "true" | "1" => Ok(true.into()),
            "false" | "0" => Ok(false.into()),
            _ => Err(expected("true or false")),
        },
    }
}
