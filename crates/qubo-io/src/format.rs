//! The formats, and how to tell which a file is in.

use std::fmt;

use user_files::{Fault, lines};

/// A file format for models. It displays as its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// qbsolv's `p qubo` format: minimized, counted from 0.
    Qbsolv,
    /// dimod's coordinate list: minimized, counted from 0, binary or spin.
    Coo,
    /// OR-Library's and MQLib's: maximized, counted from 1, and an entry off the diagonal counts twice.
    Orlib,
    /// An edge list such as Gset's, counted from 1, whose cut is maximized.
    Maxcut,
    /// The same edge list, where the weight among the chosen vertices is maximized.
    Subgraph,
    /// The LP format: a quadratic objective and linear rows over binary variables.
    Lp,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Qbsolv, Self::Coo, Self::Orlib, Self::Maxcut, Self::Subgraph, Self::Lp];

    /// Whether its objective is always maximized. These formats also count from 1.
    pub(crate) fn maximizes(self) -> bool {
        matches!(self, Self::Orlib | Self::Maxcut | Self::Subgraph)
    }

    /// Decides by the first line that says anything; where that leaves a choice, refuses.
    pub(crate) fn detect(extension: &str, text: &str) -> Result<Self, Fault> {
        if extension == "lp" {
            return Ok(Self::Lp);
        }
        for (number, line) in lines(text) {
            let words: Vec<&str> = line.split_whitespace().take(4).collect();
            let are_numbers = words.iter().all(|word| word.parse::<f64>().is_ok());
            match words[..] {
                _ if crate::matrix::vartype(line).is_some() => return Ok(Self::Coo),
                _ if crate::matrix::is_remark(line) => {}
                [first, ..] if first.eq_ignore_ascii_case("p") => return Ok(Self::Qbsolv),
                [_] | [_, _] if are_numbers => {
                    return Err(Fault::new(
                        "OR-Library files and edge lists look alike; say which this is with \
                         --format orlib, maxcut or subgraph",
                    ));
                }
                [_, _, _, ..] if are_numbers => return Ok(Self::Coo),
                _ if crate::lp::starts_file(line) => return Ok(Self::Lp),
                _ if extension == "coo" => return Ok(Self::Coo),
                _ => {
                    return Err(Fault::on_line(
                        number,
                        "this starts no known format; name one with --format",
                    ));
                }
            }
        }
        Err(Fault::new("it holds nothing but comments"))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Qbsolv => "qbsolv",
            Self::Coo => "coo",
            Self::Orlib => "orlib",
            Self::Maxcut => "maxcut",
            Self::Subgraph => "subgraph",
            Self::Lp => "lp",
        })
    }
}
