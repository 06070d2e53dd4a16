use std::fs;
use std::process::Stdio;

use crate::{GRID, Lab, wait_until};

#[test]
fn the_shipped_configs_hold_the_papers_protocol() {
    // Sizes times 25 repeats times methods; the sum of N/3 or N*C/3 over the methods that search.
    for (name, runs, hours) in [
        ("mcpsp", 10 * 25 * 6, 5660.0 / 3.0 * 125.0),
        ("mcmcpsp", 21 * 25 * 9, 540.0 * 10.0 * 200.0),
    ] {
        let lab = Lab::new(&fs::read_to_string(format!("../../configs/{name}.toml")).unwrap());
        let whole = lab.run("experiment grid.toml --profile paper --dry-run", 0);
        assert!(
            whole.contains(&format!("{runs} runs"))
                && whole.contains(&format!("{:.1} hours", hours / 3600.0)),
            "{whole}"
        );
        assert!(
            !whole.contains("shortened")
                && lab.run("experiment grid.toml --dry-run", 0).contains("shortened")
        );
        assert!(!lab.path("results").exists());
    }
}

#[test]
fn a_grid_gives_records_tables_and_figures_that_say_it_was_shortened() {
    let lab = Lab::new(&format!(
        "title = \"<script>x</script>\"\n{GRID}files = [\"=day.csv\"]\n[profiles.quick]\nseeds = 1"
    ));
    fs::copy("../../data/day.csv", lab.path("=day.csv")).unwrap();
    lab.run("experiment grid.toml --out out --jobs 2", 0);
    let records = lab.records();
    assert_eq!(records.len(), 10);
    for record in &records {
        assert_eq!(
            record["trace"].as_array().unwrap().last().unwrap()[1].as_f64(),
            record["switches"].as_f64()
        );
    }

    let searched =
        records.iter().filter(|r| r["instance"]["cars"] == 40 && r["method"] == "ss-k-hot-capped");
    let valid: Vec<f64> = searched.filter_map(|record| record["switches"].as_f64()).collect();
    let row = format!(
        "3 colors,40,40,3,ss-k-hot-capped,2,{},0,{:.2},",
        valid.len(),
        valid.iter().sum::<f64>() / valid.len() as f64
    );
    assert!(
        lab.read("out/summary.csv").contains(&row)
            && lab.read("out/summary.csv").contains("files,'=day.csv,")
    );
    for name in ["improvement.svg", "switches.svg", "convergence.svg", "report.html"] {
        let drawn = lab.read(&format!("out/{name}"));
        assert!(
            drawn.contains("a shortened protocol: 1 of 2 seeds") && !drawn.contains("<script"),
            "{name}"
        );
    }
    let page = lab.read("out/report.html");
    fs::remove_file(lab.path("out/report.html")).unwrap();
    lab.run("report out", 0);
    assert_eq!(
        (lab.read("out/report.html").matches("<svg").count(), lab.read("out/report.html")),
        (3, page)
    );
}

#[test]
fn the_report_gives_each_methods_distance_from_the_optimum_that_another_run_proved() {
    let lab = Lab::new(&GRID.replace("ss-k-hot-capped", "exact").replace("6000", "1"));
    lab.run("experiment grid.toml --out out", 0);
    let records = lab.records();
    let switches = |method: &str| -> f64 {
        let own = records.iter().filter(|r| r["instance"]["cars"] == 40 && r["method"] == method);
        own.map(|record| record["switches"].as_f64().unwrap()).sum()
    };
    let above = (switches("maintain-color") - switches("exact")) / 4.0;
    let table = lab.read("out/optimum.csv");
    assert!(above > 0.0 && table.contains("3 colors,40,exact,4,4,0.00,"), "{table}");
    let row = format!("<td>40</td><td>{above:.2}</td><td>0.00</td><td>2 of 2</td>");
    assert!(lab.read("out/report.html").contains(&row));
}

#[test]
fn after_a_kill_and_a_half_written_line_the_command_resumes_and_repeats_nothing() {
    let lab = Lab::new(&GRID.replace("6000", "600"));
    let mut child =
        lab.command("experiment grid.toml --out out").stdout(Stdio::null()).spawn().unwrap();
    wait_until("three runs are done", || lab.records().len() >= 3);
    child.kill().unwrap();
    child.wait().unwrap();
    let before = lab.read("out/records.jsonl");
    fs::write(lab.path("out/records.jsonl"), format!("{before}{}", &before[..100])).unwrap();

    assert!(
        lab.run("report out", 0).contains("of 16 runs")
            && lab.read("out/report.html").contains("Incomplete")
    );
    lab.run("experiment grid.toml --out out", 0);
    assert_eq!((lab.records().len(), lab.read("out/records.jsonl").lines().count()), (16, 16));
    assert!(lab.read("out/records.jsonl").starts_with(&before));
    assert!(lab.run("experiment grid.toml --out out", 0).contains("; 0 to do"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_exits_130_and_records_no_run_that_was_cut_short() {
    let lab = Lab::new(&GRID.replace("N*C/6000", "1000"));
    let mut child =
        lab.command("experiment grid.toml --out out").stdout(Stdio::null()).spawn().unwrap();
    wait_until("the greedy run is done", || lab.records().len() == 1);
    assert!(lab.run("experiment grid.toml --out out", 2).contains("another command is running"));
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!((child.wait().unwrap().code(), lab.records().len()), (Some(130), 1));
}

#[test]
fn version_1_of_the_config_and_its_records_open_and_resume() {
    let lab = Lab::new(&fs::read_to_string("tests/fixtures/config-v1.toml").unwrap());
    fs::create_dir(lab.path("out")).unwrap();
    fs::copy("tests/fixtures/records-v1.jsonl", lab.path("out/records.jsonl")).unwrap();
    assert!(lab.run("experiment grid.toml --out out", 0).contains("; 0 to do"));
    assert!(lab.read("out/figure-6-improvement.svg").contains("Figure 6"));
}

#[test]
fn the_experiments_of_the_manual_that_need_no_data_are_accepted() {
    let (lab, mut accepted) = (Lab::new(""), 0);
    for page in ["experiments", "paper"]
        .map(|name| std::fs::read_to_string(format!("../../docs/researcher/{name}.md")).unwrap())
    {
        for line in page.lines().filter_map(|line| line.strip_prefix("cargo xtask ")) {
            let config = line.split(' ').nth(1).unwrap();
            std::fs::copy(format!("../../{config}"), lab.path("grid.toml")).unwrap();
            assert!(
                lab.run(&format!("{} --dry-run", line.replace(config, "grid.toml")), 0)
                    .contains(" runs")
            );
            accepted += 1;
        }
    }
    assert_eq!(accepted, 9);
}

#[test]
fn a_budget_in_moves_is_met_within_four_iterations_and_gives_the_same_results_again() {
    let config = GRID
        .replace("seconds = \"N*C/6000\"", "seconds = 60\nmoves = [20_000, 200_000]")
        .replace("\"maintain-color\"", "\"rpmts\", \"ss-k-hot\"");
    let [first, second] = [(); 2].map(|()| {
        let lab = Lab::new(&config);
        lab.run("experiment grid.toml --out out", 0);
        assert!(lab.read("out/moves.svg").contains("40 cars, 3 colors"));
        assert!(lab.read("out/report.html").contains("Moves weighed in an iteration"));
        assert!(lab.read("out/wilcoxon.csv").contains("40 cars, 3 colors, 2e5 moves"));
        lab.records()
    });
    assert_eq!(first.len(), 48);
    for (record, again) in first.iter().zip(second) {
        let [moves, limit, iterations] =
            [&record["moves"], &record["instance"]["move_limit"], &record["iterations"]]
                .map(|value| value.as_f64().unwrap());
        assert!((moves - limit).abs() <= 4.0 * moves / iterations, "{record}");
        assert_eq!((&record["switches"], &record["moves"]), (&again["switches"], &again["moves"]));
    }
    let message = Lab::new(&config.replace("rpmts", "auto")).run("experiment grid.toml", 2);
    assert!(message.contains("remove auto from methods"), "{message}");
}

#[test]
fn a_profile_may_keep_some_sizes_and_end_its_runs_at_the_proven_optimum() {
    let config = GRID.replace("\"N*C/6000\"", "3600").replace("\"maintain-color\"", "\"exact\"");
    let lab = Lab::new(&format!("{config}[profiles.quick]\ncars = [20]\nstop_at_bound = true"));
    assert!(
        lab.run("experiment grid.toml --out out", 0).contains("shortened protocol: 1 of 2 sizes")
    );
    for pair in lab.records().chunks(2) {
        assert_eq!(
            (&pair[0]["status"], &pair[0]["switches"]),
            (&"optimal".into(), &pair[1]["switches"])
        );
    }
    let message =
        Lab::new(&format!("{config}[profiles.quick]\ncars = [30]")).run("experiment grid.toml", 2);
    assert!(message.contains("cars must be some of instances.cars"), "{message}");
}

#[test]
fn the_one_hot_penalty_of_a_config_reaches_the_search() {
    let grid = GRID.replace("\"maintain-color\", \"ss-k-hot-capped\"", "\"ts-no-hot\"");
    let grid = format!("moves = [20000]\n{}", grid.replace("N*C/6000", "60"));
    let switches = |weight: f64| {
        let lab =
            Lab::new(&format!("{grid}[parameters]\npenalty = 3\none_hot_penalty = {weight:?}"));
        lab.run("experiment grid.toml --out out", 0);
        let records = lab.records();
        assert!(records.iter().all(|record| record["settings"]["one_hot_penalty"] == weight));
        Vec::from_iter(records.iter().map(|record| record["switches"].as_u64()))
    };
    // These runs are repeatable, so only the weight can make them differ.
    assert_eq!(switches(3.0), switches(3.0));
    assert_ne!(switches(0.001), switches(3.0));
}
