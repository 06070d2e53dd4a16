//! Finds a day's orders again in a plan, by the columns that the two sheets share.
//!
//! The method is partition refinement: all orders start in one class, and each shared column splits
//! the classes by its cells.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use user_files::internal::table::DateOrder::{DayFirst, MonthFirst};
use user_files::internal::table::{DateOrder, Moment, fold, plain_number};

use crate::role::Role;
use crate::sheet::OrderSheet;

/// A spreadsheet keeps this many digits of a number, so a longer one is compared as text.
const EXACT_DIGITS: usize = 15;
/// The identity of an order in the plan that is none of the day's.
const CHANGED: usize = usize::MAX;

/// A number for the order in each place, which is equal where two orders cannot be told apart.
pub type Identities = Shared<usize>;

/// One value, such as the cell of a shared column, for each place of the day and of the plan.
pub struct Shared<T> {
    /// For each place of the day.
    pub day: Vec<T>,
    /// For each place of the plan.
    pub plan: Vec<T>,
}

impl Identities {
    /// Numbers the orders of a day and of a plan for it.
    pub fn of(day: &OrderSheet, plan: &OrderSheet) -> Self {
        let pairs = shared_columns(day, plan);
        let has_names = pairs.iter().any(|&(own, _)| Some(own) == day.columns.of(Role::Order));
        let mut this = Self { day: vec![0; day.places.len()], plan: vec![0; plan.places.len()] };
        let mut remarks = Vec::new();
        for (own, other) in pairs {
            let cells = Shared { day: cells(day, own), plan: cells(plan, other) };
            let mut side_by_side = cells.day.iter().zip(&cells.plan);
            let is_counter = day.columns.moving_counters.contains(&own);
            if has_names && is_counter && side_by_side.clone().all(|(day, plan)| day == plan) {
                // A counter that the planner left in place belonged to the place after all.
                continue;
            }
            // A column with empty cells may hold remarks, which a planner is free to add to.
            let is_unread = !day.columns.is_read(own);
            if has_names && is_unread && side_by_side.any(|(day, _)| day.trim().is_empty()) {
                remarks.push(normalized(&cells));
            } else if are_the_same_texts(&cells) {
                // No spreadsheet has rewritten this column, so its cells need no normal form.
                this.refine(cells);
            } else {
                this.refine(normalized(&cells));
            }
        }
        this.mark_changed_remarks(day, &remarks);
        this
    }

    /// Splits the orders that the earlier columns could not tell apart.
    fn refine<T: Eq + Hash>(&mut self, Shared { day, plan }: Shared<T>) {
        let mut classes = IndexSet::with_hasher(RandomState::default());
        let identities = self.day.iter_mut().chain(&mut self.plan);
        for (identity, cell) in identities.zip(day.into_iter().chain(plan)) {
            *identity = classes.insert_full((*identity, cell)).0;
        }
    }

    /// A remark that the day had must be unchanged, where it is clear which row an order came from.
    fn mark_changed_remarks(&mut self, day: &OrderSheet, remarks: &[Shared<String>]) {
        let mut places_of: HashMap<usize, Vec<usize>> = HashMap::new();
        for (place, &identity) in self.day.iter().enumerate() {
            places_of.entry(identity).or_default().push(place);
        }
        places_of
            .retain(|_, all| all.iter().all(|&at| day.places[at].row == day.places[all[0]].row));
        for (place, identity) in self.plan.iter_mut().enumerate() {
            if let Some(&[own, ..]) = places_of.get(identity).map(Vec::as_slice)
                && remarks
                    .iter()
                    .any(|all| !all.day[own].is_empty() && all.day[own] != all.plan[place])
            {
                *identity = CHANGED;
            }
        }
    }
}

fn cells(sheet: &OrderSheet, column: usize) -> Vec<&str> {
    sheet.places.iter().map(|place| sheet.table.cell(place.row, column)).collect()
}

/// Whether each text stands as often in the plan as in the day.
fn are_the_same_texts(Shared { day, plan }: &Shared<&str>) -> bool {
    let mut surplus = foldhash::HashMap::<&str, i64>::default();
    for (cells, count) in [(day, 1), (plan, -1)] {
        cells.iter().for_each(|cell| *surplus.entry(cell).or_default() += count);
    }
    surplus.values().all(|&count| count == 0)
}

/// The columns that travel in the day, each with the plan's column of the same name or else the same
/// role. A formula's result can change with the sequence, so it is compared only where the plan depends on it.
fn shared_columns(day: &OrderSheet, plan: &OrderSheet) -> Vec<(usize, usize)> {
    let [day_formulas, plan_formulas] = [day, plan].map(|sheet| {
        let rows: HashSet<usize> = sheet.places.iter().map(|place| place.row).collect();
        let cells = sheet.table.formulas().iter().filter(|cell| rows.contains(&cell.row));
        cells.map(|cell| cell.column).collect::<HashSet<_>>()
    });
    // Columns of one name are paired from left to right.
    let mut unpaired: HashMap<&str, Vec<usize>> = HashMap::new();
    for (column, key) in plan.header.keys.iter().enumerate().rev() {
        unpaired.entry(key).or_default().push(column);
    }
    if day.header.names != plan.header.names {
        // Columns without a name are paired only between sheets of the same layout.
        unpaired.remove("");
    }
    let pair = |(own, key): (usize, &String)| {
        let role = day.columns.role(own);
        let is_renamed = |&other: &usize| !day.header.keys.contains(&plan.header.keys[other]);
        let by_name = unpaired.get_mut(key.as_str()).and_then(Vec::pop);
        let other = by_name.or_else(|| plan.columns.of(role?).filter(is_renamed))?;
        let is_computed = day_formulas.contains(&own) || plan_formulas.contains(&other);
        (day.columns.travels(own) && (day.columns.is_read(own) || !is_computed))
            .then_some((own, other))
    };
    day.header.keys.iter().enumerate().filter_map(pair).collect()
}

/// A column in its [`normal_form`]. A spreadsheet may have saved either side with the month first, so
/// the dates are read in the way under which the most cells agree.
fn normalized(cells: &Shared<&str>) -> Shared<String> {
    let read = |cells: &[&str], order| cells.iter().map(|cell| normal_form(cell, order)).collect();
    let both = |day, plan| Shared { day: read(&cells.day, day), plan: read(&cells.plan, plan) };
    let unmatched = |Shared { day, plan }: &Shared<String>| {
        let known: HashSet<&String> = day.iter().collect();
        plan.iter().filter(|cell| !known.contains(cell)).count()
    };
    let usual = both(DayFirst, DayFirst);
    if unmatched(&usual) == 0 {
        return usual;
    }
    let others = [(DayFirst, MonthFirst), (MonthFirst, DayFirst), (MonthFirst, MonthFirst)];
    let others = others.into_iter().map(|(day, plan)| both(day, plan));
    others.fold(usual, |best, other| std::cmp::min_by_key(best, other, unmatched))
}

/// A cell in a form that survives being opened and saved in a spreadsheet, which drops leading zeros
/// and rewrites dates, also as its own count of days. A date is read in this `order` if it can be.
fn normal_form(cell: &str, order: DateOrder) -> String {
    let text = fold(cell);
    // A count of days with a fraction can have a sign and a point besides its digits.
    let may_be_number = text.len() <= EXACT_DIGITS + 2 && !text.contains('e');
    let number = if may_be_number { plain_number(&text) } else { None };
    let moment = match number {
        Some(number) => Moment::of_day_count(number),
        None if looks_like_date(&text) => {
            Moment::read(&text, order, None).or_else(|| Moment::read_any_order(&text))
        }
        None => None,
    };
    match (moment, number) {
        (Some(moment), _) => format!("at {}", moment.seconds()),
        (None, Some(number)) if text.len() <= EXACT_DIGITS => number.to_string(),
        _ => text,
    }
}

fn looks_like_date(text: &str) -> bool {
    let is_in_figures = text.contains([':', '/', '.', '-']) && text.starts_with(char::is_numeric);
    text.len() < 30 && (is_in_figures || text.contains("20") && has_only_a_month_name(text))
}

/// Whether a text has one word beside AM or PM, and its date depends on that word. Reading a date skips
/// other words, so a remark that holds a date must be compared as text.
fn has_only_a_month_name(text: &str) -> bool {
    let words = text.split(|letter: char| !letter.is_alphabetic());
    match Vec::from_iter(words.filter(|word| !["", "am", "pm"].contains(word)))[..] {
        [word] => Moment::read_any_order(&text.replace(word, "")) != Moment::read_any_order(text),
        _ => false,
    }
}
