//! Sequences in and out.

use std::collections::BTreeMap;
use std::path::Path;

use user_files::document::{Version, from_json};
use user_files::{Fault, FileError, OutputFile, check_extension};

use crate::{Problem, Sequence, vehicles};

impl Sequence {
    /// The `Ident`s in a file, for [`Problem::check_idents`]: a JSON result, a `vehicles.txt`, any
    /// table with that column, or a plain list.
    pub fn read_idents(path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
        let path = path.as_ref();
        user_files::read(path)
            .and_then(|bytes| idents(bytes, None))
            .map_err(|fault| fault.in_file(path))
    }

    /// Writes the day's `vehicles.txt` with today's cars in this order. A file with an extension
    /// other than `txt` or `csv` is refused.
    pub fn write(&self, problem: &Problem, file: &OutputFile) -> Result<(), FileError> {
        check_extension(file, "a sequence", &["txt", "csv"])?;
        problem.vehicles.write(self.order(), file)
    }
}

impl Problem {
    /// Like [`Sequence::read_idents`], and also for the libraries' own solutions, which only the day tells
    /// from a plain list: ROADEF's lines `rank;Ident`, and CSPLib's classes with or without their options.
    pub fn read_idents(&self, path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
        let path = path.as_ref();
        user_files::read(path)
            .and_then(|bytes| idents(bytes, Some(self)))
            .map_err(|fault| fault.in_file(path))
    }
}

fn idents(bytes: Vec<u8>, problem: Option<&Problem>) -> Result<Vec<String>, Fault> {
    #[derive(serde::Deserialize)]
    struct Stored {
        #[serde(default, rename = "version")]
        _version: Version,
        order: Vec<String>,
    }
    let text = user_files::decode(&bytes).map(|(text, _)| text.into_owned());
    if let Some(text) = text.as_ref().ok().filter(|text| text.trim_start().starts_with('{')) {
        return from_json(text).map(|Stored { order, .. }| order);
    }
    match vehicles::idents(bytes)? {
        Some(idents) => Ok(idents),
        None => {
            let text = text?;
            let rows = user_files::lines(&text).map(|(at, line)| {
                let words =
                    line.split(|letter: char| letter.is_whitespace() || ",;".contains(letter));
                (at, words.filter(|word| !word.is_empty()).collect())
            });
            let rows: Vec<(usize, Vec<&str>)> =
                rows.filter(|row: &(_, Vec<_>)| !row.1.is_empty()).collect();
            let own = problem.map(|problem| {
                by_class(problem, &rows).transpose().or_else(|| by_rank(problem, &rows).map(Ok))
            });
            own.flatten().unwrap_or_else(|| {
                Ok(rows.iter().flat_map(|row| &row.1).map(|&word| word.into()).collect())
            })
        }
    }
}

/// Each line is a rank and an Ident. A plain list with two to a line has half as many lines.
fn by_rank(problem: &Problem, rows: &[(usize, Vec<&str>)]) -> Option<Vec<String>> {
    let ranked = |(_, words): &(usize, Vec<&str>)| match words[..] {
        [rank, ident] => Some((rank.parse::<u64>().ok()?, ident.to_owned())),
        _ => None,
    };
    let mut ranked: Vec<(u64, String)> = rows.iter().map(ranked).collect::<Option<_>>()?;
    ranked.sort_by_key(|own| own.0);
    let are_ranks = ranked.windows(2).all(|pair| pair[0].0 < pair[1].0)
        && 2 * rows.len() > problem.car_count() + 1;
    are_ranks.then(|| ranked.into_iter().map(|own| own.1).collect())
}

/// The cars of a class are alike, so each stands for the next of its class. A list of the Idents 1, 2, …
/// has no 0, and has a number that is no class unless each class has one car.
fn by_class(problem: &Problem, rows: &[(usize, Vec<&str>)]) -> Result<Option<Vec<String>>, Fault> {
    let Some(classes) = &problem.classes else { return Ok(None) };
    let mut cars: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    classes
        .iter()
        .enumerate()
        .rev()
        .for_each(|(car, &class)| cars.entry(class).or_default().push(car));
    let is_bit = |word: &&str| ["0", "1"].contains(word);
    let has_options = rows
        .iter()
        .all(|(_, words)| words.len() == 1 + problem.ratios.len() && words[1..].iter().all(is_bit))
        && rows.iter().map(|row| row.1.len()).sum::<usize>() > classes.len();
    let width = if has_options { 1 + problem.ratios.len() } else { 1 };
    let entries =
        || rows.iter().flat_map(|(at, words)| words.chunks(width).map(move |entry| (*at, entry)));
    let class =
        |entry: &[&str]| entry[0].parse::<usize>().ok().filter(|class| cars.contains_key(class));
    let Some(listed) = entries().map(|(_, entry)| class(entry)).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    if !has_options && !listed.contains(&0) && cars.len() == classes.len() {
        return Ok(None);
    }
    let ident = |((at, entry), class): ((usize, &[&str]), usize)| {
        let Some(car) = cars.get_mut(&class).and_then(Vec::pop) else {
            return Ok(format!("one more of class {class}"));
        };
        let fits = |(option, &word): (usize, &&str)| {
            (word == "1") == (problem.cars()[car].options >> option & 1 == 1)
        };
        match entry[1..].iter().enumerate().all(fits) {
            true => Ok((car + 1).to_string()),
            false => {
                Err(Fault::on_line(at, format_args!("these are not the options of class {class}")))
            }
        }
    };
    entries().zip(listed).map(ident).collect::<Result<_, _>>().map(Some)
}
