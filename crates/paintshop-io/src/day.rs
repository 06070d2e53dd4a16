//! A day as read from a file of any format.

use std::path::{Path, PathBuf};

use order_sheet::internal::{FILES, OrderSheet, Request, batch_limit};
use paintshop_model::Instance;
use user_files::internal::table::{Search, Source};
use user_files::internal::{Diagnostic, Fault, FileError, decode, read_and};

use crate::options::RuleOptions;
use crate::savings::SwitchCost;
use crate::sheet_instance::{color_named, instance_of};
use crate::{InstanceFormat, ReadOptions, binary_word, document};

pub(crate) const NEEDS_LIST: &str =
    "it is not an order list, which reordering, a buffer, two-tone cars and rules on columns need";

/// An instance, with the layout of the file that it came from.
#[derive(Clone, Debug)]
pub struct Day {
    instance: Instance,
    /// The rules that the file states and `instance` does not have yet, since a user may replace them.
    pub(crate) pending_rules: RuleOptions,
    pub(crate) orders: Option<OrderSheet>,
    /// How many models there are, if their lines and days are not told apart.
    pub(crate) model_count: usize,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The diagnostics as text, once the file's own rules are applied.
    notes: Vec<String>,
    /// Whether the file was named `.tsv`, so that a plan named `.csv` asks for another separator.
    pub(crate) is_tsv: bool,
    /// How the file was read. A plan that is written for it is read back in the same way.
    pub(crate) options: ReadOptions,
    /// What each of the plant's own rules asks.
    pub(crate) rule_words: Vec<String>,
    /// What one switch takes, if the plant says so.
    pub(crate) switch_cost: Option<SwitchCost>,
}

impl Day {
    /// Reads a file, a Renault folder, or standard input if the path is `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// Like [`read`](Self::read), for an order list with other columns or several sheets.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, FileError> {
        let path = path.as_ref();
        let day = Self::read_without_rules(path, options)?;
        day.check_applies(options).map_err(|fault| fault.in_file(&Self::files(path)[0]))?;
        day.with_own_rules(path)
    }

    /// Ignores the options that the file's format has no use for, and leaves the file's rules pending.
    pub(crate) fn read_without_rules(
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Self, FileError> {
        let files = Self::files(path);
        let mut day = read_and(&files[0], |bytes| Self::parse_with(&files[0], bytes, options))?;
        if let Some(limit_file) = files.get(1) {
            // Renault's rules are its batch limit, and the last color of the day before.
            let limit = read_and(limit_file, |bytes| batch_limit(&decode(&bytes)?.0))?;
            day.pending_rules.max_run = Some(limit);
            if let Some(OrderSheet { previous_color: Some(color), .. }) = &day.orders {
                let own = color_named(&day.instance, color).map(|own| day.instance.color_name(own));
                day.pending_rules.previous_color = Some(own.unwrap_or(color).into());
            }
        }
        Ok(day)
    }

    /// The files that reading `path` opens.
    pub fn files(path: &Path) -> Vec<PathBuf> {
        if path.is_dir() {
            vec![path.join("vehicles.txt"), path.join("paint_batch_limit.txt")]
        } else {
            vec![path.into()]
        }
    }

    /// The files that belong to the day at `path`, and so may not be written: those that are read, and
    /// the others of a Renault folder.
    pub(crate) fn protected_files(path: &Path) -> Vec<PathBuf> {
        if path.is_dir() {
            FILES.map(|name| path.join(name)).into()
        } else if path.ends_with(FILES[0]) {
            FILES.map(|name| path.with_file_name(name)).into()
        } else {
            vec![path.into()]
        }
    }

    /// Reads the content of a file. The name's extension picks the format; without a known one,
    /// the content does.
    pub fn parse(name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self, FileError> {
        let name = name.as_ref();
        let day = Self::parse_with(name, bytes, &ReadOptions::default());
        day.map_err(|fault| fault.in_file(name))?.with_own_rules(name)
    }

    fn with_own_rules(mut self, path: &Path) -> Result<Self, FileError> {
        let rules = std::mem::take(&mut self.pending_rules);
        self.instance = rules.apply(self.instance, path, &mut self.diagnostics)?;
        self.notes = self.diagnostics.iter().map(ToString::to_string).collect();
        Ok(self)
    }

    /// The same day with another problem, and with these notes.
    pub(crate) fn with_problem(self, instance: Instance, diagnostics: Vec<Diagnostic>) -> Self {
        let notes = diagnostics.iter().map(ToString::to_string).collect();
        Self { instance, diagnostics, notes, pending_rules: RuleOptions::default(), ..self }
    }

    /// What a message calls the order that stands at a car.
    pub(crate) fn order_name(&self, car: usize) -> String {
        let by_position = || format!("the order at position {}", car + 1);
        self.orders.as_ref().map_or_else(by_position, |orders| orders.name(car))
    }

    /// What a message calls the place of a car: "row 11, Seq 2050", or "position 10" if the day is no list.
    pub(crate) fn place_name(&self, car: usize) -> String {
        let by_position = || format!("position {}", car + 1);
        self.orders.as_ref().map_or_else(by_position, |orders| orders.place_name(car))
    }

    /// A day that came from no file.
    pub(crate) fn of_instance(instance: Instance) -> Self {
        Self {
            model_count: instance.model_count(),
            instance,
            pending_rules: RuleOptions::default(),
            orders: None,
            diagnostics: Vec::new(),
            notes: Vec::new(),
            is_tsv: false,
            options: ReadOptions::default(),
            rule_words: Vec::new(),
            switch_cost: None,
        }
    }

    /// Like [`parse`](Self::parse), but leaves the file's rules pending.
    pub(crate) fn parse_with(
        name: &Path,
        bytes: Vec<u8>,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let extension = user_files::internal::extension(name);
        let request = Request::day(options);
        let mut notes = Vec::new();
        let source = Source::new(bytes, &mut notes)?;
        notes.extend(source.note_wrong_extension(&extension));
        let day = match FileKind::of(&extension, &source) {
            FileKind::Instance(text, format) => {
                let (instance, pending_rules) = document::parse_instance(text, format)?;
                Self { pending_rules, ..Self::of_instance(instance) }
            }
            FileKind::Yaml(text) => Self::of_instance(document::parse_dwave(text)?),
            kind => match (request.search(&source, &mut notes)?, kind) {
                (Search::Found(table, header), _) => {
                    let orders = order_sheet::internal::read(table, header, &request, &mut notes)?;
                    let built = instance_of(&orders, options, &mut notes);
                    let (instance, model_count) =
                        built.map_err(|fault| orders.table.locate(fault))?;
                    Self { orders: Some(orders), model_count, ..Self::of_instance(instance) }
                }
                (Search::Missing(_), FileKind::TableOrBinaryWord(text)) => {
                    Self::of_instance(binary_word::parse(text)?)
                }
                (Search::Missing(heads), _) => return Err(request.not_found(&heads)),
            },
        };
        Ok(Self { diagnostics: notes, is_tsv: extension == "tsv", options: options.clone(), ..day })
    }

    /// Fails if the options choose columns or a sheet in a file that has none.
    pub(crate) fn check_applies(&self, options: &ReadOptions) -> Result<(), Fault> {
        match &self.orders {
            None if options.reorder || options.two_tone || options.buffer || options.no_trades => {
                Err(Fault::new(NEEDS_LIST))
            }
            None if *options != ReadOptions::default() => {
                Err(Fault::new("it is not an order list, so it has no columns or sheets to choose"))
            }
            Some(orders) if options.sheet.is_some() && orders.table.sheet.is_none() => {
                Err(Fault::new("it is not a workbook, so it has no sheets"))
            }
            _ => Ok(()),
        }
    }

    /// For an order list, one line that says what each column was taken for.
    pub fn columns(&self) -> Option<String> {
        self.orders.as_ref().map(|orders| orders.columns.describe(&orders.header))
    }

    /// The problem to solve. If a list has several lines or days, each has its own models, with names
    /// such as `van (L1, 2027-03-16)`.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What the user should know about how the file was read, such as names that were merged.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// A file's format. Each but `Table` comes with the file's text.
#[derive(Clone, Copy)]
pub(crate) enum FileKind<'a> {
    Instance(&'a str, InstanceFormat),
    Yaml(&'a str),
    Table,
    TableOrBinaryWord(&'a str),
}

impl<'a> FileKind<'a> {
    pub(crate) fn of(extension: &str, source: &'a Source) -> Self {
        let Source::Text(text, _) = source else { return Self::Table };
        let has_key = |mark: char| {
            let mut keys = text.lines().filter_map(|line| line.strip_prefix("sequence"));
            keys.any(|rest| rest.trim_start().starts_with(mark))
        };
        match extension {
            "json" => Self::Instance(text, InstanceFormat::Json),
            "toml" => Self::Instance(text, InstanceFormat::Toml),
            "yml" | "yaml" => Self::Yaml(text),
            "csv" | "tsv" | "xlsx" | "xls" | "ods" => Self::Table,
            _ if text.trim_start().starts_with('{') => Self::Instance(text, InstanceFormat::Json),
            _ if has_key('=') => Self::Instance(text, InstanceFormat::Toml),
            _ if has_key(':') => Self::Yaml(text),
            _ if text.contains([',', ';']) => Self::Table,
            _ => Self::TableOrBinaryWord(text),
        }
    }
}
