//! A day before it is planned, with what a planner needs to write its rules and costs.
//!
//! Rules or costs that do not fit the day keep it from being loaded. All else is still shown then, since that is
//! what helps to mend them.

use indexmap::IndexMap;
use order_sheet::internal::{MAX_PREVIEW_COLUMNS, OrderSheet};
use serde::Serialize;
use user_files::internal::table::{clean, fold};

use super::list::{ListView, part_views};
use crate::cost_sheet::Changeover;
use crate::loaded::Loaded;
use crate::options::RuleOptions;
use crate::parts::Parts;
use crate::report::{Violations, violations};
use crate::{Day, car_rules, cost_sheet};

/// A column with more values than this, or with a longer one, offers none to choose from.
const MAX_VALUES: usize = 200;
const MAX_VALUE_BYTES: usize = 200;

/// A day that has been read.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct DayView {
    list: ListView,
    /// For each column, its different values in the list's order. Null for a column with over 200.
    values: Vec<Option<Vec<String>>>,
    /// Each of the plant's own rules.
    rules: Vec<RuleCheck>,
    /// Every entry of the table of costs, also for colors that the day lacks. Null if the table cannot be read whole.
    costs: Option<Vec<Changeover>>,
    /// A sentence on a rule that the list breaks, other than the plant's own.
    fault_as_given: Option<String>,
}

/// How one of a plant's own rules fits a day.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct RuleCheck {
    /// What it asks.
    words: String,
    /// Why it cannot be used on this day.
    problem: Option<String>,
    /// Its violations in the list as given. Null if the day cannot be loaded.
    given: Option<Violations>,
}

impl DayView {
    /// The view of a `day` that does not have its `options` yet.
    pub fn new(day: &Day, options: &RuleOptions) -> Self {
        let instance = day.instance();
        let parts = &Parts::new(day, instance);
        let rules = options.rule.iter().map(|rule| RuleCheck {
            words: rule.in_words(),
            problem: day.orders.as_ref().and_then(|sheet| car_rules::misfit(rule, sheet)),
            given: None,
        });
        let values = day.orders.iter().flat_map(|sheet| {
            let columns = 0..sheet.header.names.len().min(MAX_PREVIEW_COLUMNS);
            columns.map(|column| values(sheet, column))
        });
        Self {
            list: ListView::new(parts, instance, None),
            values: values.collect(),
            rules: rules.collect(),
            costs: match &options.cost_table {
                Some(table) => cost_sheet::entries(instance, table),
                None => Some(Vec::new()),
            },
            fault_as_given: None,
        }
    }

    /// Adds what the list breaks, once it is `loaded` under those options.
    pub fn add_violations(&mut self, loaded: &Loaded) {
        let problem = loaded.problem();
        let parts = &Parts::new(&loaded.day, problem);
        // The color in the nozzle and the coat change what counts as a switch.
        self.list.parts = part_views(parts, None);
        let given = violations(parts, problem, None);
        for (rule, given) in self.rules.iter_mut().zip(given) {
            rule.given = Some(given);
        }
        self.fault_as_given = loaded.fault_as_given();
    }
}

/// The first spelling of each value in a column, unless there are too many to choose from.
fn values(sheet: &OrderSheet, column: usize) -> Option<Vec<String>> {
    let mut values = IndexMap::new();
    for cars in sheet.places.chunk_by(|a, b| a.row == b.row) {
        let cell = sheet.table.cell(cars[0].row, column);
        values.entry(fold(cell)).or_insert_with(|| clean(cell).into_owned());
        if values.len() > MAX_VALUES || cell.len() > MAX_VALUE_BYTES {
            return None;
        }
    }
    Some(values.into_values().collect())
}
