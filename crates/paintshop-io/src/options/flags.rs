//! The headings, help texts and value parsers that only the command line needs.

use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser};
use paintshop_model::{Buffer, BufferError};

pub(super) const LIST: &str = "Order list";
pub(super) const RULES: &str = "Plant rules";
pub(super) const MOVES: &str = "Limits on moves";
pub(super) const BUFFER: &str = "Buffer before the booth";
pub(super) const SAVINGS: &str = "Savings";

pub(super) const COAT_HELP: &str = "The coats whose switches count [default: base]";
pub(super) const COLUMN_HELP: &str = "Give a column its role; ROLE= says that no column has it. The \
    roles are model, color, filler, locked, order, quantity, earliest, latest, due, position, time, \
    day, line, status, roof and lane";

pub(super) fn coats() -> PossibleValuesParser {
    let coats = [
        ("base", "The cars' own colors"),
        ("filler", "The filler under each color"),
        ("sequential", "Both coats: the best fillers first, then the best base colors on them"),
        ("both", "Both coats, minimized together"),
    ];
    coats.map(|(name, help)| PossibleValue::new(name).help(help)).into()
}

pub(super) fn at_least_one() -> RangedU64ValueParser<usize> {
    (1..=u64::from(u32::MAX)).into()
}

pub(super) fn lanes(text: &str) -> Result<String, BufferError> {
    text.parse::<Buffer>().map(|_| text.into())
}

pub(super) fn role_and_header(text: &str) -> Result<(String, String), &'static str> {
    let (role, header) = text.split_once('=').ok_or("write it as ROLE=HEADER")?;
    Ok((role.into(), header.into()))
}
