//! The record files of an output folder: JSON Lines, appended to and never rewritten.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::grid::{Grid, Run};
use crate::record::{Record, VERSION};

/// Every run in the folder's `*.jsonl` files, once. All must be of one experiment.
pub(crate) fn read(folder: &Path) -> anyhow::Result<Vec<Record>> {
    let entries = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths: Vec<PathBuf> =
        entries.map(|entry| Ok(entry?.path())).collect::<anyhow::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    paths.sort();
    let mut records = Vec::<Record>::new();
    let mut seen = HashSet::new();
    for path in paths {
        let bytes = fs::read(&path).with_context(|| path.display().to_string())?;
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
        for (line, number) in bytes[..whole_lines(bytes)].split(|&byte| byte == b'\n').zip(1..) {
            if line.trim_ascii().is_empty() {
                continue;
            }
            let place = || format!("{}, line {number}", path.display());
            let record = parse(line).with_context(place)?;
            let first = records.first().unwrap_or(&record);
            if first.experiment.fingerprint != record.experiment.fingerprint {
                let cause = "this record is from another config than those before it";
                bail!("{}: {cause}; give each its own folder", place());
            }
            if seen.insert(record.key()) {
                records.push(record);
            }
        }
    }
    Ok(records)
}

fn parse(line: &[u8]) -> anyhow::Result<Record> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: u32,
    }
    if let Ok(Versioned { version }) = serde_json::from_slice(line)
        && version != VERSION
    {
        bail!("this is record version {version}, and this release reads version {VERSION}");
    }
    serde_json::from_slice(line).context("the record is damaged; delete the line to run it again")
}

/// The length without a last line that a killed process left half written.
fn whole_lines(bytes: &[u8]) -> usize {
    let start = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let is_whole = serde_json::from_slice::<serde::de::IgnoredAny>(&bytes[start..]).is_ok();
    if is_whole { bytes.len() } else { start }
}

/// One record file, which no other process writes to meanwhile.
pub(crate) struct Writer {
    path: PathBuf,
    file: File,
}

impl Writer {
    /// Opens or creates the file, and cuts off a half-written last line.
    pub(crate) fn open(path: PathBuf) -> anyhow::Result<Self> {
        let open = || {
            let mut file = File::options().read(true).append(true).create(true).open(&path)?;
            // Some cluster file systems have no locks, and that is no reason to refuse them.
            if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
                bail!("another command is running this experiment");
            }
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            let whole = &bytes[..whole_lines(&bytes)];
            file.set_len(whole.len() as u64)?;
            if whole.last().is_some_and(|&byte| byte != b'\n') {
                file.write_all(b"\n")?;
            }
            Ok(file)
        };
        Ok(Self { file: open().with_context(|| path.display().to_string())?, path })
    }

    pub(crate) fn append(&mut self, record: &Record) -> anyhow::Result<()> {
        let line = serde_json::to_string(record)? + "\n";
        self.file.write_all(line.as_bytes()).with_context(|| self.path.display().to_string())
    }
}

/// The runs that have no record in `out`; an error if its records are of another experiment.
pub(crate) fn missing<'a>(grid: &'a Grid, out: &Path) -> anyhow::Result<Vec<Run<'a>>> {
    let records = if out.exists() { read(out)? } else { Vec::new() };
    if let Some(other) = records.first()
        && other.experiment.fingerprint != grid.experiment.fingerprint
    {
        bail!(
            "{} holds records from another config, profile or number of threads (profile {}, {} threads), \
             or from instance files that have changed; give another --out",
            out.display(),
            other.experiment.profile,
            other.threads
        );
    }
    let done: HashSet<_> = records.iter().map(|record| record.key()).collect();
    Ok(grid.runs().filter(|run| !done.contains(&run.key())).collect())
}
