use user_files::OutputFile;

use super::*;
use crate::Criterion::{High, Low, Paint};

const RATIOS: &str = "Ratio;Prio;Ident\n1/2;1;Roof\n2/3;0;Radio";
const OBJECTIVES: &str = "rank;objective name\n2;paint\n1;high\n3;low";

/// The day of `RATIOS` and `OBJECTIVES`, with two cars of yesterday and three of today.
fn builder() -> ProblemBuilder {
    let mut builder = ProblemBuilder::default();
    builder.add_ratio("Roof", 1, 2, High).unwrap();
    builder.add_ratio("Radio", 2, 3, Low).unwrap();
    builder.prepend("z", "gray", &[true, false]).unwrap();
    builder.prepend("y", "green", &[false, true]).unwrap();
    builder.add_car("a", "red", &[true, true]).unwrap();
    builder.add_car("b;\"2\"", "blue", &[false, true]).unwrap();
    builder.add_car("c", "red", &[true, false]).unwrap();
    for criterion in [High, Paint, Low] {
        builder.add_criterion(criterion).unwrap();
    }
    builder
}

fn parse(vehicles: &str) -> Problem {
    Problem::parse_renault([vehicles, RATIOS, "limitation\n2", OBJECTIVES].map(str::as_bytes))
        .unwrap()
}

/// Compares all that a search or the checker sees.
fn assert_same(one: &Problem, other: &Problem) {
    assert_eq!(one.cars, other.cars);
    assert_eq!(one.previous, other.previous);
    assert_eq!(one.colors, other.colors);
    assert_eq!(one.ratios, other.ratios);
    assert_eq!(one.batch_limit, other.batch_limit);
    assert_eq!(one.criteria, other.criteria);
}

#[test]
fn a_built_problem_equals_the_one_parsed_from_renaults_files() {
    let built = builder().build(2).unwrap();
    let vehicles = "Date;SeqRank;Ident;Paint Color;Radio;Roof
2020 1 2;3;c;red;0;1
2020 1 2;1;a;red;1;1
2020 1 2;2;\"b;\"\"2\"\"\";blue;1;0
2020 1 1;1;y;green;1;0
2020 1 1;2;z;gray;0;1";
    assert_same(&built, &parse(vehicles));
    // Gray, red, blue, red is 3 changes. z and a have a roof side by side, and no 3 cars have 3 radios.
    assert_eq!(built.given().unwrap().objective(), 1_003_000);
}

#[test]
fn a_color_that_only_yesterday_has_keeps_its_last_spelling() {
    let vehicles = "Date;SeqRank;Ident;Paint Color;Radio;Roof
2020 1 1;1;y;GRAY;1;0
2020 1 1;2;z;gray;0;1
2020 1 2;1;a;red;1;1";
    assert_eq!(parse(vehicles).colors, ["red", "gray"]);
}

#[test]
fn a_built_problem_equals_the_one_parsed_from_csplib() {
    let mut builder = ProblemBuilder::default();
    builder.add_ratio("HPRC1", 1, 2, High).unwrap();
    for (ident, has) in [("1", true), ("2", true), ("3", false)] {
        builder.add_car(ident, "1", &[has]).unwrap();
    }
    builder.add_criterion(High).unwrap();
    let parsed = Problem::parse_csplib("day.txt", b"3 1 2\n1\n2\n0 2 1\n1 1 0").unwrap();
    assert_same(&builder.build(usize::MAX).unwrap(), &parsed);
}

#[test]
fn a_built_problem_is_written_as_a_vehicles_file_that_reads_back_the_same() {
    let built = builder().build(2).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vehicles.txt");
    built.given().unwrap().write(&built, &OutputFile::new(&path, &[]).unwrap()).unwrap();
    assert_same(&built, &parse(&std::fs::read_to_string(path).unwrap()));
}

#[test]
fn a_bad_part_is_refused_with_its_cause_and_changes_nothing() {
    let mut day = builder();
    for (result, cause) in [
        (day.add_ratio("Tow bar", 0, 2, High), "the ratio \"0/2\" is not"),
        (day.add_ratio("Tow bar", 1, 5001, High), "longer than 5000 cars"),
        (day.add_ratio("Tow bar", 1, 2, Paint), "high or low priority"),
        (day.add_ratio("ROOF", 1, 2, High), "an earlier ratio"),
        (day.add_ratio("Tow bar", 1, 2, High), "before the cars"),
        (day.add_car("d", "red", &[true]), "1 options, but there are 2 ratios"),
        (day.prepend("x", "red", &[]), "0 options, but there are 2 ratios"),
        (day.add_car("c", "pink", &[true, true]), "\"c\" is already that of car 3"),
        (day.add_car("d", "", &[true, true]), "color"),
        (day.add_criterion(Paint), "the paint changes are ranked twice"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_same(&day.build(2).unwrap(), &builder().build(2).unwrap());
}

#[test]
fn the_65th_ratio_and_the_100001st_car_are_refused() {
    let mut day = ProblemBuilder::default();
    let refused = (0..99).position(|n| day.add_ratio(&n.to_string(), 1, 2, High).is_err());
    assert_eq!(refused, Some(64));
    let refused =
        (0..200_000).position(|n| day.add_car(&n.to_string(), "red", &[true; 64]).is_err());
    assert_eq!(refused, Some(100_000));
}

#[test]
fn a_day_without_a_valid_sequence_is_not_built() {
    let cause = |day: ProblemBuilder, limit| day.build(limit).unwrap_err().to_string();
    assert!(cause(ProblemBuilder::default(), 1).contains("no criterion"));
    assert!(cause(builder(), 0).contains("at least 1"));

    let mut empty = ProblemBuilder::default();
    empty.add_criterion(Paint).unwrap();
    assert!(matches!(empty.build(1), Err(BuildError::Paint(InstanceError::NoCars))));

    let mut crowded = builder();
    crowded.add_car("d", "red", &[false, false]).unwrap();
    let expected = "the 3 cars of color \"red\" need 2 cars of other colors between their batches, and the day has 1";
    assert!(cause(crowded, 1).ends_with(expected));
}
