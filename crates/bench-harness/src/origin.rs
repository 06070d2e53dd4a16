//! Where a result comes from: the commit and the machine.

use std::process::Command;

/// The checkout's commit, with `-dirty` if it has changes.
pub(crate) fn commit() -> String {
    let arguments = [
        "-C",
        env!("CARGO_MANIFEST_DIR"),
        "describe",
        "--always",
        "--dirty",
        "--abbrev=12",
        "--exclude=*",
    ];
    let output =
        Command::new("git").args(arguments).output().ok().filter(|output| output.status.success());
    output.map_or_else(
        || "unknown".into(),
        |output| String::from_utf8_lossy(&output.stdout).trim().into(),
    )
}

/// The cores that this process may use.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub(crate) fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info
        .lines()
        .find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    format!(
        "{}, {} cores, {}",
        name.unwrap_or(std::env::consts::ARCH),
        cores(),
        std::env::consts::OS
    )
}
