//! Plans written back, and checked again.

use std::fs;

use paintshop_io::{Day, Mismatch, OutputFile, PlanFile, ReadOptions};
use paintshop_model::Plan;

/// The bytes of the written plan, once it has passed the check.
fn written(name: &str, content: &[u8], colors: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.csv");
    let day = Day::parse(name, content.to_vec()).unwrap();
    let plan = Plan::from_names(day.instance(), colors).unwrap();
    day.write_plan(day.instance(), &plan, &OutputFile::new(&path, &[]).unwrap()).unwrap();
    assert_eq!(
        PlanFile::read(&path, &ReadOptions::default()).unwrap().check(&day, day.instance()),
        Ok(plan)
    );
    fs::read(path).unwrap()
}

#[test]
fn orders_trade_places_and_the_layout_and_encoding_stay() {
    let day = b"sep=;\r\nMontag\r\n\r\nPosition;Nr;Model;Color\r\n1;007;van;gr\xfcn\r\n2;\"a;b\";van;rot\r\n3;009;van;gr\xfcn\r\n";
    let plan = b"sep=;\r\nMontag\r\n\r\nPosition;Nr;Model;Color\r\n1;\"a;b\";van;rot\r\n2;007;van;gr\xfcn\r\n3;009;van;gr\xfcn\r\n";
    assert_eq!(written("day.csv", day, &["rot", "grün", "grün"]), plan);
}

#[test]
fn text_that_looks_like_a_formula_stays_text() {
    let day =
        br#"{"sequence": ["=1+1", "-5"], "demand": {"=1+1": {"@red": 1}, "-5": {"+cmd|x": 1}}}"#;
    assert_eq!(
        written("day.json", day, &["@red", "+cmd|x"]),
        b"position,model,color\n1,'=1+1,'@red\n2,-5,'+cmd|x\n"
    );
}

#[test]
fn the_check_finds_a_lost_order_and_a_moved_model() {
    let folder = tempfile::tempdir().unwrap();
    let day = Day::parse("day.csv", b"nr,model,color\n1,van,red\n2,van,red\n3,suv,red\n".to_vec())
        .unwrap();
    let check = |rows: &str| {
        fs::write(folder.path().join("plan.csv"), format!("nr,model,color\n{rows}")).unwrap();
        PlanFile::read(folder.path().join("plan.csv"), &ReadOptions::default())
            .unwrap()
            .check(&day, day.instance())
            .err()
    };
    assert_eq!(check("2,van,red\n1,van,red\n3,suv,red\n"), None);
    assert_eq!(check("1,van,red\n1,van,red\n3,suv,red\n"), Some(Mismatch::MissingOrder { row: 3 }));
    assert!(matches!(
        check("1,van,red\n3,suv,red\n2,van,red\n"),
        Some(Mismatch::Model { position: 2, .. })
    ));
}

#[test]
fn the_check_knows_an_order_however_a_spreadsheet_has_saved_its_dates() {
    let folder = tempfile::tempdir().unwrap();
    let list = |[first, second]: [&str; 2]| {
        format!("order,model,color,shipped\nA,van,red,{first}\nB,van,red,{second}\n")
    };
    let check = |day: [&str; 2], plan: [&str; 2]| {
        let day = Day::parse("day.csv", list(day).into_bytes()).unwrap();
        fs::write(folder.path().join("plan.csv"), list(plan)).unwrap();
        let plan = PlanFile::read(folder.path().join("plan.csv"), &ReadOptions::default());
        plan.unwrap().check(&day, day.instance()).err()
    };
    let forms = [
        ["2027-03-05", "2027-03-06 06:02"],
        ["3/5/2027", "3/6/2027 6:02 AM"],
        ["05/03/2027", "06/03/2027 06:02"],
        ["05.03.27", "06.03.27 06:02"],
        ["5 Mar 2027", "Mar 6 2027 06:02"],
        ["46451", "46452.25138888889"],
    ];
    for day in forms {
        for plan in forms {
            assert_eq!(check(day, plan), None, "{day:?} {plan:?}");
        }
        let changed = check(day, ["2027-03-05", "2027-03-07 06:02"]);
        assert_eq!(changed, Some(Mismatch::MissingOrder { row: 3 }), "{day:?}");
    }
    for [remark, changed] in [
        ["Ship 5 May 2027 by rail", "Ship 5 May 2027 by road"],
        ["ship 2027-05-05", "hold 2027-05-05"],
    ] {
        assert_eq!(check(["a", remark], ["a", changed]), Some(Mismatch::MissingOrder { row: 3 }));
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.csv");
    fs::write(&path, "old").unwrap();
    let failed = OutputFile::new(&path, &[]).unwrap().write(|out| {
        out.write_all(&[b'x'; 100_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert!(failed.unwrap_err().to_string().contains("plan.csv: cannot write it"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_plan_is_not_written_under_the_extension_of_another_format() {
    let folder = tempfile::tempdir().unwrap();
    let day = Day::parse("day.csv", b"model,color\nvan,red\n".to_vec()).unwrap();
    let write = |name: &str| {
        let file = OutputFile::new(&folder.path().join(name), &[]).unwrap();
        day.write_plan(day.instance(), day.instance().given().unwrap(), &file)
    };
    for name in ["plan.xls", "plan.json", "plan.ods"] {
        let message = write(name).unwrap_err().to_string();
        assert!(
            message
                .ends_with(&format!("{name}: a plan is written as .csv, .tsv, .txt, .xlsx, .xlsm"))
        );
        assert!(!folder.path().join(name).exists());
    }
    assert!(write("PLAN.CSV").is_ok() && write("plan").is_ok());
}
