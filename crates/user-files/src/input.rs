//! Reads a file or standard input, up to the size limit.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::FileError;
use crate::diagnostic::Fault;

/// The bytes of a file of at most 128 MiB, decompressed if it is gzip or xz.
/// The path `-` is standard input.
pub fn read(path: &Path) -> Result<Vec<u8>, Fault> {
    read_at_most(path, 128)
}

/// Reads a file and gives its bytes to `parse`. An error of either step names the file.
pub fn read_and<T>(
    path: &Path,
    parse: impl FnOnce(Vec<u8>) -> Result<T, Fault>,
) -> Result<T, FileError> {
    read(path).and_then(parse).map_err(|fault| fault.in_file(path))
}

/// Like [`read`], with another limit.
pub fn read_at_most(path: &Path, mebibytes: u32) -> Result<Vec<u8>, Fault> {
    let limit = u64::from(mebibytes) << 20;
    let too_large =
        || Fault::new(format_args!("it is larger than {mebibytes} MiB, which is the limit"));
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Fault::new("it is a folder; name a file"));
        } else if metadata.len() > limit {
            return Err(too_large());
        }
        Box::new(file)
    };
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    Ok(crate::compressed::unpack(&bytes, mebibytes)?.unwrap_or(bytes))
}

/// The extension of a file to read, in lower case, before any `.gz` or `.xz`; empty if it has none.
pub fn extension(path: &Path) -> String {
    match (last_extension(path), path.file_stem()) {
        (last, Some(stem)) if last == "gz" || last == "xz" => last_extension(Path::new(stem)),
        (last, _) => last,
    }
}

pub(crate) fn last_extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
