//! Order lists and Renault's rows as text, and the plan written back.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| fuzz::day("day.csv", data.to_vec()));
