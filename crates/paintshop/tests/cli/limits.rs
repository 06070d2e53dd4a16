//! Everything here runs within 2 GB of address space.

use crate::TestDir;

const MEMORY_LIMIT: &str = "ulimit -v 2000000";

#[test]
fn a_claimed_size_or_deep_nesting_is_refused_before_anything_is_allocated_for_it() {
    let dir = TestDir::new();
    let deep = |start: &str| format!("{start}{}", "[".repeat(200_000));
    let listed = "DIMENSION: 5000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0";
    for (line, content) in [
        ("qubo solve claim.qubo", "p qubo 0 4000000000 4000000000 4000000000\n0 0 1".into()),
        ("qubo solve claim.txt --format maxcut", "9000000 4000000000\n1 2 1".into()),
        ("qubo solve claim.txt --format orlib", "4000000000 1\n1 2 1".into()),
        ("qubo solve claim.lp", deep("min\n ")),
        ("permutation-qubo solve claim.tsp", "DIMENSION: 4000000000\nEDGE_WEIGHT_TYPE: GEO".into()),
        ("permutation-qubo solve claim.tsp", listed.into()),
        ("permutation-qubo solve claim.dat", "4000000000\n1 2".into()),
        ("permutation-qubo solve claim.txt", "5000 500\n1 2".into()),
        ("car-sequencing solve claim.txt", "100000 64 100000\n1 2".into()),
        ("car-sequencing solve claim.txt", "4000000000 1 1\n1\n2\n0 4000000000 1".into()),
        ("paintshop solve claim.json", deep("{\"sequence\": ")),
        ("paintshop solve claim.toml", deep("sequence = ")),
        ("paintshop solve claim.yml", deep("sequence: ")),
        (
            "paintshop solve claim.json",
            r#"{"sequence": ["a"], "demand": {"a": {"red": 4000000000}}}"#.into(),
        ),
        ("paintshop solve claim.csv", format!("model,color{}", "\na,b".repeat(2_100_000))),
    ] {
        let file = line.split(' ').nth(2).unwrap();
        dir.write(file, content);
        let output = dir.run_after(MEMORY_LIMIT, line);
        assert!(output.code == 2 && output.stderr.contains(file), "{line}: {}", output.stderr);
    }
    assert_eq!(
        dir.run_after(MEMORY_LIMIT, "paintshop generate --cars 4000000000 --colors 5").code,
        2
    );
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let dir = TestDir::new();
    std::fs::File::create(dir.path().join("huge")).unwrap().set_len(3 << 30).unwrap();
    for solver in crate::SOLVERS {
        let output =
            dir.run_after(MEMORY_LIMIT, &format!("{} huge", solver.rsplit_once(' ').unwrap().0));
        assert!(
            output.code == 2 && output.stderr.contains("which is the limit"),
            "{solver}: {}",
            output.stderr
        );
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_sparse_problem_is_never_stored_densely() {
    let dir = TestDir::new();
    dir.run("paintshop generate --cars 30000 --colors 4 --models 3 -o long.json");
    dir.write("long.txt", "200000 1\n1 200000 1");
    dir.write("line.txt", "30000 1 2\n1\n2\n0 15000 1\n1 15000 0");
    let cities: String =
        (1..=30_000).map(|city| format!("\n{city} {} {}", city % 173, city / 173)).collect();
    dir.write(
        "long.tsp",
        format!("DIMENSION: 30000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION{cities}"),
    );
    for line in [
        "paintshop solve long.json",
        "scatter-search long.json",
        "khot-tabu long.json",
        "rpmts long.json",
        "maintain-color long.json",
        "qubo solve long.txt --format maxcut",
        "permutation-qubo solve long.tsp",
        "car-sequencing solve line.txt",
    ] {
        let output = dir.run_after(MEMORY_LIMIT, &format!("{line} --iterations 1 --threads 2"));
        assert_eq!(output.code, 0, "{line}: {}", output.stderr);
    }
}
