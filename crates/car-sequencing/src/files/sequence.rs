//! Sequences in and out.

use std::collections::BTreeMap;
use std::path::Path;

use user_files::internal::document::{Version, from_json};
use user_files::internal::{
    Fault, FileError, OutputFile, check_extension, decode, lines, read_and,
};

use super::vehicles;
use crate::problem::Source;
use crate::{Problem, Sequence};

impl Sequence {
    /// The `Ident`s in a file, for [`Problem::check_idents`]: a JSON result, a `vehicles.txt`, any
    /// table with that column, or a plain list.
    pub fn read_idents(path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
        read_and(path.as_ref(), |bytes| idents(bytes, None))
    }

    /// Writes the day's `vehicles.txt` with today's cars in this order. A file with an extension
    /// other than `txt` or `csv` is refused.
    pub fn write(&self, problem: &Problem, file: &OutputFile) -> Result<(), FileError> {
        check_extension(file, "a sequence", &["txt", "csv"])?;
        file.write(|out| out.write_all(&vehicles::in_order(problem, self.order())))
    }
}

impl Problem {
    /// Like [`Sequence::read_idents`], and also for the libraries' own solutions: ROADEF's lines
    /// `rank;Ident`, and CSPLib's classes with or without their options. It takes the day to tell these
    /// from a plain list.
    pub fn read_idents(&self, path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
        read_and(path.as_ref(), |bytes| idents(bytes, Some(self)))
    }
}

/// A line of a plain list that is not empty.
struct Row<'a> {
    line: usize,
    words: Vec<&'a str>,
}

fn idents(bytes: Vec<u8>, problem: Option<&Problem>) -> Result<Vec<String>, Fault> {
    #[derive(serde::Deserialize)]
    struct Stored {
        #[serde(default, rename = "version")]
        _version: Version,
        order: Vec<String>,
    }
    let text = decode(&bytes).map(|(text, _)| text.into_owned());
    if let Some(text) = text.as_ref().ok().filter(|text| text.trim_start().starts_with('{')) {
        return from_json(text).map(|Stored { order, .. }| order);
    }
    if let Some(idents) = vehicles::idents(bytes)? {
        return Ok(idents);
    }
    let text = text?;
    let mut rows = Vec::new();
    for (line, text) in lines(&text) {
        let words = text.split(|letter: char| letter.is_whitespace() || ",;".contains(letter));
        rows.push(Row { line, words: words.filter(|word| !word.is_empty()).collect() });
    }
    rows.retain(|row| !row.words.is_empty());
    if let Some(problem) = problem
        && let Some(idents) = by_class(problem, &rows)?.or_else(|| by_rank(problem, &rows))
    {
        return Ok(idents);
    }
    Ok(rows.iter().flat_map(|row| &row.words).map(|&word| word.into()).collect())
}

/// The Idents, if each line is a rank and an Ident. A plain list with two Idents to a line is told
/// apart by having only half as many lines as the day has cars.
fn by_rank(problem: &Problem, rows: &[Row]) -> Option<Vec<String>> {
    let ranked = |row: &Row| match row.words[..] {
        [rank, ident] => Some((rank.parse::<u64>().ok()?, ident.to_owned())),
        _ => None,
    };
    let by_rank: BTreeMap<u64, String> = rows.iter().map(ranked).collect::<Option<_>>()?;
    let are_ranks = by_rank.len() == rows.len() && 2 * rows.len() > problem.car_count() + 1;
    are_ranks.then(|| by_rank.into_values().collect())
}

/// The Idents, if the rows list CSPLib's classes. The cars of a class are alike, so each entry stands
/// for the next car of its class.
fn by_class(problem: &Problem, rows: &[Row]) -> Result<Option<Vec<String>>, Fault> {
    let Source::Csplib(classes) = &problem.source else { return Ok(None) };
    let mut cars: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (car, &class) in classes.iter().enumerate().rev() {
        cars.entry(class).or_default().push(car);
    }
    // An entry is a class alone, or a whole line with the class and a bit for each option.
    let is_class_and_bits = |Row { words, .. }: &Row| {
        words.len() == 1 + problem.ratios.len()
            && words[1..].iter().all(|bit| ["0", "1"].contains(bit))
    };
    let word_count: usize = rows.iter().map(|row| row.words.len()).sum();
    let has_options = rows.iter().all(is_class_and_bits) && word_count > classes.len();
    let width = if has_options { 1 + problem.ratios.len() } else { 1 };
    let entries =
        rows.iter().flat_map(|row| row.words.chunks(width).map(|entry| (row.line, entry)));
    let class = |word: &str| word.parse().ok().filter(|class| cars.contains_key(class));
    let listed: Option<Vec<usize>> = entries.clone().map(|(_, entry)| class(entry[0])).collect();
    // A list of the Idents 1, 2, 3 and so on has a number that is no class, unless each class has one
    // car. Even then it has no 0.
    let Some(listed) = listed else { return Ok(None) };
    if !has_options && !listed.contains(&0) && cars.len() == classes.len() {
        return Ok(None);
    }
    let mut idents = Vec::new();
    for ((line, entry), class) in entries.zip(listed) {
        let Some(car) = cars.get_mut(&class).and_then(Vec::pop) else {
            // No car has this Ident, so the checker reports it with its position.
            idents.push(format!("one more of class {class}"));
            continue;
        };
        let options = problem.cars[car].options;
        let differs = |(&word, bit): (&&str, u32)| (word == "1") != (options >> bit & 1 == 1);
        if entry[1..].iter().zip(0..).any(differs) {
            let cause = format!("these are not the options of class {class}");
            return Err(Fault::on_line(line, cause));
        }
        idents.push(problem.ident(car).into());
    }
    Ok(Some(idents))
}
