//! The `car-sequencing` command.

use serde_json::json;

use crate::TestDir;

const SOLVE: &str = "car-sequencing solve plant --iterations 100 --json";

#[test]
fn a_sequence_checks_in_every_form_and_goes_on_to_the_paint_shop() {
    let dir = TestDir::new();
    let result = dir.run(&format!("{SOLVE} -o line.txt --report line.html")).json();
    assert!(result["objective"].as_i64() < result["given_objective"].as_i64());
    let idents: Vec<&str> =
        result["order"].as_array().unwrap().iter().map(|ident| ident.as_str().unwrap()).collect();
    dir.write("result.json", result.to_string());
    dir.write("list.txt", idents.join("\r\n"));
    dir.write(
        "sheet.csv",
        format!("Ident\n{}", idents.iter().map(|ident| &ident[2..]).collect::<Vec<_>>().join("\n")),
    );
    for file in ["line.txt", "result.json", "list.txt", "sheet.csv"] {
        let checked = dir.run(&format!("car-sequencing check plant {file} --json")).json();
        assert_eq!(checked["objective"], result["objective"], "{file}");
    }
    assert_eq!(dir.read("line.html").matches("class=\"ratio\"").count(), 6);

    dir.write("plant/vehicles.txt", dir.read("line.txt"));
    let painted = dir.run("paintshop solve plant --iterations 50 --json -o painted.txt").json();
    assert_eq!(painted["given_switches"], result["paint_changes"]);
    let checked = dir.run("car-sequencing check plant painted.txt --json").json();
    assert_eq!(
        [&checked["high_violations"], &checked["low_violations"]],
        [&result["high_violations"], &result["low_violations"]]
    );
}

#[test]
fn a_faulty_sequence_fails_the_check_with_the_reason() {
    let dir = TestDir::new();
    for (list, hint) in [
        ("007010 007010", "positions 1 and 2"),
        ("007010", "\"007011\" is missing"),
        ("007001", "no car of the day"),
    ] {
        let output = dir.pipe(list, "car-sequencing check plant -");
        assert!(output.code == 1 && output.stdout.contains(hint), "{}", output.stdout);
    }
    dir.write("plant/paint_batch_limit.txt", "limitation;\n2;");
    let output = dir.run("car-sequencing check plant");
    assert!(
        output.code == 1 && output.stdout.contains("the batch limit is 2"),
        "{}",
        output.stdout
    );
}

#[test]
fn a_bound_states_its_condition() {
    let dir = TestDir::new();
    dir.write(
        "plant/optimization_objectives.txt",
        "rank;objective name\n1;paint_color_batches\n2;high_priority",
    );
    dir.write("plant/ratios.txt", "Ratio;Prio;Ident\n1/2;1;HPRC1");
    dir.write("plant/vehicles.txt", "Date;SeqRank;Ident;Paint Color;HPRC1\n2026 1 1;1;a;red;1\n2026 1 1;2;b;blue;0\n2026 1 1;3;c;red;1");
    assert_eq!(
        dir.run("car-sequencing bounds plant").stdout,
        "paint changes: at least 1\nhigh-priority violations: at least 1, given 1 paint changes\n"
    );
    let result = dir.run("car-sequencing bounds plant --json").json();
    assert_eq!(
        result["lower_bounds"],
        json!({"paint_changes": 1, "high_violations": 1, "low_violations": 0})
    );
    assert_eq!(result["conditions"]["high_violations"], json!({"paint_changes": 1}));
    let solved = dir.run(SOLVE).json();
    assert_eq!((&solved["objective"], &solved["status"]), (&json!(1_001_000), &json!("optimal")));
}

#[test]
fn a_faulty_day_is_refused_by_name() {
    for (file, from, to, hint) in [
        ("ratios.txt", "LPRC3", "LPRC9", "vehicles.txt, row 1: there is no column \"LPRC9\""),
        ("ratios.txt", "1/8;0;LPRC3;", "", "the column \"LPRC3\" is no ratio"),
        ("ratios.txt", "2/3", "02-Mar", "ratios.txt, row 2: HPRC1: the ratio \"02-Mar\""),
        ("ratios.txt", "1/10", "1/9999", "5000 cars, which is the limit"),
        ("vehicles.txt", "007011", "007010", "row 12: the Ident \"007010\" is already in row 11"),
        ("optimization_objectives.txt", "2;paint", "2;pint", "row 3: unknown objective"),
    ] {
        let dir = TestDir::new();
        let file = format!("plant/{file}");
        dir.write(&file, dir.read(&file).replace(from, to));
        let output = dir.run(SOLVE);
        assert!(output.code == 2 && output.stderr.contains(hint), "{}", output.stderr);
    }
    let dir = TestDir::new();
    let one_color = ["black", "gray", "silver", "blue", "red"]
        .iter()
        .fold(dir.read("plant/vehicles.txt"), |text, color| text.replace(color, "white"));
    dir.write("plant/vehicles.txt", one_color);
    dir.write("plant/paint_batch_limit.txt", "limitation;\n2;");
    assert!(
        dir.run(SOLVE).stderr.contains("paint_batch_limit.txt: the batch limit of 2 cannot be met")
    );
    std::fs::remove_file(dir.path().join("plant/ratios.txt")).unwrap();
    assert!(dir.run(SOLVE).stderr.contains("ratios.txt"));
    assert!(
        dir.pipe("9 1 1\n1\n2\n0 8 1", "car-sequencing solve -")
            .stderr
            .contains("line 1: this calls for 9 cars")
    );
}
