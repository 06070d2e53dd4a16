use std::fs;

use crate::{GRID, Lab};

#[test]
fn a_faulty_config_is_refused_before_any_run() {
    for (from, to, hint) in [
        (
            "seeds = 2",
            "seed = 2",
            "grid.toml, line 3: unknown key \"seed\"; did you mean \"seeds\"?",
        ),
        ("count = 2", "[parameters.scatter]\ndeph = 1", "did you mean \"depth\"?"),
        ("count = 2", "[parameters.scatter]\nsubset = 9", "the subset size must be"),
        ("count = 2", "[parameters]\npenalty = \"greedy\"", "\"maintain-color\" or a number"),
        ("ss-k-hot-capped", "ss-khot-capped", "did you mean \"ss-k-hot-capped\"?"),
        ("ss-k-hot-capped", "maintain-color", "methods: \"maintain-color\" appears twice"),
        ("N*C/6000", "N+1", "a product such as"),
        ("N*C/6000", "1e300*N", "the limit is"),
        ("seeds = 2", "seeds = 4000000000", "the limit is"),
        ("seeds = 2", "version = 2", "config version 2"),
        ("[20, 40]", "[20, 3]", "instances of 3 cars"),
        ("count = 2", "files = [\"absent.csv\"]", "absent.csv"),
    ] {
        let lab = Lab::new(&GRID.replace(from, to));
        let message = lab.run("experiment grid.toml --out out", 2);
        assert!(message.contains(hint) && !lab.path("out").exists(), "{message}");
    }
    assert!(
        Lab::new(GRID)
            .run("experiment grid.toml --profile papre", 2)
            .contains("did you mean \"paper\"?")
    );
}

#[test]
fn records_of_a_changed_config_or_file_are_never_mixed() {
    let config = format!("{GRID}files = [\"day.csv\"]\n");
    let lab = Lab::new(&config);
    fs::write(lab.path("day.csv"), "model,color\na,red\na,blue\n").unwrap();
    lab.run("experiment grid.toml --out out", 0);
    let records = lab.read("out/records.jsonl");

    fs::write(
        lab.path("grid.toml"),
        format!("# A comment changes nothing.\n{config}[slurm]\npartition = \"long\""),
    )
    .unwrap();
    assert!(lab.run("experiment grid.toml --out out", 0).contains("; 0 to do"));
    assert!(lab.run("experiment grid.toml --out out --threads 2", 2).contains("another config"));
    fs::write(lab.path("grid.toml"), format!("{config}[parameters]\ntenure = 0.2")).unwrap();
    assert!(lab.run("experiment grid.toml --out out", 2).contains("another config"));
    fs::write(lab.path("grid.toml"), &config).unwrap();
    fs::write(lab.path("day.csv"), "model,color\na,blue\na,red\nb,red\n").unwrap();
    assert!(lab.run("experiment grid.toml --out out", 2).contains("another config"));
    assert_eq!(lab.read("out/records.jsonl"), records);

    for (damaged, hint) in [
        (format!("{{\"oops\n{records}"), "records.jsonl, line 1: the record is damaged"),
        (records.replacen("\"version\":1", "\"version\":2", 1), "record version 2"),
        (
            records.replacen("\"fingerprint\":\"", "\"fingerprint\":\"x", 1),
            "line 2: this record is from another config",
        ),
    ] {
        fs::write(lab.path("out/records.jsonl"), damaged).unwrap();
        assert!(lab.run("report out", 2).contains(hint), "{hint}");
    }
}
