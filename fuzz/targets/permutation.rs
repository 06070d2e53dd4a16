//! TSPLIB, QAPLIB and flow shop files, and their solutions.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use permutation_qubo::Problem;
    if let Ok(problem) = Problem::parse("problem", data) {
        let objective = problem.objective(&Vec::from_iter(0..problem.size()));
        assert!(objective.is_some() || problem.has_fixed_edges());
    }
    let _ = Problem::parse_solution("solution", data);
});
