use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::Desk;

/// Sends `signal` once the log shows a solution by its `sign`, and returns the result.
fn interrupted(desk: &Desk, line: &str, sign: &str, signal: &str) -> serde_json::Value {
    let mut command = desk.command(&format!("{line} --time-limit 60 --json -vv"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("DEBUG") && line.contains(sign)));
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
fn ctrl_c_and_sigterm_print_and_write_the_best_plan() {
    for (start, signal) in [
        ("paintshop solve", "-INT"),
        ("scatter-search", "-INT"),
        ("khot-tabu", "-INT"),
        ("rpmts", "-INT"),
    ] {
        let desk = Desk::new();
        desk.run("paintshop generate --cars 900 --colors 8 -o big.json");
        let result =
            interrupted(&desk, &format!("{start} big.json -o plan.csv"), " switches", signal);
        assert_eq!(
            desk.run("paintshop check big.json plan.csv --json").json()["switches"],
            result["switches"]
        );
    }
}

#[test]
fn ctrl_c_prints_and_writes_the_best_solution_of_every_qubo_method() {
    let desk = Desk::new();
    desk.run("paintshop export day.csv --format lp -o day.lp");
    for method in qubo_solver::Method::ALL {
        let result = interrupted(
            &desk,
            &format!("qubo solve day.lp --method {method} -o best.json"),
            " objective ",
            "-INT",
        );
        let written: serde_json::Value = serde_json::from_str(&desk.read("best.json")).unwrap();
        assert!(result["objective"].is_number() && written == result);
    }
}

#[test]
fn ctrl_c_prints_and_writes_the_best_tour() {
    let desk = Desk::new();
    for method in ["auto", "scatter-search"] {
        let line = format!("permutation-qubo solve deliveries.tsp --method {method} -o best.tour");
        let result = interrupted(&desk, &line, " objective ", "-INT");
        assert_eq!(
            desk.run("permutation-qubo check deliveries.tsp best.tour --json").json()["objective"],
            result["objective"]
        );
    }
}

#[test]
fn ctrl_c_prints_and_writes_the_best_sequence() {
    let desk = Desk::for_every_solver();
    let result =
        interrupted(&desk, "car-sequencing solve tight.txt -o best.txt", " objective ", "-INT");
    assert_eq!(
        desk.run("car-sequencing check tight.txt best.txt --json").json()["objective"],
        result["objective"]
    );
}

#[test]
fn sigterm_is_as_ctrl_c_for_every_search() {
    let desk = Desk::for_every_solver();
    for solver in crate::SOLVERS.into_iter().filter(|solver| !solver.starts_with("maintain-color"))
    {
        let result = interrupted(&desk, &format!("{solver} -o best.json"), "progress", "-TERM");
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&desk.read("best.json")).unwrap(),
            result
        );
    }
}
