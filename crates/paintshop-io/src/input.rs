//! Reads a file or standard input, up to the size limit.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::Fault;

const MAX_BYTES: u64 = 128 << 20;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Fault> {
    let too_large = || {
        Fault::new(format_args!("it is larger than {} MiB, which is the limit", MAX_BYTES >> 20))
    };
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        let file = File::open(path)?;
        match file.metadata()? {
            metadata if metadata.is_dir() => {
                return Err(Fault::new("it is a folder; name a file"));
            }
            metadata if metadata.len() > MAX_BYTES => return Err(too_large()),
            _ => Box::new(file),
        }
    };
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The path's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
