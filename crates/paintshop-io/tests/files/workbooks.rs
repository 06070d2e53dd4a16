//! Workbooks in and out. They are written here as XML, and read back with calamine.

use std::path::Path;

use calamine::{Data, Reader, Xlsx, open_workbook};
use paintshop_io::{Day, OutputFile, PlanFile, ReadOptions};
use paintshop_model::Plan;

fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, xml) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The XML of a list that is set off from the corner, under a title.
fn list_rows() -> String {
    let text = |text: &str| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
    let header = ["Order", "Body", "Trim", "Lack", "Due", "Note"].map(text).concat();
    let mut rows = format!("<row>{}</row><row r='3'><c r='A3'/>{header}</row>", text("Monday"));
    for (row, color, note) in [(4, 12, "=1+1"), (5, 7, "größer"), (7, 12, "007")] {
        let cells = [
            format!("<c r='B{row}' s='1'><v>{}</v></c>", 727 + row),
            text("van"),
            text("GT"),
            format!("<c><v>{color}</v></c>"),
            format!("<c s='2'><v>{}</v></c>", 44_999 + row),
            text(note),
        ];
        rows += &format!("<row r='{row}'>{}</row>", cells.concat());
    }
    rows
}

/// Saves a workbook that has a cover sheet, and then the list on each of `sheets`.
fn save(path: &Path, sheets: &[&str]) {
    save_rows(path, sheets, &list_rows());
}

fn save_rows(path: &Path, sheets: &[&str], list: &str) {
    const LINKS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    const STYLES: &str = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='000000'/>\
        <numFmt numFmtId='165' formatCode='dd.mm.yyyy'/></numFmts>\
        <cellXfs><xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs></styleSheet>";
    const COVER: &str =
        "<row r='1000001'><c r='WQK1000001' t='inlineStr'><is><t>far away</t></is></c></row>";
    let mut parts = vec![("xl/styles.xml".to_owned(), STYLES.to_owned())];
    let mut tabs = String::new();
    let mut links =
        format!("<Relationship Id='styles' Type='{LINKS}/styles' Target='styles.xml'/>");
    for (id, name) in ["Notes"].iter().chain(sheets).enumerate() {
        let rows = if id == 0 { COVER } else { list };
        let part = format!("worksheets/sheet{id}.xml");
        tabs += &format!("<sheet name='{name}' r:id='{id}'/>");
        links += &format!("<Relationship Id='{id}' Type='{LINKS}/worksheet' Target='{part}'/>");
        parts.push((
            format!("xl/{part}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let main =
        format!("<Relationship Id='main' Type='{LINKS}/officeDocument' Target='xl/workbook.xml'/>");
    for (name, links) in [("_rels/.rels", main), ("xl/_rels/workbook.xml.rels", links)] {
        parts.push((name.into(), format!("<Relationships>{links}</Relationships>")));
    }
    let workbook = format!("<workbook xmlns:r='{LINKS}'><sheets>{tabs}</sheets></workbook>");
    parts.push(("xl/workbook.xml".into(), workbook));
    std::fs::write(path, zipped(&parts)).unwrap();
}

fn options(sheet: Option<&str>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.model_columns, options.color_column) =
        (vec!["body".into(), "TRIM".into()], Some("lack".into()));
    options.sheet = sheet.map(String::from);
    options
}

#[test]
fn a_workbook_comes_back_with_its_numbers_dates_zeros_and_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    save(&path("day.xlsx"), &["Orders"]);
    let day = Day::read_with(path("day.xlsx"), &options(None)).unwrap();
    assert_eq!(day.instance().model_name(day.instance().sequence()[0]), "van / GT");
    let plan = Plan::from_names(day.instance(), &["7", "12", "12"]).unwrap();
    for name in ["plan.xlsx", "plan.csv"] {
        day.write_plan(day.instance(), &plan, &OutputFile::new(&path(name), &[]).unwrap()).unwrap();
        assert_eq!(
            PlanFile::read(path(name), &options(Some("2")))
                .unwrap()
                .check(&day, day.instance())
                .as_ref(),
            Ok(&plan)
        );
    }
    assert_eq!(
        std::fs::read_to_string(path("plan.csv")).unwrap(),
        "\u{feff}Monday\n\n,Order,Body,Trim,Lack,Due,Note\n,000732,van,GT,7,2023-03-19,größer\n\
         ,000731,van,GT,12,2023-03-18,'=1+1\n\n,000734,van,GT,12,2023-03-21,007\n"
    );
    let mut written: Xlsx<_> = open_workbook(path("plan.xlsx")).unwrap();
    let cells = written.worksheet_range("Orders").unwrap();
    assert_eq!(
        (&cells[(4, 1)], &cells[(4, 6)]),
        (&Data::Float(731.0), &Data::String("=1+1".into()))
    );
    assert!(matches!(cells[(4, 5)], Data::DateTime(due) if due.as_f64() == 45_003.0));
    assert!(written.worksheet_formula("Orders").unwrap().is_empty());
}

#[test]
fn a_csv_becomes_a_workbook_with_colored_cells_and_no_formula() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.xlsx");
    let day = Day::parse(
        "day.csv",
        b"sep=;\nnr;model;color\n007;=van;Signal Red\n12.5;=van;#0000ff\n".to_vec(),
    )
    .unwrap();
    day.write_plan(
        day.instance(),
        day.instance().given().unwrap(),
        &OutputFile::new(&path, &[]).unwrap(),
    )
    .unwrap();
    let mut written: Xlsx<_> = open_workbook(&path).unwrap();
    let cells = written.worksheet_range("Plan").unwrap();
    assert_eq!(
        [&cells[(1, 0)], &cells[(2, 0)], &cells[(1, 1)]],
        [&Data::String("007".into()), &Data::Float(12.5), &Data::String("=van".into())]
    );
    let mut styles = String::new();
    let mut archive = zip::ZipArchive::new(std::fs::File::open(&path).unwrap()).unwrap();
    std::io::Read::read_to_string(&mut archive.by_name("xl/styles.xml").unwrap(), &mut styles)
        .unwrap();
    assert!(styles.contains("FFD0202A") && styles.contains("FF0000FF"));
}

#[test]
fn sheets_and_columns_that_cannot_be_chosen_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.xlsx");
    save(&path, &["Early", "Late"]);
    let fault = |options: ReadOptions| Day::read_with(&path, &options).unwrap_err().to_string();
    assert!(fault(options(None)).ends_with(
        "the sheets [\"Early\", \"Late\"] could each be meant; choose one with --sheet"
    ));
    assert!(
        fault(options(Some("Night"))).ends_with(
            "there is no sheet \"Night\"; the sheets are [\"Notes\", \"Early\", \"Late\"]"
        )
    );
    let mut misnamed = options(None);
    misnamed.model_columns = vec!["Engine".into()];
    assert!(
        fault(misnamed)
            .contains("row 3: there is no column \"Engine\"; the columns are \"Order\", \"Body\"")
    );
    assert!(
        Day::read_with(&path, &options(Some("late"))).is_ok()
            && Day::read_with(&path, &options(Some("2"))).is_ok()
    );

    let bytes = std::fs::read(&path).unwrap();
    assert!(
        Day::parse("day.xlsx", bytes[..bytes.len() / 2].to_vec())
            .unwrap_err()
            .to_string()
            .contains("not a readable .xlsx")
    );
    assert!(
        Day::parse("day.xls", b"\xd0\xcf\x11\xe0".to_vec())
            .unwrap_err()
            .to_string()
            .contains("save it as .xlsx")
    );
}

#[test]
fn an_archive_that_claims_a_size_past_the_limit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    save(&folder.path().join("day.xlsx"), &["Orders"]);
    let mut bytes = std::fs::read(folder.path().join("day.xlsx")).unwrap();
    let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert!(
        Day::parse("day.xlsx", bytes)
            .unwrap_err()
            .to_string()
            .ends_with("it unpacks to more than 512 MiB, which is the limit")
    );
}

#[test]
fn an_open_document_that_repeats_its_cells_past_a_limit_is_refused_by_its_claim() {
    let refusal = |rows: u64, columns: u64| {
        let cell = |text: &str| format!("<table-cell><p>{text}</p></table-cell>");
        let content = format!(
            "<table name='Day'><table-row>{}{}</table-row><table-row number-rows-repeated='{rows}'>\
             <table-cell number-columns-repeated='{columns}'><p>a</p></table-cell></table-row></table>",
            cell("model"),
            cell("color"),
        );
        Day::parse("day.ods", zipped(&[("content.xml".into(), content)])).unwrap_err().to_string()
    };
    assert!(refusal(1, u64::MAX - 7).contains("row 2: it has more than 16384 columns"));
    // The row is the last one claimed, and not one at which stored cells ran out.
    assert!(refusal(1_000_000, 100).contains("row 1000001: the sheet is past the limit"));
}

#[test]
fn a_formula_with_an_empty_result_below_the_last_row_is_no_car() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.xlsx");
    let rows = list_rows().replace("<v>12</v>", "<v>0</v>").replace("<v>7</v>", "<v>0</v>")
        + "<row r='30'><c r='E30' t='str'><f>\"\"</f><v></v></c></row>";
    save_rows(&path, &["Orders"], &rows);
    assert_eq!(Day::read_with(&path, &options(None)).unwrap().instance().car_count(), 3);
}
