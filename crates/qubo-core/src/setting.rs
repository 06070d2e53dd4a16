//! The error that every algorithm's settings share.

/// A setting outside its range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} must be {range}")]
pub struct SettingError {
    pub(crate) name: &'static str,
    pub(crate) range: &'static str,
}

impl SettingError {
    /// Fails unless `holds`, with the message "`name` must be `range`".
    #[doc(hidden)]
    pub fn unless(holds: bool, name: &'static str, range: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self { name, range }) }
    }
}
