//! A sheet of costs, and a plan to check.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let day =
        paintshop_io::Day::parse("day.csv", b"model,color\nvan,red\nbus,blue\nvan,white".to_vec())
            .unwrap();
    let path = &fuzz::scratch("input");
    std::fs::write(path, data).unwrap();
    let _ = paintshop_io::with_costs(day.instance().clone(), path, None, &mut Vec::new());
    let _ = paintshop_io::PlanFile::read(path, &Default::default())
        .map(|plan| plan.check(&day, day.instance()));
});
