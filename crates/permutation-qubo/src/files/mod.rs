//! The libraries' files in, and their solution files in and out.

mod numbers;
mod solution;
mod tables;
mod tsplib;

use std::path::Path;

use user_files::{Fault, FileError};

use crate::Problem;
use crate::problem::Data;

impl Problem {
    /// Reads a TSPLIB, QAPLIB, Taillard or VRF file, told apart by content; `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Self::parse(path, &user_files::read(path).map_err(|fault| fault.in_file(path))?)
    }

    /// Reads the content of the file `name`.
    pub fn parse(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, FileError> {
        let parse = || {
            let (text, _) = user_files::decode(bytes)?;
            let start = text.trim_start();
            Ok(match start.get(..14) {
                Some(start) if start.eq_ignore_ascii_case("number of jobs") => {
                    Data::FlowShop(tables::taillard(&text)?)
                }
                _ if start.starts_with(char::is_alphabetic) => Data::Tsp(tsplib::read(&text)?),
                _ => tables::unlabelled(&text)?,
            })
        };
        parse().map(Self).map_err(|fault: Fault| fault.in_file(name.as_ref()))
    }
}
