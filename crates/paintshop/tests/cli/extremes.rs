//! A size or a count that a file claims must be checked against its limit before any arithmetic is done on it.

use std::fs;

use qubo_io::{Format, ReadOptions};
use user_files::FileError;

const EXTREMES: [&str; 9] = [
    "0",
    "-1",
    "2147483647",
    "4294967295",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "1e308",
];

/// Replaces each number in each seed file of a fuzz target by each extreme value, and parses the
/// result. `parse` may accept or refuse it, but must not panic.
fn parse_with_extremes(target: &str, parse: impl Fn(&[u8]) -> Result<(), FileError>) {
    let mut refused = 0;
    for seed in fs::read_dir(format!("../../fuzz/seeds/{target}")).unwrap() {
        // A compressed seed has no numbers to change.
        let Ok(text) = String::from_utf8(fs::read(seed.unwrap().path()).unwrap()) else { continue };
        let mut start = 0;
        for word in text.split(|c: char| !c.is_ascii_digit()) {
            for extreme in EXTREMES.iter().filter(|_| !word.is_empty()) {
                let changed = [&text[..start], extreme, &text[start + word.len()..]].concat();
                refused += usize::from(parse(changed.as_bytes()).is_err());
            }
            start += word.len();
            start += text[start..].chars().next().map_or(0, char::len_utf8);
        }
    }
    assert!(refused > 0, "{target}");
}

#[test]
fn no_extreme_number_overflows_a_parser() {
    for target in ["orders", "instance"] {
        parse_with_extremes(target, |bytes| {
            paintshop_io::Day::parse("day", bytes.into()).map(drop)
        });
    }
    for (target, format) in [
        ("lp", None),
        ("mps", None),
        ("qplib", None),
        ("market", None),
        ("qs", None),
        ("dense", None),
        ("matrix", None),
        ("matrix", Some(Format::Orlib)),
        ("matrix", Some(Format::Maxcut)),
    ] {
        let mut options = ReadOptions::default();
        options.format = format;
        parse_with_extremes(target, |bytes| qubo_io::parse("model", bytes, &options).map(drop));
    }
    parse_with_extremes("permutation", |bytes| {
        use permutation_qubo::Problem;
        Problem::parse("problem", bytes).map(drop).or(Problem::parse_solution("s", bytes).map(drop))
    });
    parse_with_extremes("sequencing", |bytes| {
        use car_sequencing::Problem;
        match Vec::from_iter(bytes.split(|&byte| byte == b'~')).try_into() {
            Ok(files) => Problem::parse_renault(files).map(drop),
            Err(_) => Problem::parse_csplib("day", bytes).map(drop),
        }
    });
}

#[test]
fn a_flow_shop_with_the_largest_number_of_machines_is_refused_by_its_limit() {
    let error =
        permutation_qubo::Problem::parse("shop", b"2 18446744073709551615\n1 2").unwrap_err();
    assert!(error.to_string().contains("500"), "{error}");
}
