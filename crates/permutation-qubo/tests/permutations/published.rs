//! Published figures on TSPLIB and QAPLIB, which are not ours to ship. `PAINTSHOP_DATA` names the
//! folder that holds `tsplib/` and `qaplib/`.

use std::fs;
use std::path::PathBuf;

use permutation_qubo::Problem;
use qubo_core::Weight;

/// UB, MQC, VLM, MOMC and MOC from table 3 of Ayodele 2022, which rounds halves up.
const TABLE_3: [(&str, [u64; 5]); 20] = [
    ("qaplib/had12.dat", [249_240, 126, 5_460, 2_730, 488]),
    ("qaplib/had14.dat", [573_484, 162, 8_968, 4_484, 533]),
    ("qaplib/had16.dat", [1_014_488, 162, 12_580, 6_290, 545]),
    ("qaplib/had18.dat", [1_832_940, 200, 16_102, 8_051, 1_513]),
    ("qaplib/had20.dat", [2_950_640, 220, 20_928, 10_464, 1_335]),
    ("qaplib/rou12.dat", [40_734_756, 19_602, 874_944, 437_472, 34_531]),
    ("qaplib/rou15.dat", [98_340_328, 19_602, 1_498_176, 749_088, 79_715]),
    ("qaplib/rou20.dat", [346_044_384, 19_602, 2_569_174, 1_284_587, 123_342]),
    ("qaplib/tai40a.dat", [5_904_547_332, 19_602, 10_418_804, 5_209_402, 176_904]),
    (
        "qaplib/tai40b.dat",
        [1_767_388_016_312, 32_656_592, 4_524_144_275, 2_262_072_138, 56_133_309],
    ),
    ("tsplib/bayg29.tsp", [3_381_534, 386, 6_279, 3_140, 2_404]),
    ("tsplib/bays29.tsp", [4_259_764, 509, 8_593, 4_297, 3_003]),
    ("tsplib/berlin52.tsp", [74_165_126, 1_716, 55_515, 27_758, 27_148]),
    ("tsplib/brazil58.tsp", [379_655_572, 8_700, 288_552, 144_276, 55_557]),
    ("tsplib/dantzig42.tsp", [4_814_472, 192, 5_029, 2_515, 1_915]),
    ("tsplib/fri26.tsp", [1_455_150, 280, 4_833, 2_417, 1_616]),
    ("tsplib/gr17.tsp", [1_005_188, 745, 7_981, 3_991, 3_074]),
    ("tsplib/gr21.tsp", [2_666_064, 865, 11_160, 5_580, 2_853]),
    ("tsplib/gr24.tsp", [1_609_942, 389, 5_185, 2_593, 1_888]),
    ("tsplib/st70.tsp", [16_647_424, 129, 5_055, 2_528, 2_079]),
];

fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("PAINTSHOP_DATA").expect("PAINTSHOP_DATA names the data folder"))
        .join(path)
}

#[test]
#[ignore = "needs PAINTSHOP_DATA"]
fn all_rows_of_table_3_are_reproduced() {
    for (file, published) in TABLE_3 {
        let weights = Problem::read(data(file)).unwrap().weights();
        assert_eq!(
            Weight::RULES.map(|(_, rule)| weights.get(rule).round() as u64),
            published,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs PAINTSHOP_DATA"]
fn every_file_is_read_and_published_solutions_score_their_values() {
    for (folder, extension) in [("tsplib", "opt.tour"), ("qaplib", "sln")] {
        let table = fs::read_to_string(data(folder).join("best_known.csv")).unwrap();
        let mut scored = 0;
        for (file, value) in table.lines().skip(1).map(|line| line.split_once(',').unwrap()) {
            let path = data(folder).join(file);
            let value = value.trim().parse().ok();
            let problem = Problem::read(&path).unwrap();
            if let Ok(bytes) = fs::read(path.with_extension(extension)) {
                assert_eq!(
                    problem.objective(&Problem::parse_solution(file, &bytes).unwrap().0),
                    value,
                    "{file}"
                );
                scored += 1;
            }
        }
        assert!(scored >= 5, "{folder} has only {scored} solutions");
    }
}
