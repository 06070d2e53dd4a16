//! The libraries' files in, and their solution files in and out.

mod numbers;
mod solution;
mod tables;
mod tsplib;

use std::path::Path;

use user_files::internal::{Fault, FileError, decode, pick, read_and};

use crate::Problem;
use crate::problem::Data;

impl Problem {
    /// Reads a TSPLIB, QAPLIB, Taillard or VRF file, told apart by content; `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::read_one(path, None)
    }

    /// Like [`read`](Self::read), for one `problem`, counted from 1, of a file that may hold several.
    pub fn read_one(path: impl AsRef<Path>, problem: Option<usize>) -> Result<Self, FileError> {
        read_and(path.as_ref(), |bytes| parse(&bytes, problem))
    }

    /// Reads the content of the file `name`.
    pub fn parse(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, FileError> {
        parse(bytes, None).map_err(|fault| fault.in_file(name.as_ref()))
    }
}

fn parse(bytes: &[u8], problem: Option<usize>) -> Result<Problem, Fault> {
    let (text, _) = decode(bytes)?;
    let start = text.trim_start();
    if start.get(..14).is_some_and(|start| start.eq_ignore_ascii_case("number of jobs")) {
        return Ok(Problem(Data::FlowShop(tables::taillard(&text, problem)?)));
    }
    pick(problem, 1)?;
    let is_tsplib = start.starts_with(char::is_alphabetic);
    let data = if is_tsplib { Data::Tsp(tsplib::read(&text)?) } else { tables::unlabelled(&text)? };
    Ok(Problem(data))
}
