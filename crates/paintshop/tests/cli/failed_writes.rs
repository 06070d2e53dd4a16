//! Whatever stops a write, the earlier file stays whole and no other is left.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::{Output, SOLVERS, TestDir, binary};

/// Every command that writes a file: its command line without the file's name, and that name.
fn writers() -> impl Iterator<Item = (String, &'static str)> {
    let others = [
        ("paintshop solve day.csv --iterations 1 -o", "old.xlsx"),
        ("paintshop solve day.csv --iterations 1 --report", "old.html"),
        ("paintshop generate --cars 500 --colors 5 -o", "old.json"),
        ("paintshop export day.csv --format coo -o", "old.coo"),
        ("qubo convert day.lp --to coo -o", "old.coo"),
        ("permutation-qubo export deliveries.tsp --format lp -o", "old.lp"),
        ("car-sequencing solve plant --iterations 1 -o", "old.txt"),
    ];
    let solvers = SOLVERS.map(|solver| (format!("{solver} --iterations 1 -o"), "old.json"));
    solvers.into_iter().chain(others.map(|(start, file)| (start.into(), file)))
}

/// A limit on a file's size fails a write as a full disk does, if its signal is ignored. Otherwise the
/// signal ends the process in the middle of the write, with no chance to clean up, as kill -9 does.
#[test]
fn a_full_disk_and_a_kill_during_a_write_leave_the_earlier_file() {
    let dir = TestDir::for_every_solver();
    let file_count = || fs::read_dir(dir.path()).unwrap().count();
    for (start, file) in writers() {
        dir.write(file, "earlier");
        let line = format!("{start} {file}");
        let before = file_count();
        let full = dir.run_after("trap '' XFSZ; ulimit -f 0", &line);
        assert!(
            full.code == 2 && full.stderr.contains(&format!("{file}: cannot write it")),
            "{line}: {}",
            full.stderr
        );
        assert!(
            !start.contains("--iterations") || !full.stdout.is_empty(),
            "{line}: the result is lost"
        );
        assert_eq!(file_count(), before, "{line}");
        assert_eq!(dir.run_after("ulimit -c 0; ulimit -f 0", &line).code, -1, "{line}");
        assert_eq!(dir.read(file), "earlier", "{line}");
        assert!(file_count() == before || !cfg!(target_os = "linux"), "{line}");
    }
}

#[test]
fn a_read_only_folder_is_found_before_the_search() {
    let dir = TestDir::for_every_solver();
    let folder = dir.path();
    fs::create_dir(folder.join("locked")).unwrap();
    for (path, mode) in [("locked", 0o555), ("", 0o755)] {
        fs::set_permissions(folder.join(path), Permissions::from_mode(mode)).unwrap();
    }
    for solver in SOLVERS {
        // Root may write anywhere, so it runs a copy of the binary as nobody.
        let (name, arguments) = solver.split_once(' ').unwrap();
        assert!(Command::new("cp").arg(binary(name)).arg(folder).status().unwrap().success());
        let mut command = Command::new(folder.join(name));
        command.args(arguments.split(' ')).args(["--time-limit", "600", "-o", "locked/new.json"]);
        if fs::metadata(folder).unwrap().uid() == 0 {
            command.uid(65534);
        }
        let output = Output::from(command.current_dir(folder).output().unwrap());
        assert!(
            output.code == 2
                && output.stdout.is_empty()
                && output.stderr.contains("locked/new.json: cannot write it"),
            "{solver}: {}",
            output.stderr
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_the_file_is_still_written() {
    let dir = TestDir::for_every_solver();
    let to_stdout = writers().map(|(start, file)| {
        // A search prints its result and writes its file. The other commands do one or the other.
        if start.contains("--iterations") {
            (format!("{start} {file}"), Some(file))
        } else {
            (start.replace(" -o", ""), None)
        }
    });
    for (line, file) in
        to_stdout.chain([("qubo --help".into(), None), ("rpmts --completions bash".into(), None)])
    {
        if let Some(file) = file {
            dir.write(file, "");
        }
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = dir.command(&line).stdout(writer).stderr(Stdio::null()).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
        assert!(
            file.is_none_or(|file| fs::metadata(dir.path().join(file)).unwrap().len() > 0),
            "{line}"
        );
    }
}
