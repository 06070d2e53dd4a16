//! Inputs that are trees of keys and values: instances in JSON and TOML, and D-Wave's YAML.

mod dwave;
mod instance;
mod values;

use std::path::Path;

use serde::de::DeserializeOwned;
use user_files::{Fault, FileError, line_ends, unknown_name};

pub(crate) use self::dwave::parse as parse_dwave;
pub(crate) use self::instance::parse as parse_instance;
pub use self::instance::{InstanceFormat, write_instance};
pub use self::values::Version;
pub(crate) use self::values::{List, Name};

/// Reads a TOML file into any type, with errors that name the line and the nearest valid key.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    let read = || from_toml(&user_files::decode(&user_files::read(path)?)?.0);
    read().map_err(|fault| fault.in_file(path))
}

/// Reads JSON into any type, with errors like those of [`read_toml`].
pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        Fault::at(format_args!("line {}, column {}", error.line(), error.column()), reword(cause))
    })
}

fn from_toml<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    toml::from_str(text).map_err(|error| {
        match error.span().and_then(|span| text.get(..span.start)) {
            Some(before) => {
                Fault::at(format_args!("line {}", line_ends(before) + 1), reword(error.message()))
            }
            None => Fault::new(reword(error.message())),
        }
    })
}

fn from_yaml<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    // A car is at most one node of the sequence and two of the counts.
    let nodes = 4 * paintshop_model::Instance::MAX_CARS;
    let options = serde_saphyr::options! {
        with_snippet: false,
        strict_booleans: true,
        budget: serde_saphyr::budget! { max_events: nodes, max_nodes: nodes },
    };
    serde_saphyr::from_str_with_options(text, options).map_err(|error| {
        let message = error.to_string();
        let cause =
            reword(message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause));
        match error.location() {
            Some(place) => {
                Fault::at(format_args!("line {}, column {}", place.line(), place.column()), cause)
            }
            None => Fault::new(cause),
        }
    })
}

/// Gives serde's message for an unknown field the nearest valid name.
fn reword(message: &str) -> String {
    let parts =
        message.strip_prefix("unknown field `").and_then(|rest| rest.rsplit_once("`, expected "));
    let Some((name, expected)) = parts else {
        return message
            .replace("missing field", "missing key")
            .replace("expected f64", "expected a number");
    };
    let known = expected.trim_start_matches("one of ").split(['`', ',', ' ']);
    unknown_name("key", name, &known.filter(|word| !["", "or"].contains(word)).collect::<Vec<_>>())
}
