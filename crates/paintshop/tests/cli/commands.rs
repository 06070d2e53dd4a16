//! The paint shop commands: their results, their written plans and their exit codes.

use serde_json::json;

use crate::TestDir;

#[test]
fn every_binary_prints_the_same_result_as_its_method() {
    let dir = TestDir::new();
    for (binary, method) in [
        ("scatter-search --variant k-hot-capped", "ss-k-hot-capped"),
        ("khot-tabu", "ts-1-hot-k-hot-capped"),
        ("rpmts", "rpmts"),
        ("maintain-color", "maintain-color"),
    ] {
        let flags = "day.csv --iterations 500 --seed 3 --json";
        let [mut own, mut general] =
            [binary.to_owned(), format!("paintshop solve --method {method}")]
                .map(|start| dir.run(&format!("{start} {flags}")).json());
        assert!(
            own["elapsed_seconds"].take().is_f64() && general["elapsed_seconds"].take().is_f64()
        );
        assert_eq!(own, general);
        assert_eq!(
            json!([own["version"], own["status"], own["method"], own["seed"], own["lower_bound"]]),
            json!([1, "feasible", method, 3, null])
        );
        let colors = own["colors"].as_array().unwrap();
        assert_eq!(own["switches"], colors.windows(2).filter(|pair| pair[0] != pair[1]).count());
    }
}

#[test]
fn a_written_plan_passes_the_check_in_each_format_and_coat() {
    let dir = TestDir::new();
    for day in ["day.csv", "small.toml"] {
        for (plan, coat) in [
            ("p.csv", "base"),
            ("p.tsv", "base"),
            ("p.json", "base"),
            ("p.csv", "filler"),
            ("p.json", "filler"),
        ] {
            let solved = dir
                .run(&format!(
                    "paintshop solve {day} --coat {coat} --time-limit 0.05 --json -o {plan}"
                ))
                .json();
            let checked = dir.run(&format!("paintshop check {day} {plan} --coat {coat} --json"));
            assert_eq!(
                (checked.code, &checked.json()["switches"]),
                (0, &solved["switches"]),
                "{day} {plan} {coat}"
            );
        }
    }
}

#[test]
fn without_limits_two_runs_print_the_same() {
    let dir = TestDir::new();
    let day = dir.run("paintshop generate --cars 30 --colors 4 --seed 2").stdout;
    let [first, second] =
        [1, 2].map(|threads| dir.pipe(&day, &format!("paintshop solve - --threads {threads}")));
    assert!(first.stdout.starts_with("30 cars, 3 models, 4 colors\n"));
    assert_eq!((first.code, first.stdout), (0, second.stdout));
}

#[test]
fn no_valid_plan_exits_1_and_writes_nothing() {
    let dir = TestDir::new();
    dir.write("plan.csv", "yesterday");
    let output =
        dir.run("paintshop solve small.json --method ss-no-hot --iterations 0 --json -o plan.csv");
    assert_eq!(
        (output.code, json!([output.json()["status"], output.json()["colors"]])),
        (1, json!(["no-valid-solution", null]))
    );
    assert_eq!(dir.read("plan.csv"), "yesterday");
    assert_eq!(dir.pipe(&output.stdout, "paintshop check small.json -").code, 1);
}

#[test]
fn a_wrong_plan_fails_the_check() {
    let output = TestDir::new()
        .pipe(&json!({"colors": vec!["red"; 12]}).to_string(), "paintshop check small.json -");
    assert_eq!(output.code, 1);
    assert!(output.stdout.contains("model \"sedan\" needs 1 cars in \"blue\", but the plan has 0"));
}

#[test]
fn export_writes_the_matrix_of_equation_6() {
    let output = TestDir::new().pipe("a a", "paintshop export - --format qbsolv --penalty 2.5");
    assert_eq!(output.stdout, "c offset=2.5\np qubo 0 2 2 1\n0 0 -1.5\n1 1 -1.5\n0 1 3\n");
}
