//! WCNF files.
#![no_main]

use qubo_io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| fuzz::model(data, Some(Format::Wcnf)));
