//! Finds a day's orders again in a plan, by the columns that the two lists share.

use std::collections::{HashMap, HashSet};

use user_files::table::DateOrder::{DayFirst, MonthFirst};
use user_files::table::{DateOrder, Moment, fold, plain_number};

use super::cars::Orders;
use super::headers::Trust;
use super::role::Role;

/// A number for each car of the day and of the plan, equal where their orders cannot be told apart.
pub(crate) struct Identities {
    pub(crate) day: Vec<usize>,
    pub(crate) plan: Vec<usize>,
}

/// A cell in a form that survives being opened and saved in a spreadsheet, which drops leading zeros
/// and rewrites dates, also as its own count of days. A date is read in this `order` if it can be.
fn content(cell: &str, order: DateOrder) -> String {
    let text = fold(cell);
    let is_date_like = || {
        let is_in_figures =
            text.contains([':', '/', '.', '-']) && text.starts_with(char::is_numeric);
        text.len() < 30 && (is_in_figures || text.contains("20") && has_only_a_month_name(&text))
    };
    let moment = || Moment::read(&text, order, None).or_else(|| Moment::either(&text));
    match plain_number(&text).filter(|_| text.len() <= 17 && !text.contains('e')) {
        Some(number) if let Some(moment) = Moment::of_day_count(number) => {
            format!("at {}", moment.seconds())
        }
        Some(number) if text.len() <= 15 => number.to_string(),
        None if is_date_like()
            && let Some(moment) = moment() =>
        {
            format!("at {}", moment.seconds())
        }
        _ => text,
    }
}

/// Whether a text has one word beside AM or PM, and its date depends on that word. Reading a date passes
/// over other words, so a remark that holds a date must be compared as text.
fn has_only_a_month_name(text: &str) -> bool {
    let words = text.split(|letter: char| !letter.is_alphabetic());
    match Vec::from_iter(words.filter(|word| !["", "am", "pm"].contains(word)))[..] {
        [word] => Moment::either(&text.replace(word, "")) != Moment::either(text),
        _ => false,
    }
}

/// The contents of a column in the day and in the plan. A spreadsheet may have saved either with the
/// month first, so their dates are read in the orders under which the most cells agree.
fn contents(cells: [Vec<&str>; 2]) -> [Vec<String>; 2] {
    let read =
        |side: usize, order| Vec::from_iter(cells[side].iter().map(|cell| content(cell, order)));
    let strays = |[day, plan]: &[Vec<String>; 2]| {
        let known: HashSet<&String> = day.iter().collect();
        plan.iter().filter(|cell| !known.contains(cell)).count()
    };
    let usual = [read(0, DayFirst), read(1, DayFirst)];
    if strays(&usual) == 0 {
        return usual;
    }
    let others = [[DayFirst, MonthFirst], [MonthFirst, DayFirst], [MonthFirst, MonthFirst]];
    let others = others.into_iter().map(|[day, plan]| [read(0, day), read(1, plan)]);
    others.fold(usual, |best, other| if strays(&other) < strays(&best) { other } else { best })
}

impl Orders {
    /// What each header was taken for, so that a plan of this day is read in the same way.
    pub(crate) fn settled(&self) -> HashMap<String, Option<(Role, Trust)>> {
        let columns = self.header.columns.iter().enumerate().rev();
        let named = columns.filter(|(_, (name, _))| !name.is_empty());
        let mut settled = HashMap::new();
        for (column, (_, key)) in named {
            let role = settled.entry(key.clone()).or_insert(None);
            *role = self.columns.role(column).or(*role);
        }
        settled
    }

    pub(crate) fn identities(&self, plan: &Self) -> Identities {
        let mut shared = self.shared_columns(plan);
        let has_names = shared.iter().any(|&[own, _]| Some(own) == self.columns.of(Role::Order));
        let text = |side: usize, car: usize, columns: [usize; 2]| {
            let list = [self, plan][side];
            list.table.cell(list.cars[car].row, columns[side])
        };
        let cars = 0..self.cars.len().min(plan.cars.len());
        // A counter that the planner left in place was the place's after all.
        shared.retain(|&pair| {
            !(has_names
                && self.columns.counting.contains(&pair[0])
                && cars.clone().all(|car| text(0, car, pair) == text(1, car, pair)))
        });
        // A column with empty cells may hold remarks, which a planner is free to add to.
        let (sparse, full): (Vec<_>, Vec<_>) = shared.into_iter().partition(|&pair| {
            has_names
                && self.columns.role(pair[0]).is_none()
                && cars.clone().any(|car| text(0, car, pair).trim().is_empty())
        });
        let column = |pair: [usize; 2]| {
            let lengths = [self.cars.len(), plan.cars.len()];
            contents(
                [0, 1].map(|side| (0..lengths[side]).map(|car| text(side, car, pair)).collect()),
            )
        };
        // Each column in turn splits the cars that the columns before it could not tell apart.
        let mut identities = [self, plan].map(|list| vec![0; list.cars.len()]);
        for pair in full {
            let mut numbers = HashMap::new();
            let cells = column(pair).into_iter().flatten();
            for (identity, cell) in identities.iter_mut().flatten().zip(cells) {
                let next = numbers.len();
                *identity = *numbers.entry((*identity, cell)).or_insert(next);
            }
        }
        let ([day, mut planned], sparse) =
            (identities, Vec::from_iter(sparse.into_iter().map(column)));
        let mut rows: HashMap<usize, HashSet<usize>> = HashMap::new();
        let mut first = HashMap::new();
        for (car, &identity) in day.iter().enumerate() {
            rows.entry(identity).or_default().insert(self.cars[car].row);
            first.entry(identity).or_insert(car);
        }
        for (car, identity) in planned.iter_mut().enumerate() {
            let is_changed = |&own: &usize| {
                sparse.iter().any(|[day, plan]| !day[own].is_empty() && day[own] != plan[car])
            };
            if first.get(identity).filter(|_| rows[identity].len() == 1).is_some_and(is_changed) {
                *identity = usize::MAX;
            }
        }
        Identities { day, plan: planned }
    }

    /// The columns that travel here, each with the plan's column of the same name or else the same
    /// role. A formula's result can change with the sequence, and is compared only where it has a role.
    fn shared_columns(&self, plan: &Self) -> Vec<[usize; 2]> {
        let formulas = [self, plan].map(|list| {
            let cells = list.table.sheet.iter().flat_map(|sheet| &sheet.formulas);
            let rows: HashSet<usize> = list.cars.iter().map(|car| car.row).collect();
            cells
                .filter(|cell| rows.contains(&cell.row))
                .map(|cell| cell.column)
                .collect::<HashSet<_>>()
        });
        let mut by_name: HashMap<&str, Vec<usize>> = HashMap::new();
        plan.header
            .columns
            .iter()
            .enumerate()
            .rev()
            .for_each(|(at, (_, key))| by_name.entry(key).or_default().push(at));
        let has_same_layout = self.header.columns == plan.header.columns;
        let pair = |own: usize| {
            let (key, role) = (&self.header.columns[own].1, self.columns.role(own));
            let by_role = || {
                plan.columns.of(role?.0).filter(|&at| {
                    self.header.columns.iter().all(|own| own.1 != plan.header.columns[at].1)
                })
            };
            let by_name = by_name
                .get_mut(key.as_str())
                .and_then(Vec::pop)
                .filter(|_| !key.is_empty() || has_same_layout);
            let other = by_name.or_else(by_role)?;
            let is_computed = formulas[0].contains(&own) || formulas[1].contains(&other);
            (self.columns.travels(own) && (role.is_some() || !is_computed)).then_some([own, other])
        };
        (0..self.header.columns.len()).filter_map(pair).collect()
    }
}
