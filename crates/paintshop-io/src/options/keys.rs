//! Reads the options' values from TOML and JSON as people write them, such as `3.0` for a count.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};
use user_files::internal::document::Count;

use crate::values::{Entries, Name};

pub(super) fn optional_count<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<usize>, D::Error> {
    Ok(Option::deserialize(from)?.map(|Count(count)| usize::try_from(count).unwrap_or(usize::MAX)))
}

pub(super) fn optional_name<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<String>, D::Error> {
    Ok(Option::deserialize(from)?.map(|Name(name)| name))
}

/// A buffer as its flag writes it. A list has the places of each lane.
pub(super) fn optional_lanes<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(
        untagged,
        expecting = "expected a buffer such as \"5x6\", or a list of each lane's places"
    )]
    enum Written {
        Text(Name),
        List(Vec<Count>),
    }
    Ok(Option::deserialize(from)?.map(|lanes| match lanes {
        Written::Text(Name(text)) => text,
        Written::List(lanes) => {
            Vec::from_iter(lanes.iter().map(|Count(places)| places.to_string())).join(",")
        }
    }))
}

/// A table whose values are lists of names. A single name needs no brackets.
pub(super) fn lists_of_names<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<BTreeMap<String, Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a name or a list of names")]
    enum Names {
        One(Name),
        Many(Vec<Name>),
    }
    let list = |names| match names {
        Names::One(Name(name)) => vec![name],
        Names::Many(names) => names.into_iter().map(|Name(name)| name).collect(),
    };
    Ok(Entries::deserialize(from)?.0.into_iter().map(|(key, names)| (key, list(names))).collect())
}

/// Stores a list of pairs, which is how clap collects them, as a map.
pub(super) mod pairs {
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::values::Entries;

    type Pair = (String, String);

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Pair>, D::Error> {
        Ok(Vec::from_iter(Entries::deserialize(from)?.0))
    }

    pub(crate) fn serialize<S: Serializer>(pairs: &[Pair], to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(pairs.iter().cloned())
    }
}
