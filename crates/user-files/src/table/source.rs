//! Finds the table in a file, by trying each separator of a text or each sheet of a workbook.

use std::sync::Arc;

use super::rows::{Dialect, HEAD_ROWS, MAX_ROWS, Row, Table};
use super::spelling::fold;
use super::workbook::{self, COMPOUND_FILE, Tab};
use crate::diagnostic::{Diagnostic, Fault};
use crate::text::Encoding;

/// How some files that are no tables begin.
const OTHER_FILES: [(&[u8], &str); 5] = [
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich text document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
];

/// A file's content.
pub enum Source {
    /// Text, and the encoding that it was stored in.
    Text(String, Encoding),
    /// The bytes of a workbook of any kind.
    Workbook(Arc<Vec<u8>>),
}

/// The result of looking for a table.
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Search<H> {
    /// The table, and its header.
    Found(Table, H),
    /// No header was found. These are the first rows under each separator, or of each sheet.
    Missing(Vec<Vec<Row>>),
}

/// Where to look for a table.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    /// The sheet that the user chose, by name or by number from 1.
    pub sheet: Option<&'a str>,
    /// The option that chooses a sheet, if there is one.
    pub sheet_flag: Option<&'a str>,
    /// The search for the header reaches at least this far, and then as far as usual.
    pub header_row: usize,
}

impl Source {
    /// Tells a workbook from text, and decodes the text. A guessed encoding is reported in `notes`.
    pub fn new(bytes: Vec<u8>, notes: &mut Vec<Diagnostic>) -> Result<Self, Fault> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(COMPOUND_FILE) {
            return Ok(Self::Workbook(Arc::new(workbook::checked(bytes)?)));
        }
        let refusal =
            |kind| Fault::new(format_args!("it is {kind}; save the list as .xlsx or .csv"));
        if let Some((_, kind)) = OTHER_FILES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(refusal(*kind));
        }
        let (text, encoding) = crate::text::decode(&bytes)?;
        if let Some(kind) = markup(&text) {
            return Err(refusal(kind));
        }
        if let Some(name) = encoding.guessed() {
            notes.push(Diagnostic::note(format!("the text is not Unicode, and is read as {name}")));
        }
        Ok(Self::Text(text.into_owned(), encoding))
    }

    /// The names of a workbook's visible sheets.
    pub fn sheets(&self) -> Result<Vec<String>, Fault> {
        match self {
            Self::Text(..) => Ok(Vec::new()),
            Self::Workbook(bytes) => candidates(&workbook::open(bytes)?.sheets(), None),
        }
    }

    /// A note if the file is not what its extension says.
    pub fn note_wrong_extension(&self, extension: &str) -> Option<Diagnostic> {
        let is_xls = matches!(self, Self::Workbook(bytes) if bytes.starts_with(COMPOUND_FILE));
        let kind = match self {
            Self::Text(..) if ["xls", "xlsx", "xlsm", "xlsb", "ods"].contains(&extension) => "text",
            Self::Workbook(_) if ["csv", "tsv", "txt"].contains(&extension) => "a workbook",
            Self::Workbook(_) if extension == "xlsx" && is_xls => "an .xls workbook",
            Self::Workbook(_) if extension == "xls" && !is_xls => "a newer kind of workbook",
            _ => return None,
        };
        let cause =
            format!("the file is named .{extension}, but it is {kind}, and is read as that");
        Some(Diagnostic::note(cause))
    }

    /// The table in whose first rows `header` finds one. In a workbook it must be the only such sheet.
    pub fn find<H>(&self, header: impl Fn(&[Row]) -> Option<H>) -> Result<Search<H>, Fault> {
        self.find_best(Scope::default(), |rows| Some((header(rows)?, 1)), &mut Vec::new())
    }

    /// Like [`find`](Self::find), where `header` also gives a rank. The chosen sheet is taken, or else the
    /// one of the highest rank, and a warning names the others.
    pub fn find_best<H>(
        &self,
        Scope { sheet, sheet_flag: flag, header_row }: Scope,
        header: impl Fn(&[Row]) -> Option<(H, u32)>,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Search<H>, Fault> {
        let head_rows = HEAD_ROWS + header_row.min(MAX_ROWS);
        let mut heads = Vec::new();
        let mut workbook = match self {
            Self::Workbook(bytes) => workbook::open(bytes)?,
            Self::Text(text, encoding) => {
                // The first separator that gives a header is taken. One of rank 0 yields to a later one.
                let mut best = None;
                for dialect in Dialect::candidates(text, *encoding) {
                    let head = dialect.head(text, head_rows);
                    match header(&head) {
                        Some((header, 0)) => _ = best.get_or_insert((dialect, header)),
                        Some((header, _)) => return Ok(Search::Found(dialect.read(text)?, header)),
                        None => heads.push(head),
                    }
                }
                let Some((dialect, header)) = best else { return Ok(Search::Missing(heads)) };
                return Ok(Search::Found(dialect.read(text)?, header));
            }
        };
        let names = candidates(&workbook.sheets(), sheet)?;
        let mut read = |name: &str, max_rows| {
            workbook.read(name, max_rows).map_err(|fault| fault.in_sheet(Some(name.into())))
        };
        let mut found = Vec::new();
        for name in &names {
            let head = read(name, head_rows)?.rows;
            found.extend(header(&head).map(|(header, rank)| (name, header, rank)));
            heads.push(head);
        }
        let best_rank = found.iter().map(|&(.., rank)| rank).max();
        let mut best = Vec::from_iter(found.extract_if(.., |(.., rank)| Some(*rank) == best_rank));
        let hint = flag.map(|flag| format!("choose one with {flag}"));
        if best.len() > 1 {
            let names = Vec::from_iter(best.iter().map(|(name, ..)| name));
            let advice = if flag.is_none() { "; keep only one in the workbook" } else { "" };
            let cause = format!("the sheets {names:?} could each be meant{advice}");
            return Err(Fault { hint, ..Fault::new(cause) });
        }
        let Some((name, header, _)) = best.pop() else { return Ok(Search::Missing(heads)) };
        if !found.is_empty() {
            let others = Vec::from_iter(found.iter().map(|(name, ..)| name));
            let cause = format!("the sheet {name:?} is read, and not {others:?}");
            notes.push(Diagnostic { hint, ..Diagnostic::warning(cause) });
        }
        Ok(Search::Found(read(name, usize::MAX)?, header))
    }
}

/// The sheet with the wanted name or number, or else all that are not hidden.
fn candidates(tabs: &[Tab], wanted: Option<&str>) -> Result<Vec<String>, Fault> {
    let Some(wanted) = wanted else {
        return Ok(tabs.iter().filter(|tab| tab.is_visible).map(|tab| tab.name.clone()).collect());
    };
    let by_number = || tabs.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    if let Some(tab) = tabs.iter().find(|tab| fold(&tab.name) == fold(wanted)).or_else(by_number) {
        return Ok(vec![tab.name.clone()]);
    }
    let names = Vec::from_iter(tabs.iter().map(|tab| &tab.name));
    Err(Fault::new(format_args!("there is no sheet {wanted:?}; the sheets are {names:?}")))
}

/// Names the kind of a text if it is XML or HTML, which some systems export under the name .xls.
fn markup(text: &str) -> Option<&'static str> {
    let head = text[..text.floor_char_boundary(1 << 12)].trim_start().to_lowercase();
    let has = |mark| head.starts_with('<') && head.contains(mark);
    if has("office:spreadsheet") || has("<?xml") && !has("<html") {
        Some("an XML document")
    } else if head.starts_with("mime-version:")
        || ["<html", "<table", "<meta", "<style", "<div"].into_iter().any(has)
    {
        Some("a web page (HTML), whatever its name says")
    } else {
        None
    }
}
