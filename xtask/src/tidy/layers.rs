//! Holds the crates to the table of layers in `docs/contributor/architecture.md`, which is the only list of them.

use std::collections::BTreeMap;

use anyhow::Context;
use cargo_metadata::{DependencyKind, Metadata};

/// These work on any model, so they may use no crate that knows of paint, whatever its row.
const PAINT_FREE: [&str; 7] = [
    "qubo-solver",
    "search-core",
    "qubo-core",
    "qubo-io",
    "khot-tabu",
    "scatter-search",
    "user-files",
];

/// Each crate of the workspace, with the crates of the workspace that it uses.
type Uses = BTreeMap<String, Vec<String>>;

pub(super) fn check(metadata: &Metadata) -> anyhow::Result<Vec<String>> {
    let page = metadata.workspace_root.join("docs/contributor/architecture.md");
    let page = std::fs::read_to_string(&page).with_context(|| page.to_string())?;
    let uses = metadata.workspace_packages().into_iter().map(|package| {
        let ours = package.dependencies.iter().filter(|dependency| dependency.path.is_some());
        let used = ours.filter(|dependency| dependency.kind != DependencyKind::Development);
        (package.name.to_string(), used.map(|dependency| dependency.name.clone()).collect())
    });
    Ok(faults(&rows(&page), &uses.collect()))
}

/// The row of each crate, from lines such as ``| 1 | `qubo-core` | ... |``.
fn rows(page: &str) -> BTreeMap<&str, u32> {
    let lines = page.lines().filter_map(|line| {
        let mut cells = line.strip_prefix('|')?.split('|').map(str::trim);
        let row = cells.next()?.parse().ok()?;
        Some((cells.next()?.strip_prefix('`')?.strip_suffix('`')?, row))
    });
    lines.collect()
}

fn faults(rows: &BTreeMap<&str, u32>, uses: &Uses) -> Vec<String> {
    let absent = rows.keys().filter(|name| !uses.contains_key(**name));
    let mut faults: Vec<_> =
        absent.map(|name| format!("{name} has a row, but is not in the workspace")).collect();
    for (name, used) in uses {
        let Some(row) = rows.get(name.as_str()) else {
            faults.push(format!("{name} has no row in docs/contributor/architecture.md"));
            continue;
        };
        for other in used {
            if rows.get(other.as_str()).is_some_and(|other_row| other_row >= row) {
                faults.push(format!("{name} uses {other}, which is not in a lower row"));
            } else if PAINT_FREE.contains(&name.as_str()) && !PAINT_FREE.contains(&other.as_str()) {
                faults.push(format!("{name} must know nothing of paint, but uses {other}"));
            }
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_broken_invariant_is_reported() {
        let rows = rows(
            "| Row | Crate |\n| 3 | `scatter-search` | x |\n| 2 | `paint` | y |\n| 2 | `khot-tabu` | z |",
        );
        let check = |extra: (&str, &str)| {
            let mut uses: Uses = rows.keys().map(|name| (name.to_string(), Vec::new())).collect();
            uses.entry(extra.0.into()).or_default().push(extra.1.into());
            faults(&rows, &uses).concat()
        };
        assert_eq!(check(("scatter-search", "khot-tabu")), "");
        assert!(check(("paint", "khot-tabu")).contains("not in a lower row"));
        assert!(check(("scatter-search", "paint")).contains("nothing of paint"));
        assert!(check(("newcomer", "paint")).contains("has no row"));
    }
}
