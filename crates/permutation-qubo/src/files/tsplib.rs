//! TSPLIB's instance files (Reinelt 1995).

use std::collections::HashMap;

use user_files::internal::{Fault, excerpt, lines, unknown_name};

use super::numbers::{Word, check_length, count, whole, words};
use crate::problem::{Cities, Metric, Square};

const MAX_CITIES: usize = 100_000;
const MAX_LISTED_CITIES: usize = 5_000;
/// Every distance then fits 31 bits.
const MAX_COORDINATE: f64 = 5e8;

const KEYS: [&str; 13] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "FIXED_EDGES_SECTION",
    "TOUR_SECTION",
];

/// Each keyword's line, with the text after it, and the lines of numbers below.
pub(super) struct Parts<'a>(HashMap<&'static str, Vec<(usize, &'a str)>>);

impl<'a> Parts<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let mut parts = HashMap::<_, Vec<_>>::new();
        let mut current = "NAME";
        let trimmed = lines(text).map(|(at, line)| (at, line.trim()));
        for (at, line) in trimmed.filter(|(_, line)| !line.is_empty()) {
            let word_end = line.find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(line.len());
            let (word, rest) = line.split_at(word_end);
            if word.eq_ignore_ascii_case("EOF") {
                break;
            }
            let Some(key) = KEYS.into_iter().find(|key| word.eq_ignore_ascii_case(key)) else {
                // Within a section, a plain word is reported later, as a bad number.
                let may_be_keyword = !current.ends_with("SECTION") || word.contains('_');
                if word.starts_with(char::is_alphabetic) && may_be_keyword {
                    let cause = unknown_name("keyword", &word.to_uppercase(), &KEYS);
                    return Err(Fault::on_line(at, cause));
                }
                parts.entry(current).or_default().push((at, line));
                continue;
            };
            current = key;
            let value = rest.trim_start().trim_start_matches(':');
            if parts.insert(key, vec![(at, value)]).is_some() && key != "COMMENT" {
                return Err(Fault::on_line(at, format_args!("{key} appears twice")));
            }
        }
        Ok(Self(parts))
    }

    /// The line of a keyword, and the words that follow it.
    pub(super) fn section(
        &self,
        key: &str,
    ) -> Result<(usize, impl Iterator<Item = Word<'a>> + Clone), Fault> {
        let lines = self.0.get(key).ok_or_else(|| Fault::new(format_args!("it has no {key}")))?;
        Ok((lines[0].0, words(lines.iter().copied())))
    }

    fn value(&self, key: &str) -> Result<Word<'a>, Fault> {
        let (line, mut words) = self.section(key)?;
        words.next().ok_or_else(|| Fault::on_line(line, format_args!("{key} has no value")))
    }

    /// The place of the keyword's value among the `known` ones.
    fn choice(&self, key: &str, known: &[&str]) -> Result<usize, Fault> {
        let (line, value) = self.value(key)?;
        known.iter().position(|name| value.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let value = excerpt(value);
            let known = known.join(", ");
            Fault::on_line(line, format!("{key} is {value:?}; those that can be read are {known}"))
        })
    }
}

/// Each `EDGE_WEIGHT_TYPE` that comes from coordinates, with their number.
const METRICS: [(&str, Metric, usize); 11] = [
    ("EUC_2D", Metric::Euclidean, 2),
    ("EUC_3D", Metric::Euclidean, 3),
    ("CEIL_2D", Metric::Ceiling, 2),
    ("MAN_2D", Metric::Manhattan, 2),
    ("MAN_3D", Metric::Manhattan, 3),
    ("MAX_2D", Metric::Maximum, 2),
    ("MAX_3D", Metric::Maximum, 3),
    ("ATT", Metric::Att, 2),
    ("GEO", Metric::Geographic, 2),
    ("XRAY1", Metric::Xray([1.0; 3]), 3),
    ("XRAY2", Metric::Xray([1.25, 1.5, 1.15]), 3),
];

pub(super) fn read(text: &str) -> Result<Cities, Fault> {
    let parts = Parts::new(text)?;
    let is_directed = parts.0.contains_key("TYPE") && parts.choice("TYPE", &["TSP", "ATSP"])? == 1;
    let names: Vec<&str> = METRICS.iter().map(|metric| metric.0).chain(["EXPLICIT"]).collect();
    let metric = METRICS.get(parts.choice("EDGE_WEIGHT_TYPE", &names)?);
    let fixed = parts.section("FIXED_EDGES_SECTION").ok();
    let most = if metric.is_some() && fixed.is_none() { MAX_CITIES } else { MAX_LISTED_CITIES };
    let size = count(parts.value("DIMENSION")?, "cities", most)?;
    let flat = |points: &[[f64; 3]]| points.iter().map(|&[x, y, _]| [x, y]).collect();
    let cities = if let Some(&(_, metric, axes)) = metric {
        // A sum of three differences, or a hundred times one, must fit 31 bits too.
        let shrink = match (metric, axes) {
            (Metric::Xray(_), _) => 100.0,
            (Metric::Manhattan, 3) => 2.0,
            _ => 1.0,
        };
        let points = points(&parts, "NODE_COORD_SECTION", size, axes, MAX_COORDINATE / shrink)?;
        let heights =
            if axes == 3 { points.iter().map(|&[_, _, z]| z).collect() } else { Vec::new() };
        Cities::at(flat(&points), heights, metric)
    } else {
        // Listed distances may come with points that serve only for the picture.
        let keys = ["DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"];
        let shown = keys.into_iter().find(|key| parts.0.contains_key(key));
        let points =
            shown.map_or(Ok(Vec::new()), |key| points(&parts, key, size, 2, MAX_COORDINATE));
        Cities::listed(table(&parts, size)?, flat(&points?))
    };
    let Some((line, words)) = fixed else { return Ok(cities) };
    let axes = metric.map_or(2, |&(_, _, axes)| axes);
    let first =
        parts.section("NODE_COORD_SECTION").map_or(1, |(_, words)| first_number(words, axes));
    let city = |word: Word| {
        let city = Some((whole(word)? as usize).wrapping_sub(first)).filter(|&city| city < size);
        city.ok_or_else(|| Fault::on_line(word.0, format_args!("there is no city {}", word.1)))
    };
    let ends: Vec<usize> =
        words.take_while(|word| word.1 != "-1").map(city).collect::<Result<_, _>>()?;
    let (edges, []) = ends.as_chunks() else {
        return Err(Fault::on_line(line, "a fixed edge has only one city"));
    };
    cities.with_fixed(edges.to_vec(), is_directed).map_err(|cause| Fault::on_line(line, cause))
}

/// The specification counts cities from 1, and some files from 0.
fn first_number<'a>(words: impl Iterator<Item = Word<'a>>, axes: usize) -> usize {
    usize::from(!words.step_by(1 + axes).any(|word| word.1 == "0"))
}

fn points(
    parts: &Parts,
    key: &str,
    size: usize,
    axes: usize,
    most: f64,
) -> Result<Vec<[f64; 3]>, Fault> {
    let (line, words) = parts.section(key)?;
    check_length(line, words.clone().count(), (1 + axes) * size)?;
    let first = first_number(words.clone(), axes);
    let words: Vec<Word> = words.collect();
    let coordinate = |(line, word): Word| {
        let cause = || format!("{:?} is not a coordinate from -{most} to {most}", excerpt(word));
        let value = word.parse().ok().filter(|value: &f64| value.abs() <= most);
        value.ok_or_else(|| Fault::on_line(line, cause()))
    };
    let mut points = vec![None; size];
    for city in words.chunks(1 + axes) {
        let height = city.get(3).map_or(Ok(0.0), |&word| coordinate(word))?;
        let Some(slot @ None) = points.get_mut((whole(city[0])? as usize).wrapping_sub(first))
        else {
            let cause = format!("city {} appears twice, or is past the DIMENSION", city[0].1);
            return Err(Fault::on_line(city[0].0, cause));
        };
        *slot = Some([coordinate(city[1])?, coordinate(city[2])?, height]);
    }
    Ok(points.into_iter().flatten().collect())
}

fn table(parts: &Parts, size: usize) -> Result<Square<i32>, Fault> {
    // Each triangle by rows is followed by the other by columns, which lists the same numbers.
    const LAYOUTS: [&str; 9] = [
        "UPPER_ROW",
        "LOWER_COL",
        "LOWER_ROW",
        "UPPER_COL",
        "UPPER_DIAG_ROW",
        "LOWER_DIAG_COL",
        "LOWER_DIAG_ROW",
        "UPPER_DIAG_COL",
        "FULL_MATRIX",
    ];
    let layout = parts.choice("EDGE_WEIGHT_FORMAT", &LAYOUTS)? / 2;
    let columns =
        |row: usize| [row + 1..size, 0..row, row..size, 0..row + 1, 0..size][layout].clone();
    let (line, words) = parts.section("EDGE_WEIGHT_SECTION")?;
    check_length(line, words.clone().count(), (0..size).map(|row| columns(row).len()).sum())?;
    let mut table = Square::from_fn(size, |_, _| 0);
    let is_triangle = layout < 4;
    let cells = (0..size).flat_map(|row| columns(row).map(move |column| (row, column)));
    for ((row, column), word) in cells.zip(words).filter(|((row, column), _)| row != column) {
        table[row][column] = whole(word)?;
        if is_triangle {
            table[column][row] = table[row][column];
        }
    }
    Ok(table)
}
