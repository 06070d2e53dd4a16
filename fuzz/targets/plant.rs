//! A plant file, applied to a small day that has every kind of column.
#![no_main]

use std::path::Path;

use paintshop_io::internal::{Loaded, RuleOptions};

const DAY: &str = "Day,Start time,Shift,Order,Model,Color,Roof color,Sunroof,Latest,Locked,Lane
2027-03-16,06:00,A,K1,van,red,,yes,,x,
2027-03-16,06:10,A,K7,bus,blue,red,yes,1,,2
2027-03-16,14:00,B,K3,van,red,,no,,,1
2027-03-17,06:00,A,K9,van,blue,,,,,
2027-03-17,06:10,A,K2,van,red,,yes,4,,";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(plant) = RuleOptions::parse(Path::new("plant.toml"), data) {
        // A file of costs would be looked for on the disk.
        let plant = RuleOptions { costs: None, ..plant };
        let _ = Loaded::new(Path::new("day.csv"), Some(DAY.into()), RuleOptions::default(), plant);
    }
});
