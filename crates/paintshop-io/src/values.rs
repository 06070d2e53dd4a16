//! Names, lists and maps for serde, with the checks that its own types leave out.

use std::fmt;

use indexmap::IndexMap;
use paintshop_model::Instance;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// The name of a model or a color: text, or a whole number.
#[derive(Debug, Serialize)]
pub(crate) struct Name(pub(crate) String);

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Expect;
        impl Visitor<'_> for Expect {
            type Value = Name;
            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a name")
            }
            fn visit_str<E: Error>(self, name: &str) -> Result<Name, E> {
                (!name.is_empty())
                    .then(|| Name(name.into()))
                    .ok_or_else(|| E::custom("a name is empty"))
            }
            fn visit_i64<E: Error>(self, number: i64) -> Result<Name, E> {
                Ok(Name(number.to_string()))
            }
            fn visit_u64<E: Error>(self, number: u64) -> Result<Name, E> {
                Ok(Name(number.to_string()))
            }
        }
        deserializer.deserialize_any(Expect)
    }
}

fn check_room<E: Error>(length: usize) -> Result<(), E> {
    let limit = Instance::MAX_CARS;
    let cause = format_args!("there are more than {limit} entries, which is the limit");
    if length < limit { Ok(()) } else { Err(E::custom(cause)) }
}

/// A list that is refused as soon as it has more entries than a day may have cars.
#[derive(Debug, Serialize)]
pub struct List<T>(pub Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut source: A) -> Result<Self, A::Error> {
        while let Some(item) = source.next_element()? {
            check_room(self.0.len())?;
            self.0.push(item);
        }
        Ok(self)
    }
}

/// A map in the order written. A repeated key is an error, since either value could be meant.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct Entries<T>(pub IndexMap<String, T>);

impl<T> Entries<T> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("names, each with its value")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut source: A) -> Result<Self, A::Error> {
        while let Some(Name(key)) = source.next_key()? {
            check_room(self.0.len())?;
            if self.0.contains_key(&key) {
                return Err(Error::custom(format_args!("the key {key:?} appears twice")));
            }
            self.0.insert(key, source.next_value()?);
        }
        Ok(self)
    }
}
