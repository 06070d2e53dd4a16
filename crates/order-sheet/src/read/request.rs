//! What is looked for in a file, and the roles that the columns of a header could have by their names.

use std::collections::{BTreeMap, HashMap, HashSet};

use strum::IntoEnumIterator;
use user_files::internal::table::Header;

use crate::columns::Confidence::{self, Doubtful, Sure, Usual};
use crate::renault::{COLOR, is_vehicles_header};
use crate::role::{ReadOptions, Role};
use crate::sheet::OrderSheet;
use crate::words::{Entry, Variants};

/// A column that could have a role. The least is the likeliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Candidate {
    pub(super) confidence: Confidence,
    /// The word that its header was read as.
    pub(super) entry: Option<Entry>,
    pub(crate) column: usize,
}

impl Candidate {
    /// Whether its header is one of the plant's own, or can only mean the paint shop.
    pub(super) fn is_specific(self) -> bool {
        self.entry.map_or(self.confidence == Usual, |entry| entry.is_specific)
    }
}

/// For each role, the columns that could have it, from the likeliest.
pub(crate) type Candidates = BTreeMap<Role, Vec<Candidate>>;

/// What to look for in a file: a day or a plan, under the user's options.
pub struct Request<'a> {
    pub(crate) options: &'a ReadOptions,
    /// Whether it is a plan, which may lack columns that its day has.
    pub(super) is_plan: bool,
    /// For a plan, what its day took each header for, by the header's key.
    roles_in_day: HashMap<&'a str, Option<(Role, Confidence)>>,
    /// For a plan, the headers of its day's model.
    pub(super) model_in_day: Vec<&'a str>,
}

impl<'a> Request<'a> {
    /// Asks for a day's list of orders.
    pub fn day(options: &'a ReadOptions) -> Self {
        Self { options, is_plan: false, roles_in_day: HashMap::new(), model_in_day: Vec::new() }
    }

    /// Asks for a plan. If its `day` is given, each header means what it meant there.
    pub fn plan(options: &'a ReadOptions, day: Option<&'a OrderSheet>) -> Self {
        let mut roles_in_day = HashMap::new();
        let mut model_in_day = Vec::new();
        if let Some(OrderSheet { header, columns, .. }) = day {
            model_in_day.extend(columns.model.iter().map(|&column| &*header.names[column]));
            for column in header.named_columns() {
                let role = columns.role(column).map(|role| (role, columns.confidence(role)));
                let first: &mut Option<_> = roles_in_day.entry(&*header.keys[column]).or_default();
                *first = first.or(role);
            }
        }
        Self { options, is_plan: true, roles_in_day, model_in_day }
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
        let mut plants_own = HashMap::new();
        for (&role, names) in &self.options.headers {
            let columns = header.matching(&Vec::from_iter(names.iter().map(String::as_str)));
            plants_own.extend(columns.into_iter().map(|column| (column, role)));
        }
        for role in Role::iter().filter(|&role| self.options.named(role).is_none()) {
            let list = role.to_string();
            let with_own_name = match role {
                Role::Color => header.with_names(COLOR),
                Role::Model | Role::Filler | Role::Locked | Role::Position => {
                    header.with_names(&[&list])
                }
                _ => Vec::new(),
            };
            let candidate = |column: usize| {
                let entry = variants[column].entry_in(&list).or_else(|| match role {
                    Role::Locked => variants[column].entry_in("movable"),
                    Role::Status => variants[column].entry_in("cancelled"),
                    _ => None,
                });
                let confidence = match self.roles_in_day.get(&*header.keys[column]) {
                    Some(&Some((own, confidence))) if own == role => confidence.min(Usual),
                    Some(_) => return None,
                    None if plants_own.contains_key(&column) => {
                        let own = Candidate { confidence: Usual, entry: None, column };
                        return (plants_own[&column] == role).then_some(own);
                    }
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
            let mut found =
                Vec::from_iter((0..variants.len()).filter(is_free).filter_map(candidate));
            found.sort_unstable_by_key(|one| (!plants_own.contains_key(&one.column), *one));
            all.insert(role, found);
        }
        // In a plan, the lanes have travelled with their orders like any other cells.
        if !self.options.buffer || self.is_plan {
            all.insert(Role::Lane, Vec::new());
        }
        all
    }

    /// Each column that a list needs and the header lacks, with the flag that names it.
    pub(super) fn missing(
        &self,
        header: &Header,
        candidates: &Candidates,
    ) -> Vec<(&str, &'static str)> {
        let mut missing = Vec::new();
        for (role, flag) in [(Role::Model, "--model-columns"), (Role::Color, "--color-column")] {
            let mut names = self.options.named(role).unwrap_or_default();
            names.retain(|name| !header.has(&[name]));
            let is_needed = role == Role::Color || self.options.needs_model();
            if is_needed && names.is_empty() && candidates[&role].is_empty() {
                names.push(if role == Role::Model { "model" } else { "color" });
            }
            missing.extend(names.into_iter().map(|name| (name, flag)));
        }
        missing
    }
}
