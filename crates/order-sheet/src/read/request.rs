//! Finds the header of an order list, and the roles that its columns could have by their names.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use strum::IntoEnumIterator;
use user_files::internal::table::{Header, Row, Scope, Search, Source, Table, fold};
use user_files::internal::{Diagnostic, Fault};

use crate::columns::Confidence::{self, Doubtful, Sure, Usual};
use crate::renault::{COLOR, is_vehicles_header};
use crate::role::{ReadOptions, Role};
use crate::sheet::OrderSheet;
use crate::words::{Entry, Variants};

/// A second header stands at most this many rows below the first, unless an empty row sets it off.
const HEADER_ROWS: usize = 3;
/// A message lists this many of a header's columns.
const MAX_LISTED: usize = 30;
// A table's rank is a sum of these. The sheet of the highest rank is read.
const HAS_MODEL_AND_COLOR: u32 = 1;
const HAS_SURE_HEADERS: u32 = 1;
const IS_NO_SUMMARY: u32 = 2;

/// A column that could have a role. The least is the likeliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Candidate {
    pub(super) confidence: Confidence,
    /// The word that its header was read as.
    pub(super) entry: Option<Entry>,
    pub(crate) column: usize,
}

/// For each role, the columns that could have it, from the likeliest.
pub(crate) type Candidates = BTreeMap<Role, Vec<Candidate>>;

/// How much a row looks like the header of an order list. The greatest is the likeliest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// How many roles it names.
    roles: usize,
    rank: u32,
}

/// What to look for in a file: a day or a plan, under the user's options.
pub struct Request<'a> {
    pub(crate) options: &'a ReadOptions,
    /// Whether it is a plan, which may lack columns that its day has.
    pub(super) is_plan: bool,
    /// For a plan, what its day took each header for, by the header's key.
    roles_in_day: HashMap<&'a str, Option<(Role, Confidence)>>,
}

impl<'a> Request<'a> {
    /// Asks for a day's list of orders.
    pub fn day(options: &'a ReadOptions) -> Self {
        Self { options, is_plan: false, roles_in_day: HashMap::new() }
    }

    /// Asks for a plan. If its `day` is given, each header means what it meant there.
    pub fn plan(options: &'a ReadOptions, day: Option<&'a OrderSheet>) -> Self {
        let mut roles_in_day = HashMap::new();
        if let Some(OrderSheet { header, columns, .. }) = day {
            for column in header.named_columns() {
                let role = columns.role(column).map(|role| (role, columns.confidence(role)));
                let first: &mut Option<_> = roles_in_day.entry(&*header.keys[column]).or_default();
                *first = first.or(role);
            }
        }
        Self { options, is_plan: true, roles_in_day }
    }

    /// The table of orders in a file, with its header; or else the first rows of each way to read it.
    pub fn search(
        &self,
        source: &Source,
        sheet: Option<&str>,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Search<Header>, Fault> {
        let scope = Scope { sheet, sheet_flag: Some("--sheet"), header_row: 0 };
        source.find_best(scope, |rows| self.find_header(rows), notes)
    }

    pub(super) fn is_renault(&self, header: &Header) -> bool {
        is_vehicles_header(header)
            && header.has(&self.options.named(Role::Color).unwrap_or(COLOR.into()))
    }

    pub(crate) fn candidates(&self, header: &Header) -> Candidates {
        let sure = |column| Candidate { confidence: Sure, entry: None, column };
        let staying = self.options.staying_columns(header);
        // A column that the user named for one role is no candidate for another.
        let mut named = HashSet::new();
        let mut all = Candidates::new();
        for role in Role::iter() {
            let Some(names) = self.options.named(role) else { continue };
            let columns = Vec::from_iter(names.iter().flat_map(|name| header.matching(&[name])));
            named.extend(columns.iter().copied());
            all.insert(role, columns.into_iter().map(sure).collect());
        }
        let variants = Vec::from_iter(header.names.iter().map(|name| Variants::of(name)));
        for role in Role::iter().filter(|&role| self.options.named(role).is_none()) {
            let list = role.to_string();
            let with_own_name = match role {
                Role::Color => header.matching(COLOR),
                Role::Model | Role::Filler | Role::Locked | Role::Position => {
                    header.matching(&[&list])
                }
                _ => Vec::new(),
            };
            let candidate = |column: usize| {
                let entry = variants[column].entry_in(&list);
                let confidence = match self.roles_in_day.get(&*header.keys[column]) {
                    Some(&Some((own, confidence))) if own == role => confidence.min(Usual),
                    Some(_) => return None,
                    None if with_own_name.binary_search(&column).is_ok() => {
                        return Some(sure(column));
                    }
                    None if entry?.is_doubtful => Doubtful,
                    None => Usual,
                };
                Some(Candidate { confidence, entry, column })
            };
            let is_free = |at: &usize| {
                if staying.contains(at) { role.is_of_the_place() } else { !named.contains(at) }
            };
            let found = (0..variants.len()).filter(is_free).filter_map(candidate);
            all.entry(role).or_insert(found.collect()).sort_unstable();
        }
        all
    }

    /// The first header among `rows` with the best score, and its table's rank.
    fn find_header(&self, rows: &[Row]) -> Option<(Header, u32)> {
        let mut found: Vec<(Header, Score)> = Vec::new();
        for row in 0..rows.len() {
            // Below a header come its cars. Another header stands close to it, or below an empty row.
            let is_close = found.last().is_none_or(|(last, _)| row <= last.row + HEADER_ROWS);
            if is_close || rows[row.saturating_sub(2)..row].iter().any(Row::is_blank) {
                let header = Header::of(&rows[row], row);
                found.extend(self.score(&header, &rows[row + 1..]).map(|score| (header, score)));
            }
        }
        let (header, score) = found.into_iter().min_by_key(|&(_, score)| Reverse(score))?;
        Some((header, score.rank))
    }

    /// None if the row cannot head a list of orders.
    fn score(&self, header: &Header, below: &[Row]) -> Option<Score> {
        if self.is_renault(header) {
            let rank = HAS_MODEL_AND_COLOR + HAS_SURE_HEADERS + IS_NO_SUMMARY;
            return Some(Score { roles: usize::MAX, rank });
        }
        let candidates = self.candidates(header);
        let has =
            |role, least| candidates[&role].first().is_some_and(|one| one.confidence <= least);
        if !self.missing(header, &candidates).is_empty() {
            // The order numbers alone make a plan.
            return (self.is_plan && has(Role::Order, Usual))
                .then_some(Score { roles: 0, rank: 0 });
        }
        // A summary or a price list has no order numbers, and each model and color only once.
        let [model, color] = [Role::Model, Role::Color].map(|role| candidates[&role][0].column);
        let mut seen = HashSet::new();
        let mut cars = below.iter().filter(|row| !row.cell(color).is_empty());
        let repeats = cars.any(|row| !seen.insert((fold(row.cell(model)), fold(row.cell(color)))));
        let mut rank = HAS_MODEL_AND_COLOR;
        if repeats || has(Role::Order, Usual) || has(Role::Position, Usual) {
            rank += IS_NO_SUMMARY;
        }
        if has(Role::Model, Sure) && has(Role::Color, Sure) {
            rank += HAS_SURE_HEADERS;
        }
        let roles = Role::iter().filter(|&role| has(role, Usual)).count();
        (model != color).then_some(Score { roles, rank })
    }

    /// Each column that a list needs and the header lacks, with the flag that names it.
    fn missing(&self, header: &Header, candidates: &Candidates) -> Vec<(&str, &'static str)> {
        let mut missing = Vec::new();
        for (role, flag) in [(Role::Model, "--model-columns"), (Role::Color, "--color-column")] {
            let mut names = self.options.named(role).unwrap_or_default();
            names.retain(|name| !header.has(&[name]));
            if names.is_empty() && candidates[&role].is_empty() {
                names.push(if role == Role::Model { "model" } else { "color" });
            }
            missing.extend(names.into_iter().map(|name| (name, flag)));
        }
        missing
    }

    /// The row that is most like a header among the `heads` of a failed search, with the rows around it.
    pub(crate) fn likeliest_header<'r>(
        &self,
        heads: &'r [Vec<Row>],
    ) -> Option<(&'r [Row], Header)> {
        let all = heads.iter().flat_map(|rows| Header::all(rows).map(|header| (&rows[..], header)));
        all.min_by_key(|(_, header)| {
            let missing = self.missing(header, &self.candidates(header)).len();
            let is_data = header.names.iter().any(|name| name.starts_with(char::is_numeric));
            (missing, Reverse(header.named_columns().count()), is_data, header.row)
        })
    }

    /// Says which column is missing from the likeliest header among the `heads` of a failed search.
    pub fn not_found(&self, heads: &[Vec<Row>]) -> Fault {
        let Some((_, header)) = self.likeliest_header(heads) else {
            return Fault::new("it is empty");
        };
        let missing = self.missing(&header, &self.candidates(&header));
        let (name, flag) = missing.first().unwrap_or(&("color", "--color-column"));
        no_such_column(&header, name).with_hint(format!("{flag} names another"))
    }

    /// A warning if a row above the header heads a list of its own, with rows below it.
    pub(super) fn warn_of_earlier_list(
        &self,
        table: &Table,
        header: &Header,
    ) -> Option<Diagnostic> {
        let earlier = Header::all(&table.rows[..header.row.saturating_sub(1)]).find(|other| {
            self.missing(other, &self.candidates(other)).is_empty()
                && !table.rows[other.row + 1].is_blank()
        })?;
        let [read, skipped] = [header.row + 1, earlier.row + 1];
        let cause = format!(
            "the orders below row {read} are read, and the table below row {skipped} is not"
        );
        Some(Diagnostic::warning(cause).with_row(earlier.row))
    }
}

pub(super) fn no_such_column(header: &Header, name: &str) -> Fault {
    let found = header.named_columns().take(MAX_LISTED).map(|column| header.quoted(column));
    let found = Vec::from_iter(found).join(", ");
    Fault::in_row(header.row, format!("there is no column {name:?}; the columns are {found}"))
}
