use serde_json::json;

use crate::Desk;

#[test]
fn every_binary_prints_the_same_result_as_its_method() {
    let desk = Desk::new();
    for (binary, method) in [
        ("scatter-search --variant k-hot-capped", "ss-k-hot-capped"),
        ("khot-tabu", "ts-1-hot-k-hot-capped"),
        ("rpmts", "rpmts"),
        ("maintain-color", "maintain-color"),
    ] {
        let flags = "day.csv --iterations 500 --seed 3 --json";
        let [mut own, mut general] =
            [binary.to_owned(), format!("paintshop solve --method {method}")]
                .map(|start| desk.run(&format!("{start} {flags}")).json());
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
    let desk = Desk::new();
    for day in ["day.csv", "small.toml"] {
        for (plan, coat) in [
            ("p.csv", "base"),
            ("p.tsv", "base"),
            ("p.json", "base"),
            ("p.csv", "filler"),
            ("p.json", "filler"),
        ] {
            let solved = desk
                .run(&format!(
                    "paintshop solve {day} --coat {coat} --time-limit 0.05 --json -o {plan}"
                ))
                .json();
            let checked = desk.run(&format!("paintshop check {day} {plan} --coat {coat} --json"));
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
    let desk = Desk::new();
    let day = desk.run("paintshop generate --cars 30 --colors 4 --seed 2").stdout;
    let [first, second] =
        [1, 2].map(|threads| desk.pipe(&day, &format!("paintshop solve - --threads {threads}")));
    assert!(first.stdout.starts_with("30 cars, 3 models, 4 colors\n"));
    assert_eq!((first.code, first.stdout), (0, second.stdout));
}

#[test]
fn no_valid_plan_exits_1_and_writes_nothing() {
    let desk = Desk::new();
    desk.write("plan.csv", "yesterday");
    let ran =
        desk.run("paintshop solve small.json --method ss-no-hot --iterations 0 --json -o plan.csv");
    assert_eq!(
        (ran.code, json!([ran.json()["status"], ran.json()["colors"]])),
        (1, json!(["no-valid-solution", null]))
    );
    assert_eq!(desk.read("plan.csv"), "yesterday");
    assert_eq!(desk.pipe(&ran.stdout, "paintshop check small.json -").code, 1);
}

#[test]
fn a_wrong_plan_fails_the_check() {
    let ran = Desk::new()
        .pipe(&json!({"colors": vec!["red"; 12]}).to_string(), "paintshop check small.json -");
    assert_eq!(ran.code, 1);
    assert!(ran.stdout.contains("model \"sedan\" needs 1 cars in \"blue\", but the plan has 0"));
}

#[test]
fn export_writes_the_matrix_of_equation_6() {
    let ran = Desk::new().pipe("a a", "paintshop export - --format qbsolv --penalty 2.5");
    assert_eq!(ran.stdout, "c offset=2.5\np qubo 0 2 2 1\n0 0 -1.5\n1 1 -1.5\n0 1 3\n");
}
