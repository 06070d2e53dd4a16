//! The flags that say which problem a command works on.

use std::borrow::Cow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use paintshop_io::{Day, FileError};
use paintshop_model::Instance;

use crate::shell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Coat {
    /// The cars' own colors
    Base,
    /// The filler under each color
    Filler,
}

#[derive(Args, Debug)]
pub(super) struct DayFlags {
    /// The day: an order list (CSV or TSV), an instance (JSON or TOML), Renault's vehicles.txt,
    /// D-Wave's YAML or a binary paint shop word; - reads stdin
    pub(super) file: PathBuf,
    /// The coat whose switches count
    #[arg(long, value_enum, default_value_t = Coat::Base)]
    coat: Coat,
}

impl DayFlags {
    pub(super) fn read(&self) -> anyhow::Result<Day> {
        let day = Day::read(&self.file)?;
        day.notes().iter().for_each(|note| shell::tell(format_args!("note: {note}")));
        Ok(day)
    }

    /// The problem of the chosen coat.
    pub(super) fn problem<'a>(&self, day: &'a Day) -> anyhow::Result<Cow<'a, Instance>> {
        Ok(match self.coat {
            Coat::Base => Cow::Borrowed(day.instance()),
            Coat::Filler => {
                Cow::Owned(day.instance().filler_problem().map_err(|error| self.error(error))?)
            }
        })
    }

    /// An error about the day's file.
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> FileError {
        FileError::new(&self.file, cause)
    }
}
