//! Finds the header row and the columns in it, and reads the cells below it with errors that name them.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::number::grouped_number;
use super::rows::{Row, Table, Value, address};
use super::spelling::{clean, fold};
use crate::diagnostic::Fault;
use crate::error::excerpt;

/// A message names a row by one of its cells. These columns only give its place, so they are used last.
const PLACE_KEYS: [&str; 3] = ["position", "date", "seqrank"];

/// What Excel shows where a formula failed, in the languages that it comes in. LibreOffice also
/// shows `Err:` and a number.
const FAILED_FORMULAS: &str = "#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #CALC! #FIELD! \
    #BLOCKED! #CONNECT! #BUSY! #UNKNOWN! #GETTING_DATA #ERROR! #NV #WERT! #BEZUG! #ZAHL! #ÜBERLAUF! \
    #KALK! #VALEUR! #NOM? #NOMBRE! #NUL! #PROPAGATION! #EPARS! #N/D #¡VALOR! #¡REF! #¿NOMBRE? #¡DIV/0! \
    #¡NUM! #¡NULO! #¡DESBORDAMIENTO! #VALORE! #RIF! #NOME? #NULLO! #ESPANSIONE! #VALOR! #NÚM! #NULO! \
    #DESPEJAR! #NENÍ_K_DISPOZICI #HODNOTA! #ODKAZ! #NÁZEV? #DĚLENÍ_NULOU! #ČÍSLO! #N/D! #ARG! #ADR! \
    #NAZWA? #DZIEL/0! #LICZBA! #ZERO!";

/// Whether a text is an error value, or the `####` of a column that was too narrow for its number.
fn is_failed_formula(text: &str) -> bool {
    text.starts_with('#') && FAILED_FORMULAS.split(' ').any(|failed| failed == text)
        || text.len() > 3 && text.bytes().all(|byte| byte == b'#')
        || text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok())
}

/// A row of column names.
#[derive(Clone, Debug)]
pub struct Header {
    /// Its place in the table, from 0.
    pub row: usize,
    /// Each column's name as written.
    pub names: Vec<String>,
    /// Each column's name without case, spaces or punctuation between words.
    pub keys: Vec<String>,
    /// In a header over two rows, each column with the key of each of its two cells.
    aliases: Vec<(usize, String)>,
    /// The columns whose cells name a row in a message. If there are none, any cell does.
    pub label_columns: Vec<usize>,
}

fn key(name: &str) -> String {
    fold(name).replace([' ', '_', '-', '"', '#', ':'], "")
}

impl Header {
    /// A row, with its place in the table, taken as a header.
    pub fn of(cells: &Row, row: usize) -> Self {
        let names = cells.cells.iter().map(|cell| clean(cell).into_owned()).collect();
        Self {
            row,
            names,
            keys: cells.cells.iter().map(key).collect(),
            aliases: Vec::new(),
            label_columns: Vec::new(),
        }
    }

    /// A header over the two rows that end with `row`. Its columns have these `names`, and are also found by
    /// either of their cells.
    pub fn of_two_rows(names: Vec<String>, rows: [&Row; 2], row: usize) -> Self {
        let aliases =
            rows.iter().flat_map(|row| row.filled_cells().map(|(at, text)| (at, key(&text))));
        Self {
            row,
            keys: names.iter().map(|name| key(name)).collect(),
            names,
            aliases: aliases.collect(),
            label_columns: Vec::new(),
        }
    }

    /// Its first row, which is [`row`](Self::row) unless it has two.
    pub fn first_row(&self) -> usize {
        self.row - usize::from(!self.aliases.is_empty())
    }

    /// Each row, taken as a header.
    pub fn all(rows: &[Row]) -> impl Iterator<Item = Self> {
        rows.iter().enumerate().map(|(index, row)| Self::of(row, index))
    }

    /// The columns that have a name.
    pub fn named_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&column| !self.names[column].is_empty())
    }

    /// A column's name in quotes, for a message.
    pub fn quoted(&self, column: usize) -> String {
        format!("{:?}", excerpt(&self.names[column]))
    }

    /// The columns with one of these names, from the left.
    pub fn with_names(&self, names: &[&str]) -> Vec<usize> {
        let keys: Vec<String> = names.iter().copied().map(key).collect();
        self.named_columns().filter(|&column| keys.contains(&self.keys[column])).collect()
    }

    /// The columns [with these names](Self::with_names), or else those that have one in either row.
    pub fn matching(&self, names: &[&str]) -> Vec<usize> {
        let mut columns = self.with_names(names);
        if columns.is_empty() && !self.aliases.is_empty() {
            let keys: Vec<String> = names.iter().copied().map(key).collect();
            let aliases = self.aliases.iter().filter(|(_, key)| keys.contains(key));
            columns.extend(BTreeSet::from_iter(aliases.map(|&(column, _)| column)));
        }
        columns
    }

    /// Whether a column has one of these names.
    pub fn has(&self, names: &[&str]) -> bool {
        !self.matching(names).is_empty()
    }

    /// The column with one of these names; an error if there are two.
    pub fn optional(&self, names: &[&str]) -> Result<Option<usize>, Fault> {
        match self.matching(names)[..] {
            [first, second, ..] => Err(self.ambiguous(first, second, names[0])),
            ref others => Ok(others.first().copied()),
        }
    }

    /// The fault of two columns that both claim to be `what`.
    pub fn ambiguous(&self, first: usize, second: usize, what: &str) -> Fault {
        let [a, b] = [first, second].map(|at| format!("{} ({})", at + 1, self.quoted(at)));
        let cause = format_args!("columns {a} and {b} could both be the {what}; rename one");
        Fault::in_row(self.row, cause)
    }

    /// The fault of a header that has no column of this name. It lists those that there are.
    pub fn lacks(&self, name: &str) -> Fault {
        const MAX_LISTED: usize = 30;
        let found = self.named_columns().take(MAX_LISTED).map(|column| self.quoted(column));
        let found = Vec::from_iter(found).join(", ");
        Fault::in_row(self.row, format!("there is no column {name:?}; the columns are {found}"))
    }

    /// The fault of a table that has nothing but its header.
    pub fn no_rows(&self) -> Fault {
        Fault::in_row(self.row, "there are no rows below the header")
    }

    /// The one column with one of these names.
    pub fn required(&self, names: &[&str]) -> Result<usize, Fault> {
        let missing = || Fault::in_row(self.row, format_args!("there is no column {:?}", names[0]));
        self.optional(names)?.ok_or_else(missing)
    }

    /// Fails if a row of delimited text has more cells than the header, which means that its cells have
    /// shifted. In a workbook they cannot, so cells past the header are columns without a name.
    pub fn check_width(&self, table: &Table, row: usize) -> Result<(), Fault> {
        let mut further = table.rows[row].cells.iter().skip(self.names.len());
        if table.sheet.is_none() && further.any(|cell| !clean(cell).is_empty()) {
            let cause = "it has more cells than the header; put quotes around a cell that holds the separator";
            return Err(Fault::in_row(row, cause));
        }
        Ok(())
    }

    /// The rows below the header that are not empty. A row that has the header's own text in
    /// `column` is an error.
    pub fn body(&self, table: &Table, column: usize) -> Result<Vec<usize>, Fault> {
        let mut body = Vec::new();
        for row in self.row + 1..table.rows.len() {
            self.check_width(table, row)?;
            let cell = clean(table.cell(row, column));
            if !cell.is_empty() && cell.eq_ignore_ascii_case(&self.names[column]) {
                let cause = "it repeats the header; delete it, or give each list its own file";
                return Err(Fault::in_row(row, cause));
            }
            if !table.rows[row].is_blank() {
                body.push(row);
            }
        }
        if body.is_empty() { Err(self.no_rows()) } else { Ok(body) }
    }

    /// A cell without the spaces around it; an error that names the order if it is empty.
    pub fn filled<'t>(
        &self,
        table: &'t Table,
        row: usize,
        column: usize,
    ) -> Result<Cow<'t, str>, Fault> {
        let text = self.value(table, row, column)?;
        if text.is_empty() { Err(self.fault(table, row, column, "is empty")) } else { Ok(text) }
    }

    /// A cell without the spaces around it; an error if it holds a formula without a real result.
    pub fn value<'t>(
        &self,
        table: &'t Table,
        row: usize,
        column: usize,
    ) -> Result<Cow<'t, str>, Fault> {
        let text = clean(table.cell(row, column));
        let is_failed =
            matches!(table.value(row, column), Value::Failed) || is_failed_formula(&text);
        let state = if table.is_uncomputed(row, column) {
            let advice = "open the file in a spreadsheet, recalculate and save it";
            format!("is a formula without a saved result; {advice}")
        } else if is_failed {
            format!("is the failed formula {text}")
        } else {
            return Ok(text);
        };
        let in_cell = table.sheet.as_ref().map(|_| format!("in cell {} ", address(row, column)));
        Err(self.fault(table, row, column, &(in_cell.unwrap_or_default() + &state)))
    }

    /// The number in a cell.
    pub fn number(&self, table: &Table, row: usize, column: usize) -> Result<f64, Fault> {
        let text = self.filled(table, row, column)?;
        table.value(row, column).number().or_else(|| grouped_number(&text)).ok_or_else(|| {
            let name = self.names[column].to_lowercase();
            Fault::in_row(row, format_args!("the {name} {:?} is not a number", excerpt(&text)))
        })
    }

    /// Sorts `rows` by the number in `column`; a number that occurs twice is an error.
    pub fn sort_by_number(
        &self,
        table: &Table,
        column: usize,
        rows: Vec<usize>,
    ) -> Result<Vec<usize>, Fault> {
        let numbered = rows.into_iter().map(|row| Ok((self.number(table, row, column)?, row)));
        let mut numbered = numbered.collect::<Result<Vec<_>, Fault>>()?;
        numbered.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        match numbered.array_windows().find(|[a, b]| a.0 == b.0) {
            Some(&[(at, first), (_, second)]) => Err(self.repeated(column, at, first, second)),
            None => Ok(numbered.into_iter().map(|(_, row)| row).collect()),
        }
    }

    /// The fault of a `number` that stands in the rows `first` and `second` of a column.
    pub fn repeated(&self, column: usize, number: f64, first: usize, second: usize) -> Fault {
        let name = self.names[column].to_lowercase();
        Fault::in_row(second, format_args!("{name} {number} is already in row {}", first + 1))
    }

    /// The fault of a cell in some `state`, such as "the color is empty (order 731)".
    pub fn fault(&self, table: &Table, row: usize, column: usize, state: &str) -> Fault {
        let name = |column: usize| self.names[column].to_lowercase();
        // Other cells of the row help the user to find it.
        let others = || {
            table.rows[row].filled_cells().filter(|&(at, _)| at != column && at < self.names.len())
        };
        let mut labels = Vec::from_iter(others().filter(|(at, _)| self.label_columns.contains(at)));
        if labels.is_empty() {
            labels.extend(others().min_by_key(|&(at, _)| PLACE_KEYS.contains(&&*self.keys[at])));
        }
        let labels = labels
            .iter()
            .map(|(at, text)| format!("{} {}", name(*at), excerpt(text).escape_debug()));
        let label = labels.reduce(|a, b| format!("{a}, {b}")).map(|label| format!(" ({label})"));
        Fault::in_row(
            row,
            format_args!("the {} {state}{}", name(column), label.unwrap_or_default()),
        )
    }
}
