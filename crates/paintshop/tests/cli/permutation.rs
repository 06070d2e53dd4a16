//! The `permutation-qubo` command.

use serde_json::json;

use crate::TestDir;

/// A quadratic assignment problem with two facilities.
const TINY_QAP: &str = "2\n0 3 1 0\n0 5 7 0";

#[test]
fn a_tour_is_written_in_every_form_and_each_checks() {
    let dir = TestDir::new();
    for file in ["best.tour", "best.sln", "best.json"] {
        let line = format!(
            "permutation-qubo solve deliveries.tsp --method hybrid --iterations 300 --json -o {file} --report tour.svg"
        );
        let objective = dir.run(&line).json()["objective"].clone();
        let checked = dir.run(&format!("permutation-qubo check deliveries.tsp {file} --json"));
        assert_eq!((checked.code, &checked.json()["objective"]), (0, &objective));
    }
    assert_eq!(dir.read("tour.svg").matches("<circle").count(), 60);
    dir.write("short.sln", "3 10\n1 2 3");
    assert_eq!(dir.run("permutation-qubo check deliveries.tsp short.sln").code, 1);
}

#[test]
fn a_flow_shop_has_a_bar_for_each_operation_and_an_assignment_no_picture() {
    let dir = TestDir::new();
    let output = dir.pipe("2 2\n3 5\n4 7", "permutation-qubo solve - --json -o chart.svg");
    assert_eq!(
        (&output.json()["objective"], &output.json()["permutation"]),
        (&json!(15), &json!([0, 1]))
    );
    assert_eq!(dir.read("chart.svg").matches("<rect x").count(), 4);
    assert_eq!(dir.pipe(TINY_QAP, "permutation-qubo solve - --report chart.svg").code, 2);
}

#[test]
fn every_command_takes_the_same_weight_from_a_rule() {
    let dir = TestDir::new();
    let weights = dir.pipe(TINY_QAP, "permutation-qubo weights - --json").json();
    assert_eq!(
        weights,
        json!({"version": 1, "ub": 48, "mqc": 26, "vlm": 26, "momc": 13, "moc": 11})
    );
    let direct = dir.pipe(TINY_QAP, "permutation-qubo export - --format coo --penalty momc").stdout;
    let lp = dir.pipe(TINY_QAP, "permutation-qubo export - --format lp").stdout;
    assert!(direct.contains("0 0 -26\n"));
    assert_eq!(dir.pipe(&lp, "qubo convert - --to coo --penalty momc").stdout, direct);
    assert_eq!(
        dir.pipe(&lp, "qubo solve - --penalty ub --method tabu --json").json()["objective"],
        22
    );

    let lp = dir.run("paintshop export small.json --format lp").stdout;
    let exported = dir.run("paintshop export small.json --format coo --penalty ub").stdout;
    assert_eq!(dir.pipe(&lp, "qubo convert - --to coo --penalty ub").stdout, exported);
}

#[test]
fn a_flag_that_the_method_cannot_honor_is_refused() {
    let dir = TestDir::new();
    for (flags, hint) in [
        ("--penalty moc", "takes no penalty"),
        ("--method hybrid", "tours and flow shops"),
        ("--method anneal --encoding unary", "for tours"),
        ("--penalty 0", "above 0"),
    ] {
        let output = dir.pipe(TINY_QAP, &format!("permutation-qubo solve - {flags}"));
        assert!(output.code == 2 && output.stderr.contains(hint), "{}", output.stderr);
    }
}
