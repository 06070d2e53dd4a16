//! The binaries, run as a user runs them.

mod commands;
mod page;
mod permutation;
mod qubo;
mod refusals;
mod rules;
mod sequencing;
#[cfg(unix)]
mod signals;

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;

fn binary(name: &str) -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_paintshop")).with_file_name(name)
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        match (entry.path(), to.join(entry.file_name())) {
            (from, to) if from.is_dir() => copy_folder(&from, &to),
            (from, to) => drop(std::fs::copy(from, to).unwrap()),
        }
    }
}

/// A folder of its own for each test, with the samples in it.
struct Desk(tempfile::TempDir);

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON: {}{}", self.stdout, self.stderr))
    }
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        copy_folder(Path::new("../../data"), desk.0.path());
        desk
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    /// A command line whose words hold no spaces.
    fn command(&self, line: &str) -> std::process::Command {
        let mut words = line.split(' ');
        let mut command = std::process::Command::new(binary(words.next().unwrap()));
        command.args(words).current_dir(self.0.path()).env_remove("RUST_LOG");
        command
    }

    fn pipe(&self, stdin: &str, line: &str) -> Ran {
        let output = Command::from_std(self.command(line)).write_stdin(stdin).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    fn run(&self, line: &str) -> Ran {
        self.pipe("", line)
    }
}
