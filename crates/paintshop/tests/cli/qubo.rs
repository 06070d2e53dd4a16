use serde_json::json;

use crate::Desk;

#[test]
fn the_sample_is_solved_with_a_proof_and_written() {
    let desk = Desk::new();
    let result = desk.run("qubo solve crews.lp --json -o solution.csv").json();
    assert_eq!((&result["objective"], &result["status"]), (&json!(9), &json!("optimal")));
    assert_eq!(result["solution"]["p3"], 1);
    assert!(desk.read("solution.csv").contains("south,1"));
    assert!(
        desk.run("qubo solve crews.lp").stdout.contains("Objective 9 (minimized, proved optimal)")
    );
}

#[test]
fn the_objective_is_in_the_files_own_sense_and_numbering() {
    let (desk, triangle) = (Desk::new(), "3 3\n1 2 5\n2 3 4\n1 3 -1\n");
    for (flags, objective) in [("maxcut", 9), ("orlib", 16), ("subgraph --choose 2", 5)] {
        let result = desk.pipe(triangle, &format!("qubo solve - --json --format {flags}")).json();
        assert_eq!(result["objective"], objective);
        assert!(result["solution"].as_object().unwrap().keys().eq(["1", "2", "3"]));
    }
    assert_eq!(desk.pipe("0 0 3\n0 5 -1", "qubo solve - --json --maximize").json()["objective"], 3);
    let ambiguous = desk.pipe(triangle, "qubo solve -");
    assert!(ambiguous.code == 2 && ambiguous.stderr.contains("--format"));
}

#[test]
fn an_exported_day_has_the_optimum_of_the_day_in_every_format() {
    let desk = Desk::new();
    let switches = desk.run("paintshop solve small.json --json").json()["switches"].as_f64();
    desk.run("paintshop export small.json --format lp -o day.lp");
    desk.run("qubo convert day.lp --to qbsolv -o day.qubo");
    for file in ["day.lp", "day.qubo"] {
        let result = desk.run(&format!("qubo solve {file} --json")).json();
        assert_eq!(
            result["objective"].as_f64().zip(result["offset"].as_f64()).map(|(a, b)| a + b),
            switches
        );
    }
}

#[test]
fn a_model_without_a_valid_solution_exits_with_1_and_writes_nothing() {
    let desk = Desk::new();
    desk.write("old.json", "kept");
    let ran =
        desk.pipe("min\n x\nst\n much: x + y >= 3\nbin\n x y", "qubo solve - --json -o old.json");
    assert_eq!(
        (ran.code, &ran.json()["status"], &ran.json()["solution"]),
        (1, &json!("no-valid-solution"), &json!(null))
    );
    assert!(ran.stderr.contains("\"much\"") && desk.read("old.json") == "kept");
}

#[test]
fn a_refused_conversion_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("old.coo", "kept");
    let ran = desk.run("qubo convert crews.lp --to coo -o old.coo");
    assert!(ran.code == 2 && ran.stderr.contains("\"budget\"") && desk.read("old.coo") == "kept");
    assert_eq!(desk.run("qubo convert crews.lp --to lp -o crews.lp").code, 2);
}
