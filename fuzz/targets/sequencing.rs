//! A Renault folder as four parts between `~`, or else a CSPLib file; and a sequence.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use car_sequencing::{Problem, Sequence};
    let problem = match <[&[u8]; 4]>::try_from(Vec::from_iter(data.split(|&byte| byte == b'~'))) {
        Ok(files) => Problem::parse_renault(files),
        Err(_) => Problem::parse_csplib("day", data),
    };
    let path = &fuzz::scratch("input");
    std::fs::write(path, data).unwrap();
    if let (idents, Ok(problem)) = (Sequence::read_idents(path), problem) {
        let _ = (
            problem.read_idents(path),
            problem.given(),
            idents.map(|idents| problem.check_idents(&idents)),
        );
        if problem.car_count() < 50 {
            let budget = qubo_core::Budget::start().with_iterations(0);
            let mut settings = car_sequencing::Settings::default();
            settings.threads = Some(1);
            car_sequencing::solve(&problem, &settings, &budget, &|_| ()).unwrap();
        }
    }
});
