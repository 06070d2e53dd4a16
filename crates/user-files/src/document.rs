//! Files of keys and values, in JSON or TOML, and the version that every stored format carries.

use std::fmt;
use std::path::Path;

use serde::de::{DeserializeOwned, Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::FileError;
use crate::diagnostic::Fault;
use crate::error::unknown_name;
use crate::text::line_ends;

/// Reads a TOML file into any type, with errors that name the line and the nearest valid key.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    crate::input::read_and(path, |bytes| from_toml(&crate::text::decode(&bytes)?.0))
}

/// Reads JSON into any type, with errors like those of [`read_toml`].
pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| syntax_error(&error, error.line(), error.column()))
}

/// Reads TOML into any type, with errors like those of [`read_toml`].
pub fn from_toml<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    toml::from_str(text).map_err(|error| {
        let cause = reword(error.message());
        match error.span().and_then(|span| text.get(..span.start)) {
            Some(before) => Fault::on_line(line_ends(before) + 1, cause),
            None => Fault::new(cause),
        }
    })
}

/// A parser's error, with its place moved from the end of its message into the fault.
pub fn syntax_error(error: &impl fmt::Display, line: usize, column: usize) -> Fault {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    Fault::at(format_args!("line {line}, column {column}"), reword(cause))
}

/// Puts serde's message into a user's words, and suggests the nearest valid key for an unknown one.
pub fn reword(message: &str) -> String {
    let parts =
        message.strip_prefix("unknown field `").and_then(|rest| rest.rsplit_once("`, expected "));
    let Some((name, expected)) = parts else {
        let message = message.replace("missing field", "missing key");
        return message.replace("expected f64", "expected a number");
    };
    let known = expected.trim_start_matches("one of ").split(['`', ',', ' ']);
    unknown_name("key", name, &known.filter(|word| !["", "or"].contains(word)).collect::<Vec<_>>())
}

/// A whole number that is not negative, also when written as `3.0` or `"3"`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Count(pub u64);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Expect;
        impl Visitor<'_> for Expect {
            type Value = Count;
            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a whole number, 0 or more")
            }
            fn visit_u64<E: Error>(self, number: u64) -> Result<Count, E> {
                Ok(Count(number))
            }
            fn visit_i64<E: Error>(self, number: i64) -> Result<Count, E> {
                self.visit_f64(number as f64)
            }
            fn visit_f64<E: Error>(self, number: f64) -> Result<Count, E> {
                if number >= 0.0 && number.fract() == 0.0 {
                    Ok(Count(number as u64))
                } else {
                    Err(E::custom(format_args!("{number} is not a whole number, 0 or more")))
                }
            }
            fn visit_str<E: Error>(self, text: &str) -> Result<Count, E> {
                let unexpected = serde::de::Unexpected::Str(&crate::error::excerpt(text));
                text.trim().parse().map(Count).map_err(|_| E::invalid_type(unexpected, &self))
            }
        }
        deserializer.deserialize_any(Expect)
    }
}

/// The version of a stored format. So far there is only version 1, and a file may leave it out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Count(version) = Count::deserialize(deserializer)?;
        let cause = format!("this is format version {version}, and this release reads version 1");
        if version == 1 { Ok(Self) } else { Err(Error::custom(cause)) }
    }
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(1)
    }
}

/// A number as a JSON value. A whole number is written without a decimal point.
pub fn json_number(number: Option<f64>) -> serde_json::Value {
    match number {
        Some(number) if number.fract() == 0.0 && number.abs() < 1e18 => (number as i64).into(),
        number => number.into(),
    }
}
