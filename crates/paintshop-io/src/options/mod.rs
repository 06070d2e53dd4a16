//! The options that say how a day is read and which rules it has.
//!
//! [`RuleOptions`] declares each of them once, for the flags, the plant file, the HTTP API and Python.
//! The functions that merge, apply and write the options name every field, so a new option does not
//! compile until each of them handles it.

use std::collections::BTreeMap;
use std::mem::{replace, take};
use std::path::{Path, PathBuf};

use paintshop_model::{Buffer, Coat, Cost, Instance, InstanceBuilder, InstanceError};
use serde::{Deserialize, Serialize};
use strum::VariantArray;
use user_files::internal::document::{Version, from_toml};
use user_files::internal::table::Source;
use user_files::internal::{Diagnostic, Encoding, Fault, FileError, decode, excerpt, named};

use self::keys::{lists_of_names, optional_count, optional_lanes, optional_name, pairs};
use crate::car_rules::{RuleTable, lines_and_names};
use crate::cost_sheet::{COST_TABLE, Changeover, apply_cost_file, apply_cost_sheet};
use crate::savings::SwitchCost;
use crate::{ReadOptions, Role};

#[cfg(feature = "clap")]
mod flags;
mod keys;

#[cfg(feature = "clap")]
use self::flags::*;

/// The keys of a plant file, each of which is the command's flag of the same name.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, expecting = "a plant's rules and columns")]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Rules))]
pub struct RuleOptions {
    /// The version of the plant file's format.
    #[serde(skip_serializing)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub version: Version,
    /// The columns that together are a car's model [default: the one with a usual header]
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", value_delimiter = ',', help_heading = LIST))]
    pub model_columns: Vec<String>,
    /// The column of the color [default: the one with a usual header]
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", help_heading = LIST))]
    pub color_column: Option<String>,
    /// The header of each role's column; an empty one says that no column has the role.
    #[serde(with = "pairs")]
    #[cfg_attr(feature = "openapi", schema(value_type = BTreeMap<String, String>, default = json!({})))]
    #[cfg_attr(feature = "clap", arg(long = "column", value_name = "ROLE=HEADER", help = COLUMN_HELP))]
    #[cfg_attr(feature = "clap", arg(value_parser = role_and_header, help_heading = LIST))]
    pub columns: Vec<(String, String)>,
    /// Further columns that belong to the place on the line, and stay there
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", value_delimiter = ',', help_heading = LIST))]
    pub place_columns: Vec<String>,
    /// The workbook's sheet, by name or number [default: the one with the orders]
    #[serde(deserialize_with = "optional_name")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", help_heading = LIST))]
    pub sheet: Option<String>,
    /// The row of the header, counted from 1 [default: the likeliest among the first 100]
    #[serde(deserialize_with = "optional_count", skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", value_parser = at_least_one(), help_heading = LIST))]
    pub header_row: Option<usize>,
    /// The plant's own headers for each role. They win over the usual ones, and a sheet need not have them.
    #[serde(deserialize_with = "lists_of_names", skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub headers: BTreeMap<String, Vec<String>>,
    /// Make every warning an error, for runs that nobody watches
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "clap", arg(long, help_heading = LIST))]
    pub strict: bool,
    /// The coats whose switches count: `base`, `filler`, `sequential` or `both`.
    #[cfg_attr(feature = "clap", arg(long, help = COAT_HELP, value_parser = coats(), help_heading = RULES))]
    pub coat: Option<String>,
    /// The most cars in a row that may have one color
    #[serde(deserialize_with = "optional_count")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", value_parser = at_least_one(), help_heading = RULES))]
    pub max_run: Option<usize>,
    /// Purge the nozzle after N cars of one color
    #[serde(deserialize_with = "optional_count")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", value_parser = at_least_one(), help_heading = RULES))]
    pub purge_after: Option<usize>,
    /// What a purge costs [default: 1]
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "C", allow_negative_numbers = true, help_heading = RULES))]
    pub purge_cost: Option<f64>,
    /// The booth paints each car's roof first and then its body, and every change between them is a switch
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "clap", arg(long, help_heading = RULES))]
    pub two_tone: bool,
    /// The color in the nozzle before the first car
    #[serde(deserialize_with = "optional_name")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLOR", help_heading = RULES))]
    pub previous_color: Option<String>,
    /// A sheet of changeover costs: a row for each color before and a column for each color after, or
    /// a list of from, to and a number; x forbids a change
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(ignore))]
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE", help_heading = RULES))]
    pub costs: Option<PathBuf>,
    /// The sheet of a workbook that has the costs [default: the only one that does]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "optional_name")]
    #[cfg_attr(feature = "openapi", schema(ignore))]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", requires = "costs", help_heading = RULES))]
    pub costs_sheet: Option<String>,
    /// A sheet of changeover costs, as CSV text
    #[cfg_attr(feature = "clap", arg(skip))]
    pub cost_table: Option<String>,
    /// The costs as an instance file or a Python dict lists them, by the colors' exact names.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub changeovers: Vec<Changeover>,
    /// The cost of the changes that the sheet of costs leaves out
    #[cfg_attr(feature = "clap", arg(long, value_name = "C", allow_negative_numbers = true, help_heading = RULES))]
    pub default_cost: Option<f64>,
    /// The bodies are not built yet, so any order may take any place of its day and line
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "clap", arg(long, help_heading = MOVES))]
    pub reorder: bool,
    /// Due dates and latest places may be missed, by as few orders and then as few places as possible
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "clap", arg(long, help_heading = MOVES))]
    pub allow_late: bool,
    /// Each order that leaves its place costs C, where a switch costs 1
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "C", allow_negative_numbers = true, help_heading = MOVES))]
    pub move_cost: Option<f64>,
    /// No order comes more than N places later
    #[serde(deserialize_with = "optional_count")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = MOVES))]
    pub max_delay: Option<usize>,
    /// No order comes more than N places earlier
    #[serde(deserialize_with = "optional_count")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = MOVES))]
    pub max_advance: Option<usize>,
    /// No order moves more than N places either way
    #[serde(deserialize_with = "optional_count")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = MOVES))]
    pub max_shift: Option<usize>,
    /// The first N cars are on their way, and keep their orders
    #[serde(deserialize_with = "optional_count")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = MOVES))]
    pub lock_first: Option<usize>,
    /// Sort the bodies in lanes before the booth: 5x6 is five lanes of six places, and 8,8,10 gives each lane's places
    #[serde(deserialize_with = "optional_lanes", skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "LANES", value_parser = lanes, help_heading = BUFFER))]
    pub buffer: Option<String>,
    /// Keep N bodies in the buffer: one comes in for each that leaves
    #[serde(deserialize_with = "optional_count", skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", value_parser = at_least_one(), help_heading = BUFFER))]
    pub fill: Option<usize>,
    /// Each order keeps its body in the buffer
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "clap", arg(long, help_heading = BUFFER))]
    pub no_trades: bool,
    /// What one switch costs in money
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "AMOUNT", allow_negative_numbers = true, help_heading = SAVINGS))]
    pub switch_money: Option<f64>,
    /// The currency of that amount, such as EUR
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", help_heading = SAVINGS))]
    pub currency: Option<String>,
    /// The solvent that one switch takes
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "LITERS", allow_negative_numbers = true, help_heading = SAVINGS))]
    pub switch_solvent: Option<f64>,
    /// The booth time that one switch takes
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(long, value_name = "MINUTES", allow_negative_numbers = true, help_heading = SAVINGS))]
    pub switch_minutes: Option<f64>,
    /// The file that a solve writes the conveyor's steps to. Only `solve` has it as a flag.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(ignore))]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub buffer_moves: Option<PathBuf>,
    /// Further cars, from 0, that keep their orders today. No file holds them.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub locked_cars: Vec<usize>,
    /// The `max_shift` that the normal form has turned into the two limits, for messages.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub given_max_shift: Option<usize>,
    /// The plant's own rules on any column, each with the keys of a `[[rule]]` table.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<Object>))]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub rule: Vec<RuleTable>,
}

impl RuleOptions {
    /// Reads a plant file. The files that it names are taken to be beside it.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, &user_files::internal::read(path).map_err(|fault| fault.in_file(path))?)
    }

    /// Reads the content of a plant file.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let options = decode(bytes).and_then(|(text, _)| Self::from_text(path, &text));
        let mut options = options.and_then(Self::checked).map_err(|fault| fault.in_file(path))?;
        let beside = |file: PathBuf| path.with_file_name("").join(file);
        options.costs = options.costs.map(beside);
        options.buffer_moves = options.buffer_moves.map(beside);
        Ok(options)
    }

    /// Each rule learns its line, and an error within a rule names it.
    fn from_text(path: &Path, text: &str) -> Result<Self, Fault> {
        let rules = lines_and_names(text);
        let mut options: Self = from_toml(text).map_err(|fault| {
            let line = fault.place.line().unwrap_or(0);
            let above = text
                .lines()
                .take(line)
                .map(str::trim_start)
                .filter(|own| own.starts_with('['))
                .last();
            match rules.iter().rfind(|&&(start, _)| start <= line) {
                Some(_) if text.lines().nth(line - 1).is_some_and(|own| from_toml::<Self>(own).is_ok_and(|key| key != Self::default())) => {
                    let cause = "this key stands below a [[rule]], and so belongs to it; move it above the first";
                    Fault { cause: cause.into(), ..fault }
                }
                Some((_, Some(name))) if above.is_some_and(|header| header.contains("rule")) => {
                    Fault {
                        cause: format!("in the rule {:?}, {}", excerpt(name), fault.cause),
                        ..fault
                    }
                }
                _ => fault,
            }
        })?;
        options
            .rule
            .iter_mut()
            .zip(rules)
            .for_each(|(rule, (line, _))| rule.origin = Some((path.into(), line)));
        Ok(options)
    }

    /// The same options in normal form, or the key whose value is wrong for any day.
    pub fn checked(self) -> Result<Self, Fault> {
        self.coat().map_err(|cause| Fault::at("coat", cause))?;
        for (key, cost) in
            ["default_cost", "purge_cost", "move_cost"].into_iter().zip(self.single_costs())
        {
            cost.map_err(|cause| Fault::at(key, cause))?;
        }
        self.switch_cost()?;
        let wrong_rules = self
            .rule
            .iter()
            .enumerate()
            .filter_map(|(index, rule)| Some(rule.fault(index, rule.check().err()?)));
        Fault::fail_on_any(wrong_rules)?;
        if self.costs.is_some() && self.cost_table.is_some() {
            let cause = "the costs are also named as a file; keep one of the two";
            return Err(Fault::at("cost_table", cause));
        }
        for (key, cars) in
            [("max_run", self.max_run), ("purge_after", self.purge_after), ("fill", self.fill)]
        {
            if cars == Some(0) {
                return Err(Fault::at(key, "it must be at least 1 car"));
            }
        }
        if let Some(Err(cause)) = self.buffer.as_deref().map(str::parse::<Buffer>) {
            return Err(Fault::at("buffer", cause));
        }
        if self.header_row == Some(0) {
            return Err(Fault::at("header_row", "rows count from 1"));
        }
        for role in self.headers.keys() {
            role.parse::<Role>().map_err(|cause| Fault::at("headers", cause))?;
        }
        self.normalized().map_err(|cause| Fault::at("columns", cause))
    }

    /// Leaves one way to say each thing, so that options from two sources can be merged key by key.
    /// `max_shift` becomes a limit on delay and on advance, of which the tighter holds. The model's
    /// columns go to `model_columns`, and all other roles to `columns`.
    pub fn normalized(mut self) -> Result<Self, String> {
        if let Some(places) = self.max_shift.take() {
            self.given_max_shift = Some(places);
            for limit in [&mut self.max_delay, &mut self.max_advance] {
                *limit = Some(limit.map_or(places, |own| own.min(places)));
            }
        }
        let color = self.color_column.take().map(|header| (Role::Color.to_string(), header));
        let mut headers = BTreeMap::new();
        for (role, header) in color.into_iter().chain(self.columns) {
            let role: Role = role.parse()?;
            if matches!(role, Role::Model | Role::Color) && header.trim().is_empty() {
                return Err(format!("a list needs a column for the {role}"));
            } else if role == Role::Model {
                self.model_columns.push(header);
            } else if let Some(first) = headers.insert(role.to_string(), header.clone())
                && first != header
            {
                return Err(format!("the {role} is named twice, as {first:?} and as {header:?}"));
            }
        }
        Ok(Self { columns: headers.into_iter().collect(), ..self })
    }

    /// These options, and those of `fallback` where these say nothing. Both are in normal form.
    #[must_use]
    pub fn or(self, mut fallback: Self) -> Self {
        // The three ways to give costs are one option.
        if self.costs.is_some() || self.cost_table.is_some() || !self.changeovers.is_empty() {
            fallback.costs = None;
            fallback.costs_sheet = None;
            fallback.cost_table = None;
            fallback.changeovers.clear();
        }
        let list = |own: Vec<String>, other| if own.is_empty() { other } else { own };
        let columns = BTreeMap::from_iter(fallback.columns.into_iter().chain(self.columns));
        Self {
            version: Version,
            model_columns: list(self.model_columns, fallback.model_columns),
            color_column: None,
            columns: columns.into_iter().collect(),
            place_columns: list(self.place_columns, fallback.place_columns),
            sheet: self.sheet.or(fallback.sheet),
            header_row: self.header_row.or(fallback.header_row),
            headers: fallback.headers.into_iter().chain(self.headers).collect(),
            strict: self.strict || fallback.strict,
            coat: self.coat.or(fallback.coat),
            max_run: self.max_run.or(fallback.max_run),
            purge_after: self.purge_after.or(fallback.purge_after),
            purge_cost: self.purge_cost.or(fallback.purge_cost),
            two_tone: self.two_tone || fallback.two_tone,
            reorder: self.reorder || fallback.reorder,
            allow_late: self.allow_late || fallback.allow_late,
            move_cost: self.move_cost.or(fallback.move_cost),
            given_max_shift: self.given_max_shift.or(fallback.given_max_shift),
            rule: [fallback.rule, self.rule].concat(),
            previous_color: self.previous_color.or(fallback.previous_color),
            costs: self.costs.or(fallback.costs),
            costs_sheet: self.costs_sheet.or(fallback.costs_sheet),
            cost_table: self.cost_table.or(fallback.cost_table),
            changeovers: [self.changeovers, fallback.changeovers].concat(),
            default_cost: self.default_cost.or(fallback.default_cost),
            max_delay: self.max_delay.or(fallback.max_delay),
            max_advance: self.max_advance.or(fallback.max_advance),
            max_shift: None,
            lock_first: self.lock_first.or(fallback.lock_first),
            buffer: self.buffer.or(fallback.buffer),
            fill: self.fill.or(fallback.fill),
            no_trades: self.no_trades || fallback.no_trades,
            switch_money: self.switch_money.or(fallback.switch_money),
            currency: self.currency.or(fallback.currency),
            switch_solvent: self.switch_solvent.or(fallback.switch_solvent),
            switch_minutes: self.switch_minutes.or(fallback.switch_minutes),
            buffer_moves: self.buffer_moves.or(fallback.buffer_moves),
            locked_cars: [self.locked_cars, fallback.locked_cars].concat(),
        }
    }

    /// Takes out the rules that belong to one coat's booth, and leaves what holds for either coat. An
    /// option that is not listed here is a booth's, and so is applied to the coat that is solved.
    pub(crate) fn take_booth_rules(&mut self) -> Self {
        let of_either_coat = Self {
            model_columns: take(&mut self.model_columns),
            columns: take(&mut self.columns),
            place_columns: take(&mut self.place_columns),
            sheet: self.sheet.take(),
            header_row: self.header_row.take(),
            headers: take(&mut self.headers),
            strict: take(&mut self.strict),
            coat: self.coat.take(),
            previous_color: self.previous_color.take(),
            max_delay: self.max_delay.take(),
            max_advance: self.max_advance.take(),
            lock_first: self.lock_first.take(),
            locked_cars: take(&mut self.locked_cars),
            two_tone: take(&mut self.two_tone),
            reorder: take(&mut self.reorder),
            allow_late: take(&mut self.allow_late),
            move_cost: self.move_cost.take(),
            given_max_shift: self.given_max_shift.take(),
            rule: take(&mut self.rule),
            buffer: self.buffer.take(),
            fill: self.fill.take(),
            no_trades: take(&mut self.no_trades),
            buffer_moves: self.buffer_moves.take(),
            ..Self::default()
        };
        replace(self, of_either_coat)
    }

    /// How to read an order list. The options are in normal form.
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.model_columns.clone_from(&self.model_columns);
        options.place_columns.clone_from(&self.place_columns);
        options.sheet.clone_from(&self.sheet);
        options.header_row = self.header_row;
        (options.reorder, options.two_tone) = (self.reorder, self.two_tone);
        (options.buffer, options.no_trades) = (self.buffer.is_some(), self.no_trades);
        for (role, names) in &self.headers {
            if let Ok(role) = role.parse() {
                options.headers.entry(role).or_default().extend_from_slice(names);
            }
        }
        let known = |(role, header): &(String, String)| Some((role.parse().ok()?, header.clone()));
        options.columns.extend(self.columns.iter().filter_map(known));
        options
    }

    /// The coats that count, or a message that lists the known ones.
    pub(crate) fn coat(&self) -> Result<Coat, String> {
        let coats = Coat::VARIANTS.iter().copied();
        self.coat.as_deref().map_or(Ok(Coat::default()), |name| named("coat", name, coats))
    }

    /// What one switch takes, unless the options give no amount.
    pub(crate) fn switch_cost(&self) -> Result<Option<SwitchCost>, Fault> {
        SwitchCost::new(
            self.switch_money,
            self.currency.as_deref(),
            self.switch_solvent,
            self.switch_minutes,
        )
    }

    /// The default cost, and the costs of a purge and of a move.
    fn single_costs(&self) -> [Result<Option<Cost>, String>; 3] {
        [
            ("the default cost", self.default_cost),
            ("the cost of a purge", self.purge_cost),
            ("the cost of a move", self.move_cost),
        ]
        .map(|(what, value)| value.map(|value| checked_cost(what, value)).transpose())
    }

    /// `instance`, which was read from `path`, under these rules. The options are in normal form.
    pub(crate) fn apply(
        &self,
        mut instance: Instance,
        path: &Path,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Instance, FileError> {
        if *self != Self::default() {
            instance = self.set_rules(instance).map_err(|fault| fault.in_file(path))?;
        }
        let is_known = |name: &str| instance.color_named(name).is_some();
        let is_of_the_day = |own: &Changeover| is_known(&own.from) || is_known(&own.to);
        if !self.changeovers.is_empty() && !self.changeovers.iter().any(is_of_the_day) {
            notes.push(Diagnostic::warning(
                "the costs name no color of the day, so none of them holds",
            ));
        }
        if let Some(costs) = &self.costs {
            instance = apply_cost_file(&instance, costs, self.costs_sheet.as_deref(), notes)?;
        }
        if let Some(table) = &self.cost_table {
            let source = Source::Text(table.clone(), Encoding::UTF_8);
            instance = apply_cost_sheet(&instance, &source, None, notes)
                .map_err(|fault| fault.in_file(COST_TABLE.as_ref()))?;
        }
        Ok(instance)
    }

    fn set_rules(&self, instance: Instance) -> Result<Instance, Fault> {
        let Self {
            // These say how the day is read, and which coat is then derived from it.
            version: _,
            model_columns: _,
            color_column: _,
            columns: _,
            place_columns: _,
            sheet: _,
            header_row: _,
            headers: _,
            strict: _,
            coat: _,
            two_tone: _,
            reorder: _,
            // These need the sheet, so `Loaded` applies them.
            rule: _,
            buffer: _,
            fill: _,
            no_trades: _,
            // These price the result.
            switch_money: _,
            currency: _,
            switch_solvent: _,
            switch_minutes: _,
            // This names an output.
            buffer_moves: _,
            // `apply` reads these sheets next, since their errors name other files.
            costs: _,
            costs_sheet: _,
            cost_table: _,
            // The normal form has none.
            max_shift: _,
            given_max_shift: _,
            allow_late,
            purge_cost: _,
            move_cost: _,
            max_run,
            purge_after,
            ref previous_color,
            ref changeovers,
            default_cost: _,
            max_delay,
            max_advance,
            lock_first,
            ref locked_cars,
        } = *self;
        let mut builder = InstanceBuilder::from(instance.clone());
        if let Some(cars) = max_run {
            builder.set_max_run(cars)?;
        }
        if let Some(cars) = purge_after {
            builder.set_purge_after(cars)?;
        }
        if let Some(color) = previous_color {
            builder.set_previous_color(color)?;
        }
        if !changeovers.is_empty() {
            set_changeovers(&mut builder, changeovers)
                .map_err(|cause| Fault::at("costs", cause))?;
        }
        let setters = [
            InstanceBuilder::set_default_cost,
            InstanceBuilder::set_purge_cost,
            InstanceBuilder::set_move_cost,
        ];
        for (cost, set) in self.single_costs().into_iter().zip(setters) {
            if let Some(cost) = cost.map_err(Fault::new)? {
                set(&mut builder, cost);
            }
        }
        if allow_late {
            builder.allow_late();
        }
        if let Some(places) = max_delay {
            builder.set_max_delay(places);
        }
        if let Some(places) = max_advance {
            builder.set_max_advance(places);
        }
        if let Some(cars) = lock_first {
            builder.lock_first(cars)?;
        }
        for &car in locked_cars {
            let color = instance.given_colors().and_then(|given| given.get(car));
            let color = color.ok_or(InstanceError::NoSuchCar(car.saturating_add(1)))?;
            builder.lock(car, instance.color_name(*color))?;
        }
        Ok(builder.build()?)
    }
}

fn set_changeovers(builder: &mut InstanceBuilder, table: &[Changeover]) -> Result<(), String> {
    let mut costs = Vec::new();
    let mut forbidden = Vec::new();
    for Changeover { from, to, cost } in table {
        let what = format_args!("the cost from {from:?} to {to:?}");
        match *cost {
            Some(value) => costs.push((from.as_str(), to.as_str(), checked_cost(what, value)?)),
            None => forbidden.push((from.as_str(), to.as_str())),
        }
    }
    builder.set_forbidden(forbidden);
    builder.set_costs(costs).map_err(|error| error.to_string())
}

fn checked_cost(what: impl std::fmt::Display, value: f64) -> Result<Cost, String> {
    let limit = Cost::MAX_CHANGEOVER;
    Cost::new(value).ok_or_else(|| format!("{what} is {value}; it must be from 0 to {limit}"))
}
