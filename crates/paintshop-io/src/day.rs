//! A day as read from a file of any format.

use std::path::Path;

use csv::StringRecord;
use paintshop_model::{Instance, Plan};

use crate::error::Fault;
use crate::orders::{self, Orders};
use crate::table::{Dialect, Table};
use crate::text::{self, Encoding};
use crate::{FileError, InstanceFormat, OutputFile, document, input, word};

/// An instance, with the layout of the file that it came from.
#[derive(Clone, Debug)]
pub struct Day {
    instance: Instance,
    pub(crate) orders: Option<Orders>,
    notes: Vec<String>,
    /// Whether the file was named `.tsv`, so that a plan named `.csv` asks for another separator.
    is_tsv: bool,
}

impl Day {
    /// The extensions that [`write_plan`](Self::write_plan) takes.
    pub const PLAN_EXTENSIONS: &[&str] = &["csv", "tsv", "txt"];

    /// Reads a file, or standard input if the path is `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Self::parse(path, input::read(path).map_err(|fault| fault.in_file(path))?)
    }

    /// Reads the content of a file. The name's extension picks the format; without a known one,
    /// the content does.
    pub fn parse(name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self, FileError> {
        let name = name.as_ref();
        let decoded = text::decode(&bytes);
        drop(bytes);
        let day = decoded
            .and_then(|(text, encoding)| Self::from_text(&input::extension(name), &text, encoding));
        day.map_err(|fault| fault.in_file(name))
    }

    pub(crate) fn from_text(
        extension: &str,
        text: &str,
        encoding: Encoding,
    ) -> Result<Self, Fault> {
        let note = |name| format!("the text is not Unicode, and is read as {name}");
        let mut notes: Vec<String> = encoding.guessed().map(note).into_iter().collect();
        let (instance, orders) = match Kind::of(extension, text) {
            Kind::Instance(format) => (document::parse_instance(text, format)?, None),
            Kind::Yaml => (document::parse_dwave(text)?, None),
            kind => {
                let dialects = Dialect::candidates(text, encoding);
                let heads: Vec<_> = dialects.iter().map(|dialect| dialect.head(text)).collect();
                match dialects
                    .iter()
                    .zip(&heads)
                    .find_map(|(dialect, head)| Some((dialect, orders::find_header(head)?)))
                {
                    Some((dialect, header)) => {
                        let (instance, orders) =
                            Orders::read(dialect.read(text)?, &header, &mut notes)?;
                        (instance, Some(orders))
                    }
                    None if kind == Kind::Table => return Err(orders::missing_header(&heads)),
                    None => (word::parse(text)?, None),
                }
            }
        };
        Ok(Self { instance, orders, notes, is_tsv: extension == "tsv" })
    }

    /// The problem to solve.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What the user should know about how the file was read, such as names that were merged.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Writes `plan` as an order list. If the day came from one, it is that list in its own layout
    /// and encoding, with orders of the same model having traded places.
    ///
    /// `instance` is the problem that the plan solves: this day's, or its filler problem.
    pub fn write_plan(
        &self,
        instance: &Instance,
        plan: &Plan,
        file: &OutputFile,
    ) -> Result<(), FileError> {
        let reordered = self.orders.as_ref().and_then(|orders| orders.reordered(instance, plan));
        let mut table = reordered.unwrap_or_else(|| new_list(instance, plan));
        match (file.extension().as_str(), table.dialect.separator) {
            ("tsv", _) => table.dialect.separator = b'\t',
            ("csv", b'\t') if self.is_tsv => table.dialect.separator = b',',
            _ => {}
        }
        file.write(|out| out.write_all(&table.to_delimited()))
    }
}

fn new_list(instance: &Instance, plan: &Plan) -> Table {
    let cars = instance.sequence().iter().zip(plan.colors()).zip(1usize..).map(
        |((&model, &color), position)| {
            StringRecord::from(vec![
                &position.to_string(),
                instance.model_name(model),
                instance.color_name(color),
            ])
        },
    );
    let header = StringRecord::from(vec!["position", "model", "color"]);
    Table { rows: std::iter::once(header).chain(cars).collect(), dialect: Dialect::PLAIN }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Instance(InstanceFormat),
    Yaml,
    Table,
    TableOrWord,
}

impl Kind {
    pub(crate) fn of(extension: &str, text: &str) -> Self {
        let has_key = |mark: char| {
            let mut keys = text.lines().filter_map(|line| line.strip_prefix("sequence"));
            keys.any(|rest| rest.trim_start().starts_with(mark))
        };
        match extension {
            "json" => Self::Instance(InstanceFormat::Json),
            "toml" => Self::Instance(InstanceFormat::Toml),
            "yml" | "yaml" => Self::Yaml,
            "csv" | "tsv" => Self::Table,
            _ if text.trim_start().starts_with('{') => Self::Instance(InstanceFormat::Json),
            _ if has_key('=') => Self::Instance(InstanceFormat::Toml),
            _ if has_key(':') => Self::Yaml,
            _ if text.contains([',', ';']) => Self::Table,
            _ => Self::TableOrWord,
        }
    }
}
