//! Starts for a QUBO model.
#![no_main]

const MODEL: &[u8] = b"min\n span + vans\nst\n 3 open + vans - span <= 0\n 2 x(1,2) + span >= 4\n\
    bounds\n vans <= 20\nbinary\n open x(1,2)\ngeneral\n vans\nend";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (model, labels) = qubo_io::parse("model.lp", MODEL, &Default::default()).unwrap();
    if let Ok(start) = qubo_io::internal::parse_start(data, &model, &labels) {
        assert_eq!(start.bits.len(), model.variable_count());
    }
});
