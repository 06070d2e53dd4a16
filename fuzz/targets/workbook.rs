//! The XML of a sheet, packed into a sound archive.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| fuzz::day("day.xlsx", fuzz::workbook(data)));
