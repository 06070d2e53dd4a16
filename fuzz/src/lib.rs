//! What the targets share. No input may panic, and what is read must survive being written and read again.

use std::io::{Cursor, Write};
use std::path::PathBuf;

use paintshop_io::{Day, InstanceFormat, OutputFile, PlanFile, write_instance};
use paintshop_model::Plan;
use qubo_io::{Format, ReadOptions};
use zip::write::{SimpleFileOptions, ZipWriter};

/// A path that no other process uses.
pub fn scratch(name: &str) -> PathBuf {
    std::env::temp_dir().join(format!("paintshop-fuzz-{}-{name}", std::process::id()))
}

pub fn day(name: &str, bytes: Vec<u8>) {
    let Ok(day) = Day::parse(name, bytes) else { return };
    let (instance, mut stored) = (day.instance(), Vec::new());
    write_instance(instance, InstanceFormat::Json, &mut stored).unwrap();
    assert_eq!(
        Day::parse("day.json", stored).unwrap().instance().car_count(),
        instance.car_count()
    );
    let Some(given) = instance.given_colors() else { return };
    // Each model's orders in reverse, so that rows move.
    let mut colors = given.to_vec();
    for cars in instance.models().map(|model| instance.cars_of(model)) {
        for (&to, &from) in cars.iter().zip(cars.iter().rev()) {
            colors[to as usize] = given[from as usize];
        }
    }
    if let Ok(plan) = Plan::check(instance, colors) {
        let path = scratch(if name.ends_with("xlsx") { "plan.xlsx" } else { "plan.csv" });
        match day.write_plan(instance, &plan, &OutputFile::new(&path, &[]).unwrap()) {
            Ok(()) => {
                _ = PlanFile::read(&path, &Default::default())
                    .map(|read| read.check(&day, instance))
            }
            // A cell can be too long for a new workbook, and a list so odd that its plan reads differently.
            // Neither is a panic. With PAINTSHOP_FUZZ_CHECK set, the second is, so that such lists are found.
            Err(error) => assert!(
                std::env::var_os("PAINTSHOP_FUZZ_CHECK").is_none()
                    || !error.cause().contains("own check"),
                "{error}"
            ),
        }
    }
}

pub fn model(bytes: &[u8], format: Option<Format>) {
    let mut options = ReadOptions::default();
    (options.format, options.choose) = (format, (format == Some(Format::Subgraph)).then_some(1));
    let Ok((model, labels)) = qubo_io::parse("model", bytes, &options) else { return };
    let mut written = Vec::new();
    if model.variable_count() < 100
        && qubo_io::write(&model, &labels, Format::Lp, &mut written).is_ok()
    {
        _ = labels.values(&vec![true; model.variable_count()]).count();
        // Integers are written in their values, whose terms can pass the limit on sizes, or tighten a bound.
        let again = qubo_io::parse("model.lp", &written, &ReadOptions::default());
        if !model.has_integers() && qubo_core::internal::dependents(&model).is_none() {
            assert_eq!(again.unwrap().0.variable_count(), model.variable_count());
        }
    }
}

/// An xlsx file whose only sheet has this content, so that no input is stopped by a checksum.
pub fn workbook(sheet: &[u8]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        format!(r#"<Relationships><Relationship Id="rId1" Type="{RELATION}/{kind}" Target="{target}"/></Relationships>"#).into_bytes()
    };
    let book = format!(
        r#"<workbook xmlns:r="{RELATION}"><sheets><sheet name="Day" sheetId="1" r:id="rId1"/></sheets></workbook>"#
    );
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;
    packed([
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/workbook.xml", book.into_bytes()),
        ("xl/styles.xml", styles.into()),
        ("xl/sharedStrings.xml", "<sst><si><t>model</t></si><si><t>color</t></si></sst>".into()),
        ("xl/worksheets/sheet1.xml", [b"<worksheet>", sheet, b"</worksheet>"].concat()),
    ])
}

/// An ods file whose only sheet has these rows.
pub fn open_document(rows: &[u8]) -> Vec<u8> {
    packed([("content.xml", [b"<table name='Day'>", rows, b"</table>"].concat())])
}

fn packed<const N: usize>(parts: [(&str, Vec<u8>); N]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(
                name,
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
