//! A day under the options that a user chose. The commands, the server and Python all load a day here.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use paintshop_model::internal::history;
use paintshop_model::{
    Buffer, Coat, Color, Instance, InstanceBuilder, InstanceError, Plan, PlanError,
};
use user_files::internal::table::{Arrangement, Table, fold};
use user_files::internal::{Diagnostic, Fault, FileError, Level, OutputFile};

use crate::day::NEEDS_LIST;
use crate::options::RuleOptions;
use crate::parts::Parts;
use crate::plan_writer::write_content;
use crate::sheet_instance::color_named;
use crate::{Day, Mismatch, PlanFile, ReadOptions, Role, buffer, car_rules};

const BASE_RULES_NOTE: &str = "the limits on runs and the costs that the plant's rules or the day's \
    file state belong to the base coat, and do not apply to the filler";

/// A day with its options applied.
#[derive(Debug)]
pub struct Loaded {
    /// The day as it was read, without the rules that options can set.
    pub day: Day,
    /// What the solver is given: the chosen coat with its rules.
    pub instance: Instance,
    /// The coats that count.
    pub coat: Coat,
    /// Whether a sheet of costs was named. The instance cannot tell, if the day has only one color.
    pub names_costs: bool,
    /// What the user should know about how the day was read.
    pub notes: Vec<Diagnostic>,
    /// Whether a warning is an error.
    is_strict: bool,
    /// With two coats, the problem whose costs count both.
    two_coats: Option<Instance>,
    /// Two options as the user gave them, for messages.
    pub(crate) max_shift: Option<usize>,
    pub(crate) lock_first: usize,
}

impl Day {
    /// Reads a day under all that a plant file says: its columns, its rules and its `[[rule]]` tables. The
    /// [instance](Self::instance) then has those rules. It is that of the base coat, so the file may name no other.
    pub fn read_for_plant(
        path: impl AsRef<Path>,
        plant: impl AsRef<Path>,
    ) -> Result<Self, FileError> {
        let options = RuleOptions::read(plant.as_ref())?;
        if options.coat().is_ok_and(|coat| coat != Coat::Base) {
            let cause = "a program chooses the coat itself, by `Settings::coats` or `Instance::filler_problem`";
            return Err(Fault::at("coat", cause).in_file(plant.as_ref()));
        }
        let loaded = Loaded::new(path.as_ref(), None, RuleOptions::default(), options)?;
        Ok(loaded.day.with_problem(loaded.instance, loaded.notes))
    }
}

impl Loaded {
    /// Reads the day at `path`, or parses `content` under that name. The `flags` win over the `plant`
    /// file, which wins over the day's own file.
    ///
    /// A plant file serves many days, so its columns are ignored if this one is no order list.
    pub fn new(
        path: &Path,
        content: Option<Vec<u8>>,
        flags: RuleOptions,
        plant: RuleOptions,
    ) -> Result<Self, FileError> {
        let flags = flags.normalized().map_err(|cause| FileError::new(path, cause))?;
        let plant = plant.normalized().map_err(|cause| FileError::new(path, cause))?;
        let options = flags.clone().or(plant.clone()).read_options();
        let day = match content {
            Some(bytes) => {
                Day::parse_with(path, bytes, &options).map_err(|fault| fault.in_file(path))?
            }
            None => Day::read_without_rules(path, &options)?,
        };
        day.check_applies(&flags.read_options()).map_err(|fault| fault.in_file(path))?;
        Self::with_rules(day, path, flags, plant)
    }

    /// The first half of [`new`](Self::new), for the `content` of a file and the `options` of a plant file. It reads the
    /// day, and applies no rules.
    pub fn parse_day(
        path: &Path,
        content: Vec<u8>,
        options: &RuleOptions,
    ) -> Result<Day, FileError> {
        Day::parse_with(path, content, &options.read_options()).map_err(|fault| fault.in_file(path))
    }

    /// The second half. The orders in the `locked_rows` keep their places too. Rows count from 1, and are places if the
    /// day is no sheet.
    pub fn of_day(
        day: Day,
        path: &Path,
        mut options: RuleOptions,
        locked_rows: &BTreeSet<usize>,
    ) -> Result<Self, FileError> {
        let parts = Parts::new(&day, day.instance());
        let mut unknown_rows = locked_rows.clone();
        for car in
            (0..day.instance().car_count()).filter(|&car| locked_rows.contains(&parts.row(car)))
        {
            unknown_rows.remove(&parts.row(car));
            options.locked_cars.push(car);
        }
        if let Some(row) = unknown_rows.first() {
            return Err(FileError::new(
                path,
                format!("row {row} is to keep its place, but it has no car"),
            ));
        }
        Self::with_rules(day, path, RuleOptions::default(), options)
    }

    /// A day that came from no file, under these options. Its errors name no file either.
    pub fn of_instance(instance: Instance, flags: RuleOptions) -> Result<Self, String> {
        let day = Day::of_instance(instance);
        Self::with_rules(day, Path::new(""), flags.normalized()?, RuleOptions::default())
            .map_err(|error| error.cause().into())
    }

    /// Merges the three sources of options, applies them, and then derives the problem of the chosen coat.
    fn with_rules(
        mut day: Day,
        path: &Path,
        mut flags: RuleOptions,
        plant: RuleOptions,
    ) -> Result<Self, FileError> {
        let in_file = |error: InstanceError| FileError::new(path, error);
        let mut notes = day.diagnostics.clone();
        let mut instance = day.instance().clone();
        let mut rules = flags.clone().or(plant);
        let is_strict = rules.strict;
        let coat = rules.coat().map_err(|cause| FileError::new(path, cause))?;
        if let Some(typed) = &mut rules.previous_color {
            *typed = previous_color(&instance, typed, coat, &mut notes);
            if coat == Coat::Filler {
                instance = with_default_filler(instance, typed).map_err(in_file)?;
            }
        }
        rules = rules.or(day.pending_rules.clone());
        let (max_shift, lock_first) = (rules.given_max_shift, rules.lock_first.unwrap_or(0));
        match &mut day.orders {
            None if rules.reorder || rules.two_tone || !rules.rule.is_empty() => {
                return Err(FileError::new(path, NEEDS_LIST));
            }
            Some(sheet) if !rules.rule.is_empty() => {
                (instance, day.rule_words) =
                    car_rules::apply(&rules.rule, instance, (sheet, path), &mut notes)?;
            }
            _ => {}
        }
        if rules.purge_cost.is_some() && rules.purge_after.is_none() {
            notes.push(
                Diagnostic::warning("a purge has a cost, but none is ever due")
                    .with_hint("--purge-after says when"),
            );
        }

        let buffer = buffer::of_options(&rules);
        if coat == Coat::Filler {
            // Files state the rules of the base coat's booth. Only the flags that come with this
            // solve can be meant for the filler's booth.
            let filler_rules = flags.take_booth_rules();
            if rules.take_booth_rules() != filler_rules {
                notes.push(Diagnostic::note(BASE_RULES_NOTE));
            }
            let base = rules.apply(instance, path, &mut notes)?;
            instance = base.filler_problem().map_err(in_file)?;
            rules = filler_rules;
        }
        let instance = rules.apply(instance, path, &mut notes)?;
        let instance = buffer
            .and_then(|buffer| buffer::apply(buffer, instance, &day, &mut notes))
            .map_err(|fault| fault.in_file(path))?;
        for (car, what) in history(&instance) {
            let place = day.place_name(car);
            let mut note = Diagnostic::note(format!(
                "{what}, first in {place}; that is history, and the rest is planned"
            ));
            note.place.row = day.orders.as_ref().map(|sheet| sheet.places[car].row + 1);
            notes.push(note);
        }
        let has_two_coats = matches!(coat, Coat::Sequential | Coat::Both);
        let two_coats =
            has_two_coats.then(|| instance.both_coats_problem()).transpose().map_err(in_file)?;
        let switch_cost = rules.switch_cost().map_err(|fault| fault.in_file(path))?;
        day.switch_cost = switch_cost.map(|cost| cost.on_day(&instance, has_two_coats));
        let names_costs = rules.costs.is_some() || rules.cost_table.is_some();
        let loaded = Self {
            day,
            instance,
            coat,
            names_costs,
            notes,
            is_strict,
            two_coats,
            max_shift,
            lock_first,
        };
        loaded.check_strict(&loaded.notes).map_err(|fault| fault.in_file(path))?;
        Ok(loaded)
    }

    /// Under `--strict`, fails with each of the warnings among `notes`.
    fn check_strict(&self, notes: &[Diagnostic]) -> Result<(), Fault> {
        let warnings = notes.iter().filter(|note| self.is_strict && note.level == Level::Warning);
        let errors = warnings.map(|warning| Fault { level: Level::Error, ..warning.clone() });
        Fault::fail_on_any(errors).map_err(|first| Fault {
            cause: format!("in a strict run, this warning is an error: {}", first.cause),
            ..first
        })
    }

    /// The files that a command on the day at `path` reads, and so may not write. `plant` has the path of
    /// the plant file, and its options.
    pub fn inputs(
        path: &Path,
        flags: &RuleOptions,
        plant: (Option<&Path>, &RuleOptions),
    ) -> Vec<PathBuf> {
        let others = [flags.costs.as_deref(), plant.0, plant.1.costs.as_deref()];
        Day::protected_files(path)
            .into_iter()
            .chain(others.into_iter().flatten().map(PathBuf::from))
            .collect()
    }

    /// How the day was read. Its plan is read in the same way.
    pub fn read_options(&self) -> &ReadOptions {
        &self.day.options
    }

    /// Why a file is no plan, with the day's own name for the place that is concerned.
    pub fn explain(&self, mismatch: &Mismatch) -> String {
        match (mismatch, &self.day.orders) {
            (
                Mismatch::Model { position, .. }
                | Mismatch::LockedOrder { position }
                | Mismatch::Plan(
                    PlanError::CarRule { position, .. }
                    | PlanError::Forbidden { position, .. }
                    | PlanError::LongRun { first: position, .. },
                ),
                Some(orders),
            ) => {
                format!("{mismatch} (in the day, {})", orders.place_name(position - 1))
            }
            _ => mismatch.to_string(),
        }
    }

    /// [`instance`](Self::instance) with other lanes, which are run as the day's own buffer is.
    pub fn with_lanes(&self, lanes: &Buffer) -> Result<Instance, Fault> {
        let (own, sheet) = self
            .instance
            .buffer()
            .zip(self.day.orders.as_ref())
            .ok_or_else(|| Fault::new("it has no buffer"))?;
        let mut buffer =
            if own.allows_trades() { lanes.clone() } else { lanes.clone().without_trades() };
        // In a single lane the fill changes nothing, so it need not fit.
        if let Some(bodies) = own.fill().filter(|_| lanes.lanes().len() > 1) {
            buffer = buffer.with_fill(bodies).map_err(Fault::new)?;
        }
        buffer::with_buffer(self.instance.clone(), buffer, sheet)
    }

    /// The problem that plans, costs and bounds belong to.
    pub fn problem(&self) -> &Instance {
        self.two_coats.as_ref().unwrap_or(&self.instance)
    }

    /// Whether the switches of both coats count.
    pub fn has_two_coats(&self) -> bool {
        self.two_coats.is_some()
    }

    /// What a message calls the order that stands at a car.
    pub fn order_name(&self, car: usize) -> String {
        self.day.order_name(car)
    }

    /// What a message calls the place of a car.
    pub fn place_name(&self, car: usize) -> String {
        self.day.place_name(car)
    }

    /// The extension for the plan's file that preserves most of the day's file, whose extension is `own`.
    pub fn plan_extension<'a>(&self, own: &'a str) -> &'a str {
        let is_workbook =
            self.day.orders.as_ref().is_some_and(|orders| orders.table.sheet.is_some());
        match (is_workbook, own) {
            (true, "xlsm") | (false, "tsv" | "txt") => own,
            (true, _) => "xlsx",
            (false, _) => "csv",
        }
    }

    /// The content of the plan's file, and notes for the user on how it was written.
    pub fn plan_file(
        &self,
        plan: &Plan,
        extension: &str,
    ) -> Result<(Vec<u8>, Vec<Diagnostic>), Fault> {
        let (bytes, notes) = self.day.plan_file(self.problem(), plan, extension)?;
        self.check_strict(&notes).map(|()| (bytes, notes))
    }

    /// The content of the file that [`Day::write_buffer_moves`] writes.
    pub fn buffer_moves(&self, plan: &Plan) -> Result<Vec<u8>, Fault> {
        self.day.buffer_moves(self.problem(), plan)
    }

    /// The plan that a JSON result holds, checked as one to start a solve from. The error says why it is none.
    pub fn start_from_result(&self, json: &str) -> Result<Plan, String> {
        let file = PlanFile::of_result(json).map_err(|fault| fault.cause)?;
        file.check(&self.day, &self.instance).map_err(|mismatch| self.explain(&mismatch))
    }

    /// Writes the plan's file, and returns notes for the user on how it was written.
    pub fn write_plan(&self, plan: &Plan, file: &OutputFile) -> Result<Vec<Diagnostic>, FileError> {
        write_content(file, |extension| self.plan_file(plan, extension))
    }

    /// How many models there are, if their lines and days are not told apart. None if the list names none.
    pub fn model_count(&self) -> Option<usize> {
        let has_models =
            self.day.orders.as_ref().is_none_or(|sheet| !sheet.columns.model.is_empty());
        has_models.then_some(self.day.model_count)
    }

    /// The name of each line, if the day is an order list.
    pub fn line_names(&self) -> &[String] {
        self.day.orders.as_ref().map_or(&[], |orders| &orders.lines)
    }

    /// About how many bytes of users' text a result has: the color and the order number of every car.
    pub fn result_text_bytes(&self) -> usize {
        let problem = self.problem();
        let of_quota =
            |&(color, cars): &(Color, u32)| problem.color_name(color).len() * cars as usize;
        let of_numbers = self.day.orders.as_ref().and_then(|sheet| {
            let column = sheet.columns.of(Role::Order)?;
            Some(sheet.places.iter().map(|place| sheet.table.cell(place.row, column).len()).sum())
        });
        problem.quotas().iter().map(of_quota).sum::<usize>() + of_numbers.unwrap_or(0)
    }

    /// How many production days the list covers.
    pub fn day_count(&self) -> usize {
        self.day.orders.as_ref().map_or(1, |orders| orders.days.len())
    }

    /// The table of orders, the names of its columns, and how the plan rearranges it.
    pub fn arranged(&self, plan: &Plan) -> (Table, Vec<String>, Arrangement) {
        let (orders, sources) = self.day.sheet_and_sources(self.problem(), plan);
        (orders.table.clone(), orders.header.names.clone(), orders.arrangement(&sources))
    }
}

/// The day's own spelling of the previous color that a user `typed`. For the filler coat the user may
/// name a filler, which then stands for any color that is painted on it.
fn previous_color(day: &Instance, typed: &str, coat: Coat, notes: &mut Vec<Diagnostic>) -> String {
    let is_on_typed = |&color: &Color| {
        coat == Coat::Filler && day.filler(color).is_some_and(|filler| fold(filler) == fold(typed))
    };
    let color = day.colors().find(is_on_typed).or_else(|| color_named(day, typed));
    if color.is_none() {
        let cause = format!("no car of the day has the previous color {typed:?}");
        notes.push(Diagnostic::warning(cause));
    }
    if day.lines().len() > 1 {
        let cause = "the previous color is taken to be in the nozzle of every line";
        notes.push(Diagnostic::note(cause));
    }
    color.map_or(typed.trim(), |color| day.color_name(color)).into()
}

/// Makes `color` its own filler, unless the day names one for it.
fn with_default_filler(day: Instance, color: &str) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::from(day);
    match builder.set_filler(color, color) {
        Ok(()) | Err(InstanceError::TwoFillers { .. }) => builder.build(),
        Err(error) => Err(error),
    }
}
