//! Plant rules from instance files, order lists, cost sheets and Renault folders.

use std::fs;

use paintshop_io::{Day, InstanceFormat, PlanFile, ReadOptions, with_costs, write_instance};
use paintshop_model::{Instance, Plan};

#[test]
fn version_1_of_the_stored_rules_opens_and_is_written_back_whole() {
    let day = Day::read("tests/fixtures/rules-v1.json").unwrap();
    let plan = |colors: [&str; 4]| Plan::from_names(day.instance(), &colors);
    let valid = plan(["red", "red", "white", "red"]).unwrap();
    assert_eq!((valid.switches(), valid.cost().to_string()), (3, "5.75".into()));
    assert!(
        plan(["red", "white", "red", "red"])
            .unwrap_err()
            .to_string()
            .starts_with("position 3 is locked")
    );
    for format in [InstanceFormat::Json, InstanceFormat::Toml] {
        let [mut first, mut second] = [Vec::new(), Vec::new()];
        write_instance(day.instance(), format, &mut first).unwrap();
        let again = Day::parse("-", first).unwrap();
        write_instance(again.instance(), format, &mut second).unwrap();
        assert_eq!(Day::parse("-", second).unwrap().instance(), again.instance());
        assert_eq!((again.instance().max_run(), again.instance().rules().count()), (Some(2), 4));
        assert_eq!(
            Plan::from_names(again.instance(), &["red", "red", "white", "red"]).unwrap().cost(),
            valid.cost()
        );
    }
}

fn priced(sheet: &str) -> Result<Instance, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("costs.csv"), sheet).unwrap();
    let day = Day::parse("day.csv", b"model,color\na,Red\na,7\na,Red\na,7\n".to_vec()).unwrap();
    with_costs(day.instance().clone(), &folder.path().join("costs.csv"), None, &mut Vec::new())
        .map_err(|error| error.to_string())
}

#[test]
fn a_cost_sheet_reads_the_same_in_each_layout_with_rows_as_from() {
    for sheet in [
        ",red,7\nred,0,1.250\n7,7,0\n",
        "red,7,from\n0,1.25,red\n7,0,7",
        ",ＲＥＤ,７\nred,0,1.25\n7,7,0",
        "Costs in litres\n\n;from/to;7;pink;RED \n;RED;1,25;9;-\n;pink;;;\n;7;;9;7,0\n",
        "To\tFrom\tCost\n7\tred\t1.25\nred\t7\t7\npink\tred\tnever\n",
    ] {
        assert_eq!(priced(sheet).unwrap().given().unwrap().cost().to_string(), "9.5", "{sheet}");
    }
}

#[test]
fn a_faulty_cost_sheet_names_the_changeover() {
    for (sheet, message) in [
        (",red,7\nred,0,\n7,7,0", "row 2: the cost from \"Red\" to \"7\" is empty"),
        (",red,7\nred,0,1", "there is no cost for changing from \"7\" to \"Red\""),
        (
            ",red,7\nred,0,-1\n7,7,0",
            "row 2: the cost from \"Red\" to \"7\" is -1; it must be from 0 to 100000",
        ),
        (",red,7\nred,2,1\n7,7,0", "keeping a color is no changeover"),
        (";red;7\nred;0;1.250\n7;7;0", "could be 1.25 or 1250"),
        ("from,to,cost\nred,7,1\nRED,7,2", "row 3: the cost from \"Red\" to \"7\" appears twice"),
        ("from,to,cost\npink,red,1", "there is no cost for changing from \"Red\" to \"7\""),
        ("from,to,cost\npink,blue,1", "none of its colors [\"blue\", \"pink\"]"),
        (",blue,pink\nblue,0,1", "no row names the day's colors"),
    ] {
        let fault = priced(sheet).unwrap_err();
        assert!(fault.contains("costs.csv") && fault.contains(message), "{fault}");
    }
}

#[test]
fn a_locked_order_may_not_even_trade_with_one_of_its_own_color() {
    let folder = tempfile::tempdir().unwrap();
    let day = Day::parse(
        "day.csv",
        b"nr,model,color,Locked\n1,van,red,X\n2,van,red,no\n3,van,blue,\n".to_vec(),
    )
    .unwrap();
    assert_eq!([0, 1, 2].map(|car| day.instance().locked(car).is_some()), [true, false, false]);
    fs::write(
        folder.path().join("plan.csv"),
        "nr,model,color,Locked\n2,van,red,no\n1,van,red,X\n3,van,blue,\n",
    )
    .unwrap();
    let checked = PlanFile::read(folder.path().join("plan.csv"), &ReadOptions::default())
        .unwrap()
        .check(&day, day.instance());
    assert_eq!(
        checked.unwrap_err().to_string(),
        "the order at position 1 is locked, but the plan has another there"
    );
    let unclear = Day::parse("day.csv", b"model,color,locked\nvan,red,maybe\n".to_vec());
    assert!(unclear.unwrap_err().to_string().starts_with("day.csv, row 2: locked is \"maybe\""));
}

#[test]
fn a_renault_folder_brings_its_limit_and_yesterdays_last_color() {
    let folder = tempfile::tempdir().unwrap();
    let vehicles = "Date;SeqRank;Ident;Paint Color;HPRC1\n2003 9 5;10;01;9;1\n2003 9 5;9;02;4;1\n2003 10 1;1;03;4;0\n";
    fs::write(folder.path().join("vehicles.txt"), vehicles).unwrap();
    assert!(Day::read(folder.path()).unwrap_err().to_string().contains("paint_batch_limit.txt: "));
    fs::write(folder.path().join("paint_batch_limit.txt"), "limitation;\r\n10;").unwrap();
    let day = Day::read(folder.path()).unwrap();
    let instance = day.instance();
    assert_eq!(
        (instance.max_run(), instance.previous_color(), instance.given().unwrap().switches()),
        (Some(10), instance.color_named("9"), 1)
    );
    assert_eq!(
        Day::read(folder.path().join("vehicles.txt")).unwrap().instance().rules().count(),
        0
    );
}

#[test]
fn the_corner_of_a_matrix_says_which_way_it_runs() {
    let folder = tempfile::tempdir().unwrap();
    let day = Day::parse("day.csv", b"model,color\nvan,red\nvan,blue\n".to_vec()).unwrap();
    let matrix = |corner: &str| format!("\"{corner}\",red,blue\nred,0,1\nblue,2,0\n");
    for (text, red_to_blue) in [
        (matrix("from \\ to"), 1.0),
        (matrix("From → To"), 1.0),
        (matrix("To\nFrom"), 1.0),
        (matrix("to → / from ↓"), 1.0),
        (matrix("nach / von"), 2.0),
        (matrix("from → / to ↓"), 2.0),
        (matrix("次色＼前色"), 2.0),
        (format!(",From\n{}", matrix("To")), 2.0),
        ("No,ToColor,FromColor,Litres\n1,red,blue,1\n2,blue,red,2\n".into(), 2.0),
        ("red,blue,1\nblue,red,2\n".into(), 1.0),
    ] {
        let path = folder.path().join("costs.csv");
        std::fs::write(&path, &text).unwrap();
        let priced = with_costs(day.instance().clone(), &path, None, &mut Vec::new()).unwrap();
        assert_eq!(priced.given().unwrap().cost().value(), red_to_blue, "{text}");
    }
}
