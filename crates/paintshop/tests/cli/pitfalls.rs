//! Mistakes that solvers often make, checked for every binary. The modules `signals`, `limits` and
//! `qubo` cover three more: Ctrl-C, memory, and the conventions of matrix files.

use serde_json::{Value, json};

use crate::{SOLVERS, TestDir};

fn without_time(mut result: Value) -> Value {
    assert!(result["elapsed_seconds"].take().is_f64());
    result
}

#[test]
fn a_time_limit_ends_every_solver_whatever_its_work_limit() {
    let dir = TestDir::for_every_solver();
    for solver in SOLVERS {
        let result = dir
            .run(&format!("{solver} --time-limit 0.05 --iterations 1000000000000 --json"))
            .json();
        let is_instant = solver.starts_with("maintain-color") && result["stop"] == "finished";
        assert!(is_instant || result["stop"] == "time-limit", "{solver}: {}", result["stop"]);
    }
}

#[test]
fn a_seed_gives_one_answer_on_any_threads_and_another_seed_another() {
    let dir = TestDir::for_every_solver();
    for solver in SOLVERS {
        let run = |flags: &str| {
            let mut result =
                without_time(dir.run(&format!("{solver} --iterations 600 --json {flags}")).json());
            result["seed"].take();
            result
        };
        let first = run("--seed 1 --threads 1");
        assert_eq!(first, run("--seed 1 --threads 3"), "{solver}");
        assert_eq!(first == run("--seed 2"), solver.starts_with("maintain-color"), "{solver}");
    }
}

#[test]
fn fractions_are_kept_and_overflow_nan_and_infinity_are_refused() {
    let dir = TestDir::new();
    assert_eq!(
        dir.pipe("0 0 -0.25\n0 1 -0.125", "qubo solve - --json").json()["objective"],
        -0.375
    );
    dir.write("two.csv", "model,color\nvan,red\nbus,blue");
    dir.write("price.csv", "from,to,cost\nred,blue,0.25\nblue,red,1");
    assert_eq!(dir.run("paintshop solve two.csv --costs price.csv --json").json()["cost"], 0.25);
    assert_eq!(dir.pipe("2\n0 2.5 1 0\n0 5 7 0", "permutation-qubo solve -").code, 2);
    for number in ["1e300", "nan", "inf"] {
        dir.write("price.csv", format!("from,to,cost\nred,blue,{number}\nblue,red,1"));
        for (input, line) in [
            (format!("0 1 {number}"), "qubo solve -".into()),
            (format!("2\n0 {number} 1 0\n0 5 7 0"), "permutation-qubo solve -".into()),
            (format!("1 1 1\n1\n{number}\n0 1 1"), "car-sequencing solve -".into()),
            (String::new(), "paintshop solve two.csv --costs price.csv".into()),
            (String::new(), format!("scatter-search day.csv --penalty {number}")),
            (String::new(), format!("khot-tabu day.csv --penalty {number}")),
            (String::new(), format!("rpmts day.csv --penalty {number}")),
        ] {
            assert_eq!(dir.pipe(&input, &line).code, 2, "{line} with {number}");
        }
    }
}

#[test]
fn tiny_problems_and_constant_objectives_get_the_right_answer() {
    let dir = TestDir::new();
    for solver in [
        "paintshop solve",
        "scatter-search",
        "khot-tabu --tenure 1",
        "rpmts --tenure 1",
        "maintain-color",
    ] {
        for (day, switches) in [
            ("model,color\nvan,red", 0),
            ("model,color\nvan,red\nvan,red", 0),
            ("model,color\nvan,red\nvan,blue", 1),
        ] {
            assert_eq!(
                dir.pipe(day, &format!("{solver} - --iterations 50 --json")).json()["switches"],
                switches,
                "{solver}"
            );
        }
    }
    for (input, solver, objective) in [
        ("p qubo 0 0 0 0", "qubo", 0),
        ("0 0 -1", "qubo", -1),
        ("0 0 0\n0 1 0", "qubo", 0),
        (
            "DIMENSION: 1\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0",
            "permutation-qubo",
            0,
        ),
        ("2\n0 0 0 0\n0 0 0 0", "permutation-qubo", 0),
        ("1 1 1\n1\n2\n0 1 1", "car-sequencing", 0),
        ("3 1 1\n1\n2\n0 3 1", "car-sequencing", 2_000_000),
    ] {
        assert_eq!(
            dir.pipe(input, &format!("{solver} solve - --json")).json()["objective"],
            objective,
            "{input}"
        );
    }
}

#[test]
fn a_search_that_ends_outside_the_constraints_says_so() {
    let dir = TestDir::for_every_solver();
    for line in [
        "paintshop solve big.json --method ss-no-hot --iterations 0",
        "scatter-search big.json --variant no-hot --iterations 0",
        "khot-tabu big.json --variant no-hot --iterations 0",
        "qubo solve day.lp --penalty 0.001 --method tabu --iterations 20",
        "permutation-qubo solve deliveries.tsp --method anneal --penalty 0.001 --iterations 5",
    ] {
        let output = dir.run(&format!("{line} --json"));
        assert_eq!(
            (output.code, &output.json()["status"]),
            (1, &json!("no-valid-solution")),
            "{line}"
        );
    }
}

#[test]
fn a_constant_objective_gets_a_penalty_above_0() {
    let dir = TestDir::new();
    for (input, line) in [
        ("min\n 0 x\nst\n x + y = 1\nbin\n x y", "qubo convert - --to coo"),
        ("min\n 0 x\nst\n x + y = 1\nbin\n x y", "qubo convert - --to coo --penalty mqc"),
        ("2\n0 0 0 0\n0 0 0 0", "permutation-qubo export - --format coo"),
        ("model,color\nvan,red", "paintshop export - --format coo --formulation mcmcpsp"),
    ] {
        let matrix = dir.pipe(input, line).stdout;
        assert!(matrix.lines().any(|entry| entry.starts_with("0 0 -")), "{line}: {matrix}");
    }
}

#[test]
fn a_mistyped_flag_is_an_error_that_names_the_nearest() {
    let dir = TestDir::new();
    for solver in SOLVERS {
        let output = dir.run(&format!("{solver} --time-limt 1"));
        assert!(
            output.code == 2 && output.stderr.contains("'--time-limit'"),
            "{solver}: {}",
            output.stderr
        );
    }
}

#[test]
fn an_ordinary_tsplib_file_is_read() {
    let triangle = "NAME : three\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 3 0\n4 5 0";
    assert_eq!(
        TestDir::new().pipe(triangle, "permutation-qubo solve - --json").json()["objective"],
        12
    );
}
