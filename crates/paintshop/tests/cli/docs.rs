//! The commands that the manual and `--help` show.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{SOLVERS, TestDir, copy_folder};

/// These need a checkout or outside data, or do not end. `.ci/run` and the harness's own tests run them.
const SKIPPED_COMMANDS: [&str; 8] = [
    "cargo test",
    "cargo install",
    "cargo xtask",
    "pip install",
    "benchmarks/",
    "paintshop serve",
    "pipx install",
    "curl",
];

fn binaries() -> impl Iterator<Item = &'static str> {
    SOLVERS.into_iter().map(|solver| solver.split(' ').next().unwrap())
}

/// The pages at the top of the checkout, in `docs/`, and in each reader's folder.
fn pages() -> impl Iterator<Item = PathBuf> {
    let entries =
        |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let readers = entries("../../docs".into()).filter(|path| path.is_dir());
    let folders = ["../..".into(), "../../docs".into()].into_iter().chain(readers);
    folders.flat_map(entries).filter(|page| page.extension() == Some("md".as_ref()))
}

/// The anchor that GitHub gives each heading of a page.
fn anchors(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap().to_lowercase();
    let headings = text.lines().filter(|line| line.starts_with('#'));
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let words = headings.map(|line| line.chars().filter(is_kept).collect::<String>());
    words.map(|words| words.trim().replace(' ', "-")).collect()
}

#[test]
#[ignore = "slow; CI runs it"]
fn every_command_of_the_manual_succeeds() {
    let dir = TestDir::new();
    copy_folder(Path::new("../../data"), &dir.path().join("data"));

    let mut commands_run = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap().replace('\r', "");
        let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for line in blocks
            .flat_map(str::lines)
            .filter(|line| !SKIPPED_COMMANDS.iter().any(|start| line.starts_with(start)))
        {
            let output = dir.run(&line.replace("cargo paintshop ", "paintshop "));
            assert_eq!(output.code, 0, "{}: {line}: {}", page.display(), output.stderr);
            commands_run += 1;
        }
    }
    assert!(commands_run > 10);
}

#[test]
fn the_sample_day_of_the_readme_ends_in_a_proof_within_its_limit() {
    let dir = TestDir::new();
    let result = dir.run("paintshop solve orders.csv --max-shift 60 --json").json();
    let figures = ["given_switches", "switches", "lower_bound"].map(|name| result[name].as_u64());
    assert_eq!((figures, &result["status"]), ([131, 67, 67].map(Some), &"optimal".into()));
    assert!(["max_delay", "max_advance"].iter().all(|name| result[name].as_u64().unwrap() <= 60));
}

#[test]
#[ignore = "slow; CI runs it"]
fn every_help_has_examples_whose_flags_exist() {
    // In an empty folder, a well-formed command fails only for want of its file.
    let dir = TestDir::empty();
    let mut commands: Vec<String> = binaries().map(String::from).collect();
    while let Some(command) = commands.pop() {
        let help = dir.run(&format!("{command} --help")).stdout;
        let listed = help
            .split("Commands:\n")
            .skip(1)
            .flat_map(|list| list.lines().take_while(|line| !line.is_empty()));
        let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        commands.extend(
            names
                .filter(|name| !["", "help"].contains(name))
                .map(|name| format!("{command} {name}")),
        );

        let examples: Vec<&str> =
            help.lines().skip_while(|line| !line.starts_with("Example")).skip(1).collect();
        assert!(examples.iter().any(|example| example.contains(&command)), "{command}");
        // A server would not end; `serve` has tests of its own.
        for example in examples
            .iter()
            .flat_map(|line| line.split(" | "))
            .filter(|line| !line.contains(" serve"))
        {
            let output = dir.run(example.trim());
            assert!(!output.stderr.contains("--help"), "{example}: {}", output.stderr);
        }
    }
}

#[test]
fn every_binary_has_a_version_and_completions() {
    let dir = TestDir::new();
    for name in binaries() {
        assert_eq!(
            dir.run(&format!("{name} --version")).stdout,
            format!("{name} {}\n", env!("CARGO_PKG_VERSION"))
        );
        for shell in ["bash", "zsh", "fish", "powershell"] {
            let script = dir.run(&format!("{name} --completions {shell}")).stdout;
            assert!(script.contains(name) && script.contains("time-limit"), "{name} {shell}");
        }
    }
}

#[test]
fn every_relative_link_of_the_manual_leads_somewhere() {
    let mut followed = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || anchor.is_empty() || anchors(&target).contains(&anchor.into());
            assert!(target.exists() && has_anchor(), "{}: {link}", page.display());
            followed += 1;
        }
    }
    assert!(followed > 50);
}
