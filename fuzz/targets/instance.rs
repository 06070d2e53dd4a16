//! JSON, TOML, YAML and the binary paint shop word, each told by its content.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| fuzz::day("day", data.to_vec()));
