//! Instances in files of keys and values: our own JSON and TOML, and D-Wave's YAML.

mod dwave;
mod instance;

pub(crate) use self::dwave::parse as parse_dwave;
pub(crate) use self::instance::parse as parse_instance;
pub use self::instance::{InstanceFormat, write_instance};
