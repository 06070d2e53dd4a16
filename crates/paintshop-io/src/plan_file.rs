//! Reads a plan back, to check it against its day.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexSet;
use order_sheet::internal::{Identities, OrderSheet, Part, Request, read};
use paintshop_model::internal::{at_the_booth, order_kinds};
use paintshop_model::{Instance, Moves, Plan, PlanError, Schedule};
use serde::Deserialize;
use user_files::internal::document::{Version, from_json};
use user_files::internal::table::{Header, Search, Source, Table, fold};
use user_files::internal::{Fault, FileError, read_and};

use crate::day::FileKind;
use crate::sheet_instance::{color_named, model_in_part};
use crate::values::{List, Name};
use crate::{Day, InstanceFormat, ReadOptions, Role};

/// Why a file is not a plan for a day. Positions and rows count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Mismatch {
    #[error("this result holds no plan")]
    NoPlan,
    #[error("position {position} has a car of model {found:?}, but the day has {expected:?} there")]
    Model { position: usize, found: String, expected: String },
    #[error("the order in row {row} of the day is missing from the plan, or was changed")]
    MissingOrder { row: usize },
    #[error("the order at position {position} is locked, but the plan has another there")]
    LockedOrder { position: usize },
    #[error("{order} belongs to {own}, but the plan has it elsewhere")]
    Strayed { order: String, own: String },
    #[error("{order} may take the places {first} to {last}, but the plan has it elsewhere")]
    OutOfWindow { order: String, first: usize, last: usize },
    #[error(
        "the plan does not tell {0} from another, and the rules do; keep the order numbers, or the columns that the rules read"
    )]
    Ambiguous(String),
    #[error("the plan cannot be read as its day is: {0}")]
    Unreadable(String),
    #[error(
        "a list does not say which lane each body takes; with a buffer, check the result that --json prints"
    )]
    NeedsResult,
    #[error(transparent)]
    Plan(#[from] PlanError),
}

/// A plan as read from a JSON result or an order list, before it is checked.
#[derive(Debug)]
pub struct PlanFile(Content);

#[derive(Debug)]
enum Content {
    Result(Stored),
    List(Box<OrderSheet>, ReadOptions),
}

/// The part of a JSON result that is the plan. Its other fields are recounted, not trusted.
#[derive(Debug, Deserialize)]
#[serde(expecting = "a result with colors")]
struct Stored {
    #[serde(default, rename = "version")]
    _version: Version,
    #[serde(deserialize_with = "Option::deserialize")]
    colors: Option<List<Name>>,
    /// It is read only where colors do not say enough, so an older result may have anything here.
    #[serde(default)]
    source: serde_json::Value,
    /// A result for a day with a buffer has these two.
    #[serde(default)]
    bodies: serde_json::Value,
    #[serde(default)]
    lanes: serde_json::Value,
}

impl Stored {
    /// Whether it is the result for a day with a buffer. For another day, a user's own key may have one of the two names.
    fn has_schedule(&self, instance: &Instance) -> bool {
        match instance.buffer() {
            Some(_) => !self.bodies.is_null() || !self.lanes.is_null(),
            None => self.bodies.is_array() && self.lanes.is_array(),
        }
    }

    fn schedule(&self, instance: &Instance) -> Result<Option<Schedule>, Mismatch> {
        if !self.has_schedule(instance) {
            return Ok(None);
        }
        let bodies = places(&self.bodies, "its bodies are no list of places")?;
        // A body that left the buffer before the plan began has no lane, and the checker does not ask for it.
        let lanes = Vec::<Option<usize>>::deserialize(&self.lanes)
            .map_err(|_| Mismatch::Unreadable("its lanes are no list of numbers".into()))?;
        Ok(Some(Schedule::new(
            bodies,
            lanes
                .into_iter()
                .map(|lane| lane.map_or(usize::MAX, |lane| lane.wrapping_sub(1)))
                .collect(),
        )))
    }
}

/// A list of places that count from 1, counted from 0.
fn places(list: &serde_json::Value, complaint: &str) -> Result<Vec<usize>, Mismatch> {
    let places =
        Vec::<usize>::deserialize(list).map_err(|_| Mismatch::Unreadable(complaint.into()))?;
    Ok(places.into_iter().map(|place| place.wrapping_sub(1)).collect())
}

impl PlanFile {
    /// Reads a file, or standard input if the path is `-`. An order list is read by the day's
    /// `options`.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, FileError> {
        let path = path.as_ref();
        read_and(path, |bytes| Self::parse(&user_files::internal::extension(path), bytes, options))
    }

    /// Reads the text of a JSON result.
    pub(crate) fn of_result(json: &str) -> Result<Self, Fault> {
        Ok(Self(Content::Result(from_json(json)?)))
    }

    fn parse(extension: &str, bytes: Vec<u8>, options: &ReadOptions) -> Result<Self, Fault> {
        let source = Source::new(bytes, &mut Vec::new())?;
        match FileKind::of(extension, &source) {
            FileKind::Instance(text, InstanceFormat::Json) => return Self::of_result(text),
            FileKind::Instance(..) | FileKind::Yaml(_) => {
                let cause = "it gives no car a color; a plan is a JSON result or an order list";
                return Err(Fault::new(cause));
            }
            FileKind::Table | FileKind::TableOrBinaryWord(_) => {}
        }
        let (table, header) = find_list(&source, options)?;
        let list = read(table, header, &Request::plan(options, None), &mut Vec::new())?;
        list.check_cells().map_err(|fault| list.table.locate(fault))?;
        Ok(Self(Content::List(Box::new(list), options.clone())))
    }

    /// Checks the plan against `instance`, which is the day's problem or one derived from it. Where
    /// both files are order lists, each order must be there exactly once, on its own line and day. It
    /// is known by the columns that the two lists share.
    pub fn check(&self, day: &Day, instance: &Instance) -> Result<Plan, Mismatch> {
        self.follow(day, instance).map(|(plan, _)| plan)
    }

    /// Like [`check`](Self::check), and also tells where the orders went, if the day has any in place.
    pub fn follow(
        &self,
        day: &Day,
        instance: &Instance,
    ) -> Result<(Plan, Option<Moves>), Mismatch> {
        let names: Option<Vec<String>> = match (&self.0, &day.orders) {
            (Content::Result(stored @ Stored { colors: Some(List(names)), source, .. }), _)
                if instance.follows_orders() && !source.is_null()
                    || stored.has_schedule(instance) =>
            {
                let plan = plan_of_sources(day, instance, stored, names)?;
                let moves = plan.moves().cloned();
                return Ok((plan, moves));
            }
            (Content::Result(Stored { colors, .. }), _) => {
                colors.as_ref().map(|List(names)| names.iter().map(|name| name.0.clone()).collect())
            }
            (Content::List(..), _) if instance.buffer().is_some() => {
                return Err(Mismatch::NeedsResult);
            }
            (Content::List(list, _), None) => {
                let models = instance.sequence().iter().map(|&own| instance.model_name(own).into());
                check_models(&Vec::from_iter(models), list)?;
                (0..list.places.len())
                    .map(|car| Some(list.cell(car, Role::Color)?.into()))
                    .collect()
            }
            (Content::List(list, options), Some(orders)) => {
                // The list is read again, now that it is known what each header meant in the day.
                let request = Request::plan(options, Some(orders));
                let list = read(list.table.clone(), list.header.clone(), &request, &mut Vec::new());
                return check_list(
                    day,
                    instance,
                    orders,
                    list.map_err(unreadable)?,
                    day.options.reorder,
                );
            }
        };
        let plan = plan_of_colors(day, instance, names.ok_or(Mismatch::NoPlan)?)?;
        let moves = Moves::of(instance, &plan);
        Ok((plan, moves))
    }
}

/// The table of a plan, and its header.
fn find_list(source: &Source, options: &ReadOptions) -> Result<(Table, Header), Fault> {
    let search = |options: &ReadOptions| {
        let request = Request::plan(options, None);
        match request.search(source, &mut Vec::new())? {
            Search::Found(table, header) => Ok((table, header)),
            Search::Missing(heads) => Err(request.not_found(&heads)),
        }
    };
    // A plan that was written as a new workbook may lack the sheet that was named for the day, and one that
    // was edited may have its header in another row.
    let mut any_sheet = options.clone();
    any_sheet.sheet = None;
    let mut any_row = any_sheet.clone();
    any_row.header_row = None;
    let mut looser = [any_sheet, any_row].into_iter().filter(|looser| looser != options);
    search(options).or_else(|fault| looser.find_map(|looser| search(&looser).ok()).ok_or(fault))
}

/// The plan in the `bytes` of an order list that is about to be written for `day`, as `check` would find it.
pub(crate) fn read_back(bytes: Vec<u8>, day: &Day, instance: &Instance) -> Result<Plan, Mismatch> {
    let source = Source::new(bytes, &mut Vec::new()).map_err(unreadable)?;
    let (table, header) = find_list(&source, &day.options).map_err(unreadable)?;
    drop(source);
    let request = Request::plan(&day.options, day.orders.as_ref());
    let list = read(table, header, &request, &mut Vec::new()).map_err(unreadable)?;
    match &day.orders {
        Some(orders) if instance.buffer().is_some() => {
            // The list has no lanes, so it is held to the rules at the booth.
            let booth =
                at_the_booth(instance).map_err(|error| Mismatch::Unreadable(error.to_string()))?;
            check_list(day, &booth, orders, list, true).map(|(plan, _)| plan)
        }
        Some(orders) => {
            check_list(day, instance, orders, list, day.options.reorder).map(|(plan, _)| plan)
        }
        None => PlanFile(Content::List(Box::new(list), day.options.clone())).check(day, instance),
    }
}

fn unreadable(fault: Fault) -> Mismatch {
    Mismatch::Unreadable(fault.in_words())
}

fn plan_of_colors(day: &Day, instance: &Instance, names: Vec<String>) -> Result<Plan, Mismatch> {
    let mut own_names = HashMap::new();
    let mut cached = |name| *own_names.entry(name).or_insert_with(|| own_name(day, instance, name));
    Ok(Plan::from_names(instance, &Vec::from_iter(names.iter().map(|name| cached(name.as_str()))))?)
}

/// The plan of a result's `source` and its schedule, which must also have the result's colors.
fn plan_of_sources(
    day: &Day,
    instance: &Instance,
    stored: &Stored,
    names: &[Name],
) -> Result<Plan, Mismatch> {
    let sources = places(&stored.source, "its source is no list of places")?;
    let plan = match stored.schedule(instance)? {
        Some(schedule) => Plan::from_schedule(instance, schedule, sources)?,
        None => Plan::from_sources(instance, sources)?,
    };
    let has_color = |(color, Name(name)): (&_, &Name)| {
        let own = instance.color_name(*color);
        own == name || own == own_name(day, instance, name)
    };
    if names.len() != plan.colors().len() || !plan.colors().iter().zip(names).all(has_color) {
        return Err(Mismatch::Unreadable(
            "its colors are not those of the orders that its source names".into(),
        ));
    }
    Ok(plan)
}

/// Checks a plan that is an order list against a day that is one too, order by order. If `models_move`, any model
/// may stand in any place.
fn check_list(
    day: &Day,
    instance: &Instance,
    orders: &OrderSheet,
    mut list: OrderSheet,
    models_move: bool,
) -> Result<(Plan, Option<Moves>), Mismatch> {
    let mut identities = Identities::of(orders, &list);
    // The first place of the day that has each identity.
    let first_with: HashMap<usize, usize> =
        identities.day.iter().enumerate().rev().map(|(car, &identity)| (identity, car)).collect();
    // A plan that has dropped the column of the lines may still mix their rows.
    if orders.lines.len() > 1 && list.columns.of(Role::Line).is_none() {
        let mut cars: Vec<_> = list.places.iter().copied().zip(identities.plan).collect();
        cars.sort_by_key(|(_, identity)| {
            first_with.get(identity).map(|&car| orders.places[car].part.line)
        });
        (list.places, identities.plan) = cars.into_iter().unzip();
    }
    let expected = orders.models().map_err(unreadable)?;
    if models_move {
        list.columns.model.clear();
    }
    check_models(&expected, &list)?;
    let color = |car: usize| {
        list.cell(car, Role::Color)
            .or_else(|| orders.cell(*first_with.get(&identities.plan[car])?, Role::Color))
    };
    let colors: Option<Vec<String>> =
        (0..list.places.len()).map(|car| color(car).map(Into::into)).collect();
    let plan = colors
        .filter(|_| !instance.follows_orders())
        .map(|colors| plan_of_colors(day, instance, colors));
    // These two errors wait, because the checks below can name the order that is out of place.
    let plan = match plan {
        Some(Err(Mismatch::Plan(PlanError::Demand { .. }))) if orders.has_parts() => plan,
        Some(Err(Mismatch::Plan(PlanError::Window { .. }))) => plan,
        other => other.transpose()?.map(Ok),
    };
    check_orders(instance, orders, &list, &identities)?;
    // A plan without a column of models gets them from its orders.
    if list.columns.model.is_empty() && !models_move {
        for (car, identity) in identities.plan.iter().enumerate() {
            let [found, expected] = [first_with[identity], car].map(|car| expected[car].clone());
            if found != expected {
                return Err(Mismatch::Model { position: car + 1, found, expected });
            }
        }
    }
    // Identical orders on different lines or days get different numbers, so that none is followed across.
    let mut distinct = IndexSet::new();
    let [before, after] = [&identities.day, &identities.plan].map(|all| {
        let keys = all.iter().zip(&orders.places).map(|(&identity, place)| (identity, place.part));
        Vec::from_iter(keys.map(|key| distinct.insert_full(key).0))
    });
    let moves = Moves::between(instance, &before, &after).map_err(|error| match error {
        PlanError::Window { position } => {
            let window = instance.window(position - 1);
            let order = orders.name(position - 1);
            Mismatch::OutOfWindow { order, first: window.start + 1, last: window.end }
        }
        other => other.into(),
    })?;
    if instance.follows_orders() {
        check_told_apart(instance, orders, &before)?;
        return Ok((Plan::from_sources(instance, moves.sources().to_vec())?, Some(moves)));
    }
    Ok((plan.unwrap_or(Err(Mismatch::NoPlan))?, Some(moves)))
}

/// Checks that the rules count orders alike if they have the same number among the `identities`.
fn check_told_apart(
    instance: &Instance,
    orders: &OrderSheet,
    identities: &[usize],
) -> Result<(), Mismatch> {
    let mut kind_of = HashMap::new();
    for (car, (identity, kind)) in identities.iter().zip(order_kinds(instance)).enumerate() {
        let due =
            instance.own_window(car).filter(|_| instance.allows_late()).map(|window| window.end);
        if *kind_of.entry(identity).or_insert((kind, due)) != (kind, due) {
            return Err(Mismatch::Ambiguous(orders.name(car)));
        }
    }
    Ok(())
}

/// Checks that the list has as many cars as the day, and if it names their models, the same in each place.
fn check_models(expected: &[String], list: &OrderSheet) -> Result<(), Mismatch> {
    if list.places.len() != expected.len() {
        return Err(PlanError::Length { found: list.places.len(), expected: expected.len() }.into());
    }
    if list.columns.model.is_empty() {
        return Ok(());
    }
    let found = list.models().map_err(unreadable)?;
    for (car, (expected, found)) in expected.iter().zip(found).enumerate() {
        // An instance file that was made from a list has the line and the day in its models' names.
        let is_same = |found: &str| expected == found || fold(expected) == fold(found);
        if !is_same(&found) && !is_same(&model_in_part(list, car, &found)) {
            return Err(Mismatch::Model { position: car + 1, found, expected: expected.clone() });
        }
    }
    Ok(())
}

/// The instance's name for a color of the plan: its own spelling, or the filler under it.
fn own_name<'a>(day: &'a Day, instance: &'a Instance, name: &'a str) -> &'a str {
    let own = color_named(instance, name).map(|color| instance.color_name(color));
    own.or_else(|| day.instance().filler(color_named(day.instance(), name)?)).unwrap_or(name)
}

/// Checks that each order is there exactly once, on its own line and day, and each locked one in
/// its place.
fn check_orders(
    instance: &Instance,
    day: &OrderSheet,
    plan: &OrderSheet,
    identities: &Identities,
) -> Result<(), Mismatch> {
    // The first order of the day that the plan lacks in the part that `part_of` gives its place.
    let first_missing = |part_of: &dyn Fn(usize) -> Part| {
        let mut unmatched: HashMap<_, i64> = HashMap::new();
        for (car, identity) in identities.plan.iter().enumerate() {
            *unmatched.entry((identity, part_of(car))).or_default() += 1;
        }
        identities.day.iter().enumerate().position(|(car, identity)| {
            let count = unmatched.entry((identity, part_of(car))).or_default();
            *count -= 1;
            *count < 0
        })
    };
    if let Some(car) = first_missing(&|_| Part::default()) {
        return Err(Mismatch::MissingOrder { row: day.places[car].row + 1 });
    }
    let has_column = |role| plan.columns.of(role).is_some() && day.columns.of(role).is_some();
    let is_relabelled = |&car: &usize| {
        let [own, planned] = [day, plan].map(|sheet| sheet.places[car].part);
        has_column(Role::Line) && own.line != planned.line
            || has_column(Role::Day) && own.day != planned.day
    };
    let strayed = first_missing(&|car| day.places[car].part);
    if let Some(car) = strayed.or_else(|| (0..day.places.len()).find(is_relabelled)) {
        let part = day.places[car].part;
        let mut names = vec![&*day.lines[part.line], &*day.days[part.day]];
        names.retain(|name| !name.is_empty());
        return Err(Mismatch::Strayed { order: day.name(car), own: names.join(", ") });
    }
    let has_moved = |&car: &usize| {
        instance.locked(car).is_some() && identities.day[car] != identities.plan[car]
    };
    let moved = (0..instance.car_count()).find(has_moved);
    moved.map_or(Ok(()), |car| Err(Mismatch::LockedOrder { position: car + 1 }))
}
