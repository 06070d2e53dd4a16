//! The stored form of an instance.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::Range;

use order_sheet::internal::is_word;
use paintshop_model::{Color, Cost, Instance, InstanceBuilder, Rule};
use serde::{Deserialize, Serialize};
use user_files::internal::Fault;
use user_files::internal::document::{Count, Version, from_json, from_toml};

use crate::cost_sheet::Changeover;
use crate::options::RuleOptions;
use crate::values::{Entries, List, Name};

/// The syntax of an instance file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstanceFormat {
    /// JSON.
    Json,
    /// TOML.
    Toml,
}

/// The keys of format version 1.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an instance with a sequence and a demand")]
struct Stored {
    #[serde(default)]
    version: Version,
    sequence: List<Name>,
    demand: Entries<Entries<Count>>,
    #[serde(default, skip_serializing_if = "Entries::is_empty")]
    filler: Entries<Name>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_run: Option<Count>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    previous_color: Option<Name>,
    /// The color of each locked car, by its position from 1.
    #[serde(default, skip_serializing_if = "Entries::is_empty")]
    locked: Entries<Name>,
    /// The cost of each changeover, by the color before and then by the color after.
    #[serde(default, skip_serializing_if = "Entries::is_empty")]
    costs: Entries<Entries<StoredCost>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    default_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    purge_after: Option<Count>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    purge_cost: Option<f64>,
    /// The color of the order that stands at each position.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    colors: Option<List<Name>>,
    #[serde(default, skip_serializing)]
    lock_first: Option<Count>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_delay: Option<Count>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_advance: Option<Count>,
    #[serde(default, skip_serializing)]
    max_shift: Option<Count>,
    /// The first and the last position that an order may take, by its own position.
    #[serde(default, skip_serializing_if = "Entries::is_empty")]
    earliest: Entries<Count>,
    #[serde(default, skip_serializing_if = "Entries::is_empty")]
    latest: Entries<Count>,
    /// The position, from 1, at which each line but the first starts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    line_starts: Vec<Count>,
}

/// A cost, or a word that forbids the change.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a cost must be a number, or \"forbidden\"")]
enum StoredCost {
    Cost(f64),
    Word(String),
}

/// The car, from 0, at a `position` in the table under `key`.
fn car_at(key: &'static str, position: &str) -> Result<usize, Fault> {
    let number = position.parse::<usize>().ok().filter(|number| number.to_string() == *position);
    number.and_then(|number| number.checked_sub(1)).ok_or_else(|| {
        Fault::at(key, format_args!("{position:?} is not a position, counted from 1"))
    })
}

fn number(Count(count): Count) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}

/// The instance without the rules that a user can replace, and those rules as the file states them.
pub(crate) fn parse(text: &str, format: InstanceFormat) -> Result<(Instance, RuleOptions), Fault> {
    let stored: Stored = match format {
        InstanceFormat::Json => from_json(text)?,
        InstanceFormat::Toml => from_toml(text)?,
    };
    let mut builder = InstanceBuilder::default();
    for Name(model) in &stored.sequence.0 {
        builder.add_car(model).map_err(|error| Fault::at("sequence", error))?;
    }
    // Keys have no order, so the colors are numbered by name.
    let cells = stored.demand.0.iter().flat_map(|(_, row)| &row.0);
    for color in BTreeSet::from_iter(cells.map(|(color, _)| color)) {
        builder.add_color(color).map_err(|error| Fault::at("demand", error))?;
    }
    for (model, Entries(row)) in &stored.demand.0 {
        for (color, Count(cars)) in row {
            builder.add_demand(model, color, *cars).map_err(|error| Fault::at("demand", error))?;
        }
    }
    for (color, Name(filler)) in &stored.filler.0 {
        builder.set_filler(color, filler).map_err(|error| Fault::at("filler", error))?;
    }
    if let Some(List(colors)) = &stored.colors {
        let colors = colors.iter().map(|color| color.0.as_str());
        builder.set_colors_in_place(colors).map_err(|error| Fault::at("colors", error))?;
    }
    for (position, Name(color)) in &stored.locked.0 {
        let car = car_at("locked", position)?;
        builder.lock(car, color).map_err(|error| Fault::at("locked", error))?;
    }
    for &position in &stored.line_starts {
        let car = number(position).saturating_sub(1);
        builder.start_line(car).map_err(|error| Fault::at("line_starts", error))?;
    }
    for (order, places) in stored.windows()? {
        builder.set_window(order, places);
    }
    Ok((builder.build()?, stored.options()?))
}

impl Stored {
    /// The places that each order may take, all numbered from 0.
    fn windows(&self) -> Result<BTreeMap<usize, Range<usize>>, Fault> {
        let mut windows = BTreeMap::new();
        for (position, first) in &self.earliest.0 {
            let places = number(*first).saturating_sub(1)..usize::MAX;
            windows.insert(car_at("earliest", position)?, places);
        }
        for (position, last) in &self.latest.0 {
            windows.entry(car_at("latest", position)?).or_insert(0..0).end = number(*last);
        }
        Ok(windows)
    }

    fn options(self) -> Result<RuleOptions, Fault> {
        let mut changeovers = Vec::new();
        for (from, Entries(row)) in self.costs.0 {
            for (to, price) in row {
                let cost = match price {
                    StoredCost::Cost(value) => Some(value),
                    StoredCost::Word(word) if is_word("forbidden", &word) => None,
                    StoredCost::Word(word) => {
                        let found = format!("the cost from {from:?} to {to:?} is {word:?}");
                        let cause = format!("{found}; it must be a number, or \"forbidden\"");
                        return Err(Fault::at("costs", cause));
                    }
                };
                changeovers.push(Changeover { from: from.clone(), to, cost });
            }
        }
        let options = RuleOptions {
            max_run: self.max_run.map(number),
            purge_after: self.purge_after.map(number),
            purge_cost: self.purge_cost,
            previous_color: self.previous_color.map(|Name(color)| color),
            changeovers,
            default_cost: self.default_cost,
            max_delay: self.max_delay.map(number),
            max_advance: self.max_advance.map(number),
            max_shift: self.max_shift.map(number),
            lock_first: self.lock_first.map(number),
            // An instance file has no keys for these.
            version: Version,
            model_columns: Vec::new(),
            color_column: None,
            columns: Vec::new(),
            place_columns: Vec::new(),
            sheet: None,
            header_row: None,
            headers: BTreeMap::new(),
            strict: false,
            coat: None,
            costs: None,
            costs_sheet: None,
            cost_table: None,
            locked_cars: Vec::new(),
            two_tone: false,
            reorder: false,
            buffer: None,
            fill: None,
            no_trades: false,
            switch_money: None,
            currency: None,
            switch_solvent: None,
            switch_minutes: None,
            buffer_moves: None,
            allow_late: false,
            move_cost: None,
            given_max_shift: None,
            rule: Vec::new(),
        };
        options.checked()
    }
}

/// Writes an instance's sequence, demand, fillers and rules, and the colors in place if a rule
/// needs them. The first model's row names every color, so that one without demand is not lost.
pub fn write_instance(
    instance: &Instance,
    format: InstanceFormat,
    out: &mut dyn Write,
) -> io::Result<()> {
    use Rule::{Costs, Forbidden, Lines, Locked, MaxRun, PreviousColor, Purges, Windows};
    let with_keys = [Costs, Forbidden, Lines, Locked, MaxRun, PreviousColor, Purges, Windows];
    if let Some(rule) = instance.rules().find(|rule| !with_keys.contains(rule)) {
        return Err(io::Error::other(format!("an instance file cannot hold {rule}")));
    }
    let name = |color| instance.color_name(color).to_owned();
    let model_name = |model| instance.model_name(model).to_owned();
    let row = |model: paintshop_model::Model| {
        let colors: Vec<_> = match model.index() {
            0 => instance.colors().collect(),
            _ => instance.demand_of(model).iter().map(|&(color, _)| color).collect(),
        };
        let entry = |color| (name(color), Count(instance.demand(model, color).into()));
        (model_name(model), Entries(colors.into_iter().map(entry).collect()))
    };
    let filler = |color| Some((name(color), Name(instance.filler(color)?.into())));
    let locked = |car: usize| Some(((car + 1).to_string(), Name(name(instance.locked(car)?))));
    let count = |cars: usize| Count(cars.min(instance.car_count() + 1) as u64);
    let ends = |end: &dyn Fn(Range<usize>) -> usize| {
        let of_order =
            |order: usize| Some(((order + 1).to_string(), count(end(instance.own_window(order)?))));
        Entries((0..instance.car_count()).filter_map(of_order).collect())
    };
    let in_place = if instance.has_windows() { instance.given_colors() } else { None };
    let stored = Stored {
        version: Version,
        sequence: List(instance.sequence().iter().map(|&model| Name(model_name(model))).collect()),
        demand: Entries(instance.models().map(row).collect()),
        filler: Entries(instance.colors().filter_map(filler).collect()),
        max_run: instance.max_run().map(|cars| Count(cars as u64)),
        previous_color: instance.previous_color().map(|color| Name(name(color))),
        locked: Entries((0..instance.car_count()).filter_map(locked).collect()),
        costs: cost_table(instance),
        default_cost: instance.default_cost().map(Cost::value),
        purge_after: instance.purge_after().map(count),
        purge_cost: Some(instance.purge_cost()).filter(|&cost| cost != Cost::ONE).map(Cost::value),
        colors: in_place
            .map(|colors| List(colors.iter().map(|&color| Name(name(color))).collect())),
        lock_first: None,
        max_delay: instance.max_delay().map(count),
        max_advance: instance.max_advance().map(count),
        max_shift: None,
        earliest: ends(&|window| window.start.saturating_add(1)),
        latest: ends(&|window| window.end),
        line_starts: instance.lines().skip(1).map(|cars| Count(cars.start as u64 + 1)).collect(),
    };
    let text = match format {
        InstanceFormat::Json => serde_json::to_string(&stored)? + "\n",
        InstanceFormat::Toml => toml::to_string(&stored).map_err(io::Error::other)?,
    };
    out.write_all(text.as_bytes())
}

/// The changeovers that the day can have and that have a cost of their own or are forbidden.
fn cost_table(instance: &Instance) -> Entries<Entries<StoredCost>> {
    let name = |color| instance.color_name(color).to_owned();
    let mut changeovers = Vec::new();
    if instance.rules().any(|rule| matches!(rule, Rule::Costs | Rule::Forbidden)) {
        changeovers.extend(instance.possible_changeovers());
        changeovers.retain(|&(from, to)| instance.has_costs() || instance.is_forbidden(from, to));
    }
    let cell = |&(from, to): &(Color, Color)| {
        let price = if instance.is_forbidden(from, to) {
            StoredCost::Word("forbidden".into())
        } else {
            StoredCost::Cost(instance.changeover(from, to).value())
        };
        (name(to), price)
    };
    let rows = changeovers.chunk_by(|a, b| a.0 == b.0);
    Entries(rows.map(|row| (name(row[0].0), Entries(row.iter().map(cell).collect()))).collect())
}
