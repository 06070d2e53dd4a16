use std::fs;

use crate::Lab;

/// A lab whose folder `set` holds these samples.
fn lab_with(samples: &[&str]) -> Lab {
    let lab = Lab::new("");
    for sample in samples {
        let copy = lab.path("set").join(sample);
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(format!("../../data/{sample}"), copy).unwrap();
    }
    lab
}

#[test]
fn a_fit_is_repeatable_and_changes_only_the_chosen_parameters() {
    let lab = lab_with(&["deliveries.tsp"]);
    let line = "tune permutation set --only tour --iterations 200 --trials 20";
    let printed = lab.run(line, 0);
    let (_, verdict) = printed.split_once("On other seeds").expect(&printed);
    assert!(verdict.lines().count() > 1, "{printed}");
    assert!(verdict.lines().skip(1).all(|line| line.starts_with("tour_uphill/")), "{printed}");
    assert_eq!(lab.run(line, 0), printed);
}

#[test]
fn every_family_takes_varied_parameters() {
    let plant = ["vehicles", "ratios", "paint_batch_limit", "optimization_objectives"]
        .map(|name| format!("plant/{name}.txt"));
    let plant = plant.each_ref().map(String::as_str);
    for (family, samples, work) in
        [("paint", &["day.csv"][..], 300), ("qubo", &["crews.lp"], 50), ("sequencing", &plant, 8)]
    {
        let line = format!("tune {family} set --iterations {work} --trials 20 --seeds 1");
        let printed = lab_with(samples).run(&line, 0);
        assert!(
            printed.contains("On other seeds") || printed.contains("No trial beat"),
            "{printed}"
        );
    }
}

#[test]
fn a_wrong_prefix_folder_or_file_is_named() {
    let lab = lab_with(&["graph.txt"]);
    assert!(lab.run("tune paint set --only walks", 2).contains("runs/beta/0"));
    assert!(lab.run("tune paint absent", 2).contains("absent"));
    assert!(lab.run("tune qubo set", 2).contains("graph.txt"));
}

#[test]
#[ignore = "slow; CI runs it"]
fn training_writes_weights_of_the_stored_shape() {
    let lab = Lab::new("");
    assert!(lab.run("train --clusters 10 --out weights.rs", 0).contains("On 2 clusters"));
    let shape = |text: &str| text.replace(|c: char| c.is_ascii_digit() || c == '-', "");
    let stored = include_str!("../../../permutation-qubo/src/hybrid/weights.rs");
    assert_eq!(shape(&lab.read("weights.rs")), shape(stored));
}
