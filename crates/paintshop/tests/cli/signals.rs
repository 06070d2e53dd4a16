//! Ctrl-C and SIGTERM end a search, and its best solution is still printed and written.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::TestDir;

/// Runs `line`, sends it `signal` once a debug log line contains `awaited`, and returns its JSON result.
fn interrupted(dir: &TestDir, line: &str, awaited: &str, signal: &str) -> serde_json::Value {
    let mut command = dir.command(&format!("{line} --time-limit 60 --json -vv"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("DEBUG") && line.contains(awaited)));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    log.for_each(drop);

    let output = child.wait_with_output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), result["stop"].as_str()), (Some(130), Some("interrupted")));
    result
}

#[test]
fn ctrl_c_prints_and_writes_the_best_plan() {
    for solver in ["paintshop solve", "scatter-search", "khot-tabu", "rpmts"] {
        let dir = TestDir::new();
        dir.run("paintshop generate --cars 900 --colors 8 -o big.json");
        let result =
            interrupted(&dir, &format!("{solver} big.json -o plan.csv"), " switches", "-INT");
        assert_eq!(
            dir.run("paintshop check big.json plan.csv --json").json()["switches"],
            result["switches"]
        );
    }
}

#[test]
fn ctrl_c_prints_and_writes_the_best_solution_of_every_qubo_method() {
    let dir = TestDir::new();
    dir.run("paintshop export day.csv --format lp -o day.lp");
    for method in qubo_solver::Method::ALL {
        let result = interrupted(
            &dir,
            &format!("qubo solve day.lp --method {method} -o best.json"),
            " objective ",
            "-INT",
        );
        let written: serde_json::Value = serde_json::from_str(&dir.read("best.json")).unwrap();
        assert!(result["objective"].is_number() && written == result);
    }
}

#[test]
fn ctrl_c_prints_and_writes_the_best_tour() {
    let dir = TestDir::new();
    for method in ["auto", "scatter-search"] {
        let line = format!("permutation-qubo solve deliveries.tsp --method {method} -o best.tour");
        let result = interrupted(&dir, &line, " objective ", "-INT");
        assert_eq!(
            dir.run("permutation-qubo check deliveries.tsp best.tour --json").json()["objective"],
            result["objective"]
        );
    }
}

#[test]
fn ctrl_c_prints_and_writes_the_best_sequence() {
    let dir = TestDir::for_every_solver();
    let result =
        interrupted(&dir, "car-sequencing solve tight.txt -o best.txt", " objective ", "-INT");
    assert_eq!(
        dir.run("car-sequencing check tight.txt best.txt --json").json()["objective"],
        result["objective"]
    );
}

#[test]
fn sigterm_acts_like_ctrl_c_for_every_search() {
    let dir = TestDir::for_every_solver();
    for solver in crate::SOLVERS.into_iter().filter(|solver| !solver.starts_with("maintain-color"))
    {
        let result = interrupted(&dir, &format!("{solver} -o best.json"), "progress", "-TERM");
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&dir.read("best.json")).unwrap(),
            result
        );
    }
}
