//! The `--plant` file, which holds a plant's rules and column names.

use crate::TestDir;

/// A folder with an order list, and with a plant file and its costs in `site/`.
fn dir_with_plant_file() -> TestDir {
    let dir = TestDir::new();
    std::fs::create_dir(dir.path().join("site")).unwrap();
    dir.write("site/plant.toml", include_str!("../fixtures/plant-v1.toml"));
    dir.write("site/changes.csv", "Von,Nach,Minuten\nred,blue,5\nblue,red,3\n");
    let rows = ["S1,van,,blue,x", "S2,van,,red,x", "S3,van,,red,x", "S4,van,,red,x"];
    dir.write("list.csv", format!("Skid,Body,Roof,Finish,Fixed\n{}\n", rows.join("\n")));
    dir
}

#[test]
fn version_1_of_a_plant_file_sets_everything_and_flags_win() {
    let dir = dir_with_plant_file();
    let run = |flags| dir.run(&format!("paintshop solve list.csv --plant site/plant.toml {flags}"));
    // With at most two in a row, the blue car must stand between red ones.
    assert_eq!(run("--json").json()["cost"], 8);
    assert_eq!(run("--json --max-run 3 -o plan.csv").json()["cost"], 5);
    assert!(dir.read("plan.csv").ends_with("S3,van,,red,x\nS4,van,,blue,x\n"));
    assert_eq!(run("--max-run 3 --column locked=Fixed --json").json()["cost"], 8);
    assert_eq!(run("-o site/changes.csv").code, 2);
}

#[test]
fn a_mistake_in_a_plant_file_or_a_column_flag_is_named() {
    let dir = dir_with_plant_file();
    for (content, flags, message) in [
        ("max-run = 2", "", "line 1: unknown key \"max-run\"; did you mean \"max_run\""),
        (
            "[columns]\nlock = 'Fixed'",
            "",
            "columns: unknown role \"lock\"; did you mean \"locked\"",
        ),
        ("version = 2", "", "format version 2"),
        ("version = 1", " --column Fixed", "write it as ROLE=HEADER"),
        ("version = 1", " --column color=Finish --column day=Tag", "there is no column \"Tag\""),
    ] {
        dir.write("plant.toml", content);
        let output = dir.run(&format!("paintshop solve list.csv --plant plant.toml{flags}"));
        assert!(output.code == 2 && output.stderr.contains(message), "{}", output.stderr);
    }
}
