//! TSPLIB, QAPLIB and flow shop files, and their solutions.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use permutation_qubo::Problem;
    if let Ok(problem) = Problem::parse("problem", data) {
        assert!(problem.objective(&Vec::from_iter(0..problem.size())).is_some());
    }
    let _ = Problem::parse_solution("solution", data);
});
