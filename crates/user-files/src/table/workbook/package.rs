//! Reads and edits the zip archive of XML parts that makes up an .xlsx or .ods file.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Cursor, Read, Write};

use quick_xml::escape::escape;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::xml::{self, Element, damaged};
use crate::diagnostic::Fault;

/// A workbook whose parts are larger together is refused.
pub const MAX_UNPACKED_BYTES: u64 = 512 << 20;
/// A higher level takes three times as long on a large sheet.
pub(super) const COMPRESSION: SimpleFileOptions = SimpleFileOptions::DEFAULT
    .compression_method(CompressionMethod::Deflated)
    .compression_level(Some(2));

/// An archive, with the changes that [`save`](Self::save) will make to it.
pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's place in the archive, by its [`key`].
    parts: HashMap<String, usize>,
    /// The new text of a part, or none if it is removed.
    changes: HashMap<usize, Option<String>>,
}

/// A link from one part to another.
pub(super) struct Relation {
    id: String,
    /// The last word of its type, such as `worksheet` or `comments`.
    pub(super) kind: String,
    pub(super) part: String,
}

/// Part names ignore case, and some tools write them with backslashes.
fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

impl<'a> Package<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = archive.file_names_raw().map(|name| key(&String::from_utf8_lossy(name)));
        Ok(Self { parts: names.zip(0..).collect(), archive, changes: HashMap::new() })
    }

    /// Fails if the parts are too large together. An archive can understate their sizes, so each part is
    /// also unpacked and measured.
    pub(super) fn check_unpacked_size(&mut self) -> Result<(), Fault> {
        let mut total = 0u64;
        for index in 0..self.archive.len() {
            let part = self.archive.by_index(index).map_err(damaged)?;
            let claimed = part.size();
            total = total.saturating_add(claimed);
            if total > MAX_UNPACKED_BYTES {
                let limit = MAX_UNPACKED_BYTES >> 20;
                let cause = format!("it unpacks to more than {limit} MiB, which is the limit");
                return Err(Fault::new(cause));
            }
            if io::copy(&mut part.take(claimed + 1), &mut io::sink()).map_err(damaged)? > claimed {
                return Err(damaged("a part is larger than it claims"));
            }
        }
        Ok(())
    }

    /// Whether the two headers of each part agree. Spreadsheets pass over a difference, as in the time of
    /// change, but calamine does not.
    pub(super) fn has_consistent_headers(&mut self) -> bool {
        self.archive.validate_header_consistency().is_ok()
    }

    /// The archive packed anew. Each part's checksum must be right.
    pub(super) fn repacked(&mut self) -> Result<Vec<u8>, Fault> {
        let mut out = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.archive.len() {
            let mut part = self.archive.by_index(index).map_err(damaged)?;
            out.start_file(part.name().map_err(damaged)?, COMPRESSION).map_err(damaged)?;
            io::copy(&mut part, &mut out).map_err(damaged)?;
        }
        Ok(out.finish().map_err(damaged)?.into_inner())
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.parts.contains_key(&key(part))
    }

    /// The parts whose names, in lower case, hold `folder`.
    pub(super) fn parts_in(&self, folder: &str) -> Vec<String> {
        let is_inside = |name: &&String| name.contains(folder) && name.ends_with(".xml");
        self.parts.keys().filter(is_inside).cloned().collect()
    }

    fn index(&self, part: &str) -> Result<usize, Fault> {
        let missing = || damaged(format_args!("it lacks the part {part:?}"));
        self.parts.get(&key(part)).copied().ok_or_else(missing)
    }

    /// A part's text, with the changes so far.
    pub(super) fn text(&mut self, part: &str) -> Result<String, Fault> {
        let index = self.index(part)?;
        if let Some(changed) = self.changes.get(&index) {
            return Ok(changed.clone().unwrap_or_default());
        }
        let mut file = self.archive.by_index(index).map_err(damaged)?;
        let mut bytes = Vec::with_capacity(file.size().min(MAX_UNPACKED_BYTES) as usize);
        file.read_to_end(&mut bytes).map_err(damaged)?;
        let mut text = match String::from_utf8(bytes) {
            Ok(text) => text,
            // It will be saved as UTF-8, so the declaration of another encoding has to go.
            Err(other) => {
                let text = crate::text::decode(other.as_bytes())?.0;
                text.split_once("?>").map_or(&*text, |(_, rest)| rest).to_owned()
            }
        };
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        Ok(text)
    }

    pub(super) fn set(&mut self, part: &str, text: String) -> Result<(), Fault> {
        self.changes.insert(self.index(part)?, Some(text));
        Ok(())
    }

    /// Changes a part, if the archive has it.
    pub(super) fn edit(
        &mut self,
        part: &str,
        change: impl FnOnce(&str) -> Result<String, Fault>,
    ) -> Result<(), Fault> {
        if !self.has(part) {
            return Ok(());
        }
        let before = self.text(part)?;
        let after = change(&before)?;
        if after == before { Ok(()) } else { self.set(part, after) }
    }

    /// The links from a part. The part "" stands for the archive itself.
    pub(super) fn relations(&mut self, part: &str) -> Result<Vec<Relation>, Fault> {
        let list = relations_part(part);
        let text = if self.has(&list) { self.text(&list)? } else { String::new() };
        let links = xml::find(&text, "Relationship")?;
        Ok(links.iter().filter_map(|link| relation(part, link)).collect())
    }

    /// The part that lists the sheets.
    pub(super) fn main_part(&mut self) -> Result<String, Fault> {
        let main = self.relations("")?.into_iter().find(|link| link.kind == "officeDocument");
        Ok(main.map_or("xl/workbook.xml".into(), |link| link.part))
    }

    /// The texts of the parts of one `kind` that `owner` links to.
    pub(super) fn linked_texts(&mut self, owner: &str, kind: &str) -> Result<Vec<String>, Fault> {
        let links = self.relations(owner)?.into_iter().filter(|link| link.kind == kind);
        let parts =
            BTreeSet::from_iter(links.map(|link| key(&link.part)).filter(|part| self.has(part)));
        parts.iter().map(|part| self.text(part)).collect()
    }

    /// The name and the part of each sheet, in the order of their tabs.
    pub(super) fn sheet_parts(&mut self) -> Result<Vec<(String, String)>, Fault> {
        let main = self.main_part()?;
        let text = self.text(&main)?;
        let links = self.relations(&main)?.into_iter().map(|link| (link.id, link.part));
        let mut parts: HashMap<String, String> = links.collect();
        let sheets = xml::find(&text, "sheet")?;
        let pair =
            |sheet: &Element| Some((sheet.get("name")?.into(), parts.remove(&*sheet.get("id")?)?));
        Ok(sheets.iter().filter_map(pair).collect())
    }

    /// The part that holds the sheet with this name.
    pub(super) fn sheet_part(&mut self, name: &str) -> Result<String, Fault> {
        let sheet = self.sheet_parts()?.into_iter().find(|(own, _)| own == name);
        sheet.map(|(_, part)| part).ok_or_else(|| damaged("a sheet has no part"))
    }

    /// Removes the parts of one `kind` that `owner` links to, and says whether there were any.
    pub(super) fn remove(&mut self, owner: &str, kind: &str) -> Result<bool, Fault> {
        let mut removed = self.relations(owner)?;
        removed.retain(|link| link.kind == kind);
        for link in &removed {
            self.changes.extend(self.index(&link.part).ok().map(|index| (index, None)));
        }
        let is_removed = |part: &str| removed.iter().any(|link| key(&link.part) == key(part));
        self.edit(&relations_part(owner), |text| {
            xml::replace(text, "Relationship", |link| {
                relation(owner, link).filter(|link| link.kind == kind).map(|_| String::new())
            })
        })?;
        self.edit("[Content_Types].xml", |text| {
            xml::replace(text, "Override", |entry| {
                is_removed(&entry.get("PartName")?).then(String::new)
            })
        })?;
        Ok(!removed.is_empty())
    }

    /// States the type of a part. Without an entry of its own, it has the default for its extension.
    pub(super) fn set_content_type(&mut self, part: &str, kind: &str) -> Result<(), Fault> {
        let is_own =
            |entry: &Element| entry.get("PartName").is_some_and(|name| key(&name) == key(part));
        self.edit("[Content_Types].xml", |text| {
            if xml::find(text, "Override")?.iter().any(is_own) {
                return xml::replace(text, "Override", |entry| {
                    let differs = is_own(entry) && entry.get("ContentType")? != kind;
                    differs.then(|| entry.with_attribute("ContentType", kind))
                });
            }
            xml::replace(text, "Types", |list| {
                let (prefix, part) = (list.prefix(), escape(part));
                let entry =
                    format!(r#"<{prefix}Override PartName="/{part}" ContentType="{kind}"/>"#);
                Some(list.with(&[], &format!("{}{entry}", list.inner)))
            })
        })
    }

    /// The archive with its changes. Every other part is copied byte for byte.
    pub(super) fn save(mut self) -> Result<Vec<u8>, Fault> {
        let mut out = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.archive.len() {
            let part = self.archive.by_index_raw(index)?;
            match self.changes.remove(&index) {
                None => out.raw_copy_file(part)?,
                Some(None) => {}
                Some(Some(text)) => {
                    out.start_file(part.name()?, COMPRESSION)?;
                    out.write_all(text.as_bytes())?;
                }
            }
        }
        Ok(out.finish()?.into_inner())
    }
}

fn relations_part(part: &str) -> String {
    let (folder, file) = part.rsplit_once('/').unwrap_or(("", part));
    format!("{folder}/_rels/{file}.rels")
}

/// A link's target is a path from the folder of its `owner`, or from the root.
fn relation(owner: &str, link: &Element) -> Option<Relation> {
    let target = link.get("Target")?;
    let mut path: Vec<&str> = owner.split('/').collect();
    path.truncate(if target.starts_with('/') { 0 } else { path.len() - 1 });
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => _ = path.pop(),
            _ => path.push(step),
        }
    }
    let kind = link.get("Type")?.rsplit('/').next()?.to_owned();
    Some(Relation { id: link.get("Id")?.into(), kind, part: path.join("/") })
}
