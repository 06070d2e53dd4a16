//! The `qubo` command.

use serde_json::json;

use crate::TestDir;

#[test]
fn the_sample_is_solved_with_a_proof_and_written() {
    let dir = TestDir::new();
    let result = dir.run("qubo solve crews.lp --json -o solution.csv").json();
    assert_eq!((&result["objective"], &result["status"]), (&json!(9), &json!("optimal")));
    assert_eq!(result["solution"]["p3"], 1);
    assert!(dir.read("solution.csv").contains("south,1"));
    assert!(
        dir.run("qubo solve crews.lp").stdout.contains("Objective 9 (minimized, proved optimal)")
    );
}

#[test]
fn the_objective_is_in_the_files_own_sense_and_numbering() {
    let dir = TestDir::new();
    let triangle = "3 3\n1 2 5\n2 3 4\n1 3 -1\n";
    for (flags, objective) in [("maxcut", 9), ("orlib", 16), ("subgraph --choose 2", 5)] {
        let result = dir.pipe(triangle, &format!("qubo solve - --json --format {flags}")).json();
        assert_eq!(result["objective"], objective);
        assert!(result["solution"].as_object().unwrap().keys().eq(["1", "2", "3"]));
    }
    assert_eq!(dir.pipe("0 0 3\n0 5 -1", "qubo solve - --json --maximize").json()["objective"], 3);
    let ambiguous = dir.pipe(triangle, "qubo solve -");
    assert!(ambiguous.code == 2 && ambiguous.stderr.contains("--format"));
}

#[test]
fn an_exported_day_has_the_optimum_of_the_day_in_every_format() {
    let dir = TestDir::new();
    let switches = dir.run("paintshop solve small.json --json").json()["switches"].as_f64();
    dir.run("paintshop export small.json --format lp -o day.lp");
    dir.run("qubo convert day.lp --to qbsolv -o day.qubo");
    for file in ["day.lp", "day.qubo"] {
        let result = dir.run(&format!("qubo solve {file} --json")).json();
        assert_eq!(
            result["objective"].as_f64().zip(result["offset"].as_f64()).map(|(a, b)| a + b),
            switches
        );
    }
}

#[test]
fn a_model_without_a_valid_solution_exits_with_1_and_writes_nothing() {
    let dir = TestDir::new();
    dir.write("old.json", "kept");
    let output =
        dir.pipe("min\n x\nst\n much: x + y >= 3\nbin\n x y", "qubo solve - --json -o old.json");
    assert_eq!(
        (output.code, &output.json()["status"], &output.json()["solution"]),
        (1, &json!("no-valid-solution"), &json!(null))
    );
    assert!(output.stderr.contains("\"much\"") && dir.read("old.json") == "kept");
}

#[test]
fn a_refused_conversion_leaves_the_old_file() {
    let dir = TestDir::new();
    dir.write("old.coo", "kept");
    let output = dir.run("qubo convert crews.lp --to coo -o old.coo");
    assert!(
        output.code == 2 && output.stderr.contains("\"budget\"") && dir.read("old.coo") == "kept"
    );
    assert_eq!(dir.run("qubo convert crews.lp --to lp -o crews.lp").code, 2);
}
