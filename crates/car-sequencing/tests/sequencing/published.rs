//! Against figures from elsewhere. `PAINTSHOP_DATA` names a folder with `renault/` and `csplib/`.

use std::path::PathBuf;

use car_sequencing::{Criterion, Problem, Settings, solve};
use search_core::Budget;

fn data(folder: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("PAINTSHOP_DATA").expect("PAINTSHOP_DATA is set")).join(folder)
}

#[test]
#[ignore = "needs PAINTSHOP_DATA"]
fn the_plants_orders_score_as_they_were_scored_independently() {
    let table = std::fs::read_to_string(data("renault/sequencing.csv")).unwrap();
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let given = table.split(',').position(|heading| heading == "given_paint_changes").unwrap();
    assert_eq!(rows.len(), 61);
    for row in rows {
        let score = Problem::read(data("renault").join(row[0])).unwrap().given().unwrap().score();
        assert_eq!(
            Criterion::ALL.map(|criterion| score[criterion].to_string()),
            row[given..given + 3],
            "{}",
            row[0]
        );
    }
}

#[test]
#[ignore = "needs PAINTSHOP_DATA"]
fn the_satisfiable_csplib_problems_are_satisfied() {
    let files: Vec<_> =
        std::fs::read_dir(data("csplib")).unwrap().map(|file| file.unwrap().path()).collect();
    assert_eq!(files.len(), 70);
    for file in files {
        let solved =
            solve(&Problem::read(&file).unwrap(), &Settings::default(), &Budget::start(), &|_| ());
        assert_eq!(solved.unwrap().sequence.objective(), 0, "{}", file.display());
    }
}
