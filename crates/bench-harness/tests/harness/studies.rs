use std::fs;

use crate::Lab;

const STUDIES: &str = include_str!("../fixtures/studies-v1.toml");

fn lab(config: &str) -> Lab {
    let lab = Lab::new(config);
    fs::create_dir(lab.path("data")).unwrap();
    fs::write(lab.path("data/pair.dat"), "2\n0 3 1 0\n0 5 7 0").unwrap();
    fs::write(lab.path("data/shop.txt"), "2 2\n3 5\n4 7").unwrap();
    fs::write(lab.path("data/best_known.csv"), "file,best\npair.dat,20\nshop.txt,15\n").unwrap();
    lab
}

#[test]
fn studies_give_valid_runs_and_the_deviation_from_the_best_known() {
    let lab = lab(STUDIES);
    lab.run("experiment grid.toml --data data --out out", 0);
    let (records, summary) = (lab.records(), lab.read("out/summary.csv"));
    assert_eq!((records.len(), &records[0]["settings"]["temperature"]), (10, &10.0.into()));
    for row in [
        "Weights,pair,2,low,2,0,0,,,20.00,,",
        "Weights,pair,2,auto,2,2,2,22.00,22,20.00,10.00,",
        "Schedules,shop,2,neh,2,2,0,15.00,15,15.00,0.00,",
    ] {
        assert!(summary.contains(row), "{summary}");
    }
    assert!(lab.read("out/arpd.svg").contains("Schedules"));
    assert!(lab.run("experiment grid.toml --data data --out out", 0).contains("; 0 to do"));
}

#[test]
fn long_file_names_stand_whole_under_their_bars() {
    let names = Vec::from_iter((10..25).map(|day| format!("{day}_EP_RAF_ENP_S22_J3")));
    let files = names.iter().map(|name| format!("\"{name}\", ")).collect::<String>();
    let config = include_str!("../fixtures/sequencing-v1.toml").replace("\"five.txt\"", &files);
    let lab = lab(&config);
    for name in &names {
        fs::write(lab.path(&format!("data/{name}")), "1 1 1\n1\n2\n0 1 1").unwrap();
    }
    lab.run("experiment grid.toml --data data --out out", 0);
    let figure = lab.read("out/arpd.svg");
    assert!(names.iter().all(|name| figure.contains(name)));
}

#[test]
fn a_faulty_study_is_refused_before_any_run() {
    assert!(lab(STUDIES).run("experiment grid.toml", 2).contains("--data"));
    for (from, to, hint) in [
        ("\"swarm\"", "\"swam\"", "did you mean \"swarm\"?"),
        ("trials", "trails", "did you mean \"trials\"?"),
        ("\"auto\"", "\"neh\"", "is for flow shops"),
        ("M/100", "C/100", "numbers and N and M"),
        ("seeds = 2", "methods = [\"auto\"]", "remove methods"),
    ] {
        let lab = lab(&STUDIES.replace(from, to));
        let message = lab.run("experiment grid.toml --data data --out out", 2);
        assert!(message.contains(hint) && !lab.path("out").exists(), "{message}");
    }
}

#[test]
fn a_sequencing_study_records_each_criterion() {
    let config = include_str!("../fixtures/sequencing-v1.toml");
    let day = lab(config);
    fs::write(day.path("data/five.txt"), "5 1 2\n1\n2\n0 4 1\n1 1 0\n").unwrap();
    let best = "file,best_paint_changes,best_high_violations,best_low_violations\nfive.txt,0,1,0\n";
    fs::write(day.path("data/sequencing.csv"), best).unwrap();
    day.run("experiment grid.toml --data data --out out", 0);
    assert_eq!(day.records()[0]["criteria"]["high_violations"], 2);
    assert!(
        day.read("out/summary.csv")
            .contains("Days,five,5,plain,1,1,1,2000000.00,2000000,1000000.00,100.00,")
    );
    let message =
        lab(&config.replace("recolor", "refine")).run("experiment grid.toml --data data", 2);
    assert!(message.contains("only the settings method and recolor"), "{message}");
}

#[test]
fn a_profile_may_keep_some_of_the_files() {
    let lab = lab(&format!("{STUDIES}\n[profiles.shops]\nfiles = [\"shop.txt\"]"));
    let printed = lab.run("experiment grid.toml --profile shops --data data --out out", 0);
    assert!(printed.contains("1 of 2 files"), "{printed}");
    assert!(lab.records().iter().all(|record| record["instance"]["size"] == "shop"));
}

#[test]
fn every_shipped_config_is_valid_up_to_its_missing_data() {
    for entry in fs::read_dir("../../configs").unwrap() {
        let config = fs::read_to_string(entry.unwrap().path()).unwrap();
        let has_studies = config.contains("[[studies]]");
        let printed = Lab::new(&config)
            .run("experiment grid.toml --dry-run", if has_studies { 2 } else { 0 });
        assert!(printed.contains(if has_studies { "with --data" } else { " to do" }), "{printed}");
    }
}

#[test]
fn the_control_solves_no_qubo_and_so_has_longer_tours() {
    let lab = lab(r#"
        seeds = 1
        seconds = 0.5
        [variants]
        control = { method = "hybrid", cluster_solver = "none", refine = false }
        qubos = { method = "hybrid", trials = 2, refine = false }
        [[studies]]
        name = "Tours"
        files = ["deliveries.tsp"]
        methods = ["control", "qubos"]
    "#);
    fs::copy("../../data/deliveries.tsp", lab.path("data/deliveries.tsp")).unwrap();
    lab.run("experiment grid.toml --data data --out out", 0);
    let records = lab.records();
    let length = |method: &str| {
        records.iter().find(|record| record["method"] == method).unwrap()["objective"].as_f64()
    };
    assert!(length("qubos").unwrap() < length("control").unwrap());
}
