//! The binaries, run as a user runs them.

#![cfg(feature = "cli")]

mod buffer;
mod commands;
mod docs;
mod extremes;
#[cfg(unix)]
mod failed_writes;
#[cfg(target_os = "linux")]
mod limits;
mod own_rules;
mod page;
mod permutation;
mod pitfalls;
mod plant;
mod qubo;
mod refusals;
mod rules;
mod savings;
// The last bit of `exp` and `ln` differs between C libraries, and would send a search elsewhere.
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
mod seeded;
mod sequencing;
#[cfg(unix)]
mod signals;
mod stored;

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;

/// Each solver command, with an input that it cannot solve at once.
const SOLVERS: [&str; 8] = [
    "paintshop solve big.json",
    "scatter-search big.json",
    "khot-tabu big.json",
    "rpmts big.json",
    "maintain-color big.json",
    "qubo solve day.lp",
    "permutation-qubo solve deliveries.tsp",
    "car-sequencing solve tight.txt",
];

fn binary(name: &str) -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_paintshop")).with_file_name(name)
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            std::fs::copy(entry.path(), copy).unwrap();
        }
    }
}

/// A temporary folder in which one test runs its commands.
struct TestDir(tempfile::TempDir);

/// What a finished command printed, and its exit code.
struct Output {
    /// -1 if a signal ended the process.
    code: i32,
    stdout: String,
    stderr: String,
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Output {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON: {}{}", self.stdout, self.stderr))
    }
}

impl TestDir {
    fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with a copy of the samples in `data/`.
    fn new() -> Self {
        let dir = Self::empty();
        copy_folder(Path::new("../../data"), dir.path());
        dir
    }

    /// A folder with the samples and the input of each command in [`SOLVERS`].
    fn for_every_solver() -> Self {
        let dir = Self::new();
        dir.run("paintshop generate --cars 900 --colors 8 -o big.json");
        dir.run("paintshop export day.csv --format lp -o day.lp");
        // Each ratio alone can be kept, and no bound sees that the three together cannot.
        dir.write(
            "tight.txt",
            "84 3 4
2 2 3
4 5 7
0 40 1 0 0
1 10 0 1 0
2 22 0 1 1
3 12 0 0 1",
        );
        dir
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    /// Builds a command from `line`, which is split at its spaces and knows no quoting.
    fn command(&self, line: &str) -> std::process::Command {
        let mut words = line.split(' ').filter(|word| !word.is_empty());
        let mut command = std::process::Command::new(binary(words.next().unwrap()));
        command.args(words).current_dir(self.path()).env_remove("RUST_LOG");
        command
    }

    /// Runs a command line with `stdin` as its standard input.
    fn pipe(&self, stdin: &str, line: &str) -> Output {
        Output::from(Command::from_std(self.command(line)).write_stdin(stdin).output().unwrap())
    }

    /// Runs a command line after the shell has run `setup`, such as a `ulimit`.
    #[cfg(unix)]
    fn run_after(&self, setup: &str, line: &str) -> Output {
        let inner = self.command(line);
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", &format!("{setup}; exec \"$0\" \"$@\"")])
            .arg(inner.get_program())
            .args(inner.get_args());
        shell.current_dir(self.path()).env_remove("RUST_LOG").output().unwrap().into()
    }

    fn run(&self, line: &str) -> Output {
        self.pipe("", line)
    }
}
