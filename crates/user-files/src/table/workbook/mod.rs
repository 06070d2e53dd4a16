//! Reads workbooks of every kind through one trait. There are two ways to write one: `patch.rs` rearranges
//! the rows in the user's own file, and `create.rs` makes a new file.

mod attachments;
mod binary;
mod cells;
mod create;
mod drawings;
mod grid;
mod merges;
mod ods;
mod package;
mod patch;
mod precedents;
mod recalculation;
mod reference;
mod relocation;
mod rewrite;
mod terms;
mod threads;
mod visibility;
mod xlsx;
mod xml;

use std::sync::Arc;

use self::binary::Binary;
pub(super) use self::cells::Tab;
use self::cells::Workbook;
use self::ods::Ods;
pub use self::package::MAX_UNPACKED_BYTES;
use self::package::Package;
use self::xlsx::Xlsx;
use crate::diagnostic::Fault;

/// How a compound file begins: an .xls workbook, or any Office file with a password.
pub const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The bytes of a workbook, once it is known that they are safe to [`open`].
pub(super) fn checked(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Ok(bytes);
    }
    let mut package = Package::open(&bytes)?;
    package.check_unpacked_size()?;
    if package.has_consistent_headers() { Ok(bytes) } else { package.repacked() }
}

/// The bytes that the parts of a zipped workbook claim to have together. None if it is no zip archive.
pub fn unpacked_size(bytes: &[u8]) -> Option<u64> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).ok()?;
    let sizes = (0..archive.len()).filter_map(|part| Some(archive.by_index_raw(part).ok()?.size()));
    Some(sizes.fold(0, u64::saturating_add))
}

/// Opens a workbook. Its content decides which kind it is.
pub(super) fn open(bytes: &Arc<Vec<u8>>) -> Result<Box<dyn Workbook + '_>, Fault> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Ok(Box::new(Binary::xls(bytes)?));
    }
    let mut package = Package::open(bytes)?;
    let other = [
        ("word/document.xml", "a Word document"),
        ("ppt/presentation.xml", "a PowerPoint presentation"),
        ("Index/Document.iwa", "an Apple Numbers file"),
    ];
    if let Some((_, kind)) = other.iter().find(|(part, _)| package.has(part)) {
        Err(Fault::new(format_args!("it is {kind}; save the list as .xlsx or .csv")))
    } else if package.has("content.xml") {
        Ok(Box::new(Ods::open(&mut package, bytes.len())?))
    } else if package.has("xl/workbook.bin") {
        Ok(Box::new(Binary::xlsb(bytes)?))
    } else if package.has("[Content_Types].xml") || package.has("xl/workbook.xml") {
        Ok(Box::new(Xlsx::open(bytes)?))
    } else {
        Err(Fault::new("it is a zip archive, not a workbook; unpack it first"))
    }
}
