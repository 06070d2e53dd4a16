//! Values as people write them, with the checks that serde's own types leave out.

use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

use paintshop_model::Instance;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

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
                if name.is_empty() {
                    Err(E::custom("a name is empty"))
                } else {
                    Ok(Name(name.into()))
                }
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

/// A whole number that is not negative, also when written as `3.0` or `"3"`.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Count(pub(crate) u64);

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
                let unexpected = serde::de::Unexpected::Str(&user_files::excerpt(text));
                text.trim().parse().map(Count).map_err(|_| E::invalid_type(unexpected, &self))
            }
        }
        deserializer.deserialize_any(Expect)
    }
}

/// The version of a stored format, of which there is one. A typed file may leave it out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Count::deserialize(deserializer)?.0 {
            1 => Ok(Self),
            other => Err(Error::custom(format_args!(
                "this is format version {other}, and this release reads version 1"
            ))),
        }
    }
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(1)
    }
}

fn check_room<E: Error>(length: usize) -> Result<(), E> {
    if length < Instance::MAX_CARS {
        Ok(())
    } else {
        Err(E::custom(format_args!(
            "there are more than {} entries, which is the limit",
            Instance::MAX_CARS
        )))
    }
}

/// A list that stops growing at the limit on cars.
#[derive(Debug, Serialize)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Expect<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Expect<T> {
            type Value = List<T>;
            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a list")
            }
            fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<List<T>, A::Error> {
                let mut items = Vec::new();
                while let Some(item) = source.next_element()? {
                    check_room(items.len())?;
                    items.push(item);
                }
                Ok(List(items))
            }
        }
        deserializer.deserialize_seq(Expect(PhantomData))
    }
}

/// A map in the order written. A repeated key is an error, since either value could be meant.
#[derive(Debug)]
pub(crate) struct Entries<T>(pub(crate) Vec<(String, T)>);

impl<T> Entries<T> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Expect<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Expect<T> {
            type Value = Entries<T>;
            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("names, each with its value")
            }
            fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Entries<T>, A::Error> {
                let (mut entries, mut seen) = (Vec::new(), HashSet::new());
                while let Some(Name(key)) = source.next_key()? {
                    check_room(entries.len())?;
                    if !seen.insert(key.clone()) {
                        return Err(Error::custom(format_args!("the key {key:?} stands twice")));
                    }
                    entries.push((key, source.next_value()?));
                }
                Ok(Entries(entries))
            }
        }
        deserializer.deserialize_map(Expect(PhantomData))
    }
}

impl<T: Serialize> Serialize for Entries<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
