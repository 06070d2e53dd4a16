//! Days in; sequences in and out. `docs/planner/sequencing.md` describes each format.

mod csplib;
mod page;
mod renault;
mod sequence;
mod vehicles;

use std::path::{Path, PathBuf};

use order_sheet::internal::FILES;
use user_files::internal::{FileError, pick, read_and};

use crate::Problem;

impl Problem {
    /// Reads a Renault folder, or one from its `vehicles.txt`, or a CSPLib file; `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::read_one(path, None)
    }

    /// Like [`read`](Self::read), for one `problem`, counted from 1, of a CSPLib file that may hold several.
    pub fn read_one(path: impl AsRef<Path>, problem: Option<usize>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let Ok(files) = <[PathBuf; 4]>::try_from(Self::files(path)) else {
            return read_and(path, |bytes| csplib::parse(&bytes, problem));
        };
        pick(problem, 1).map_err(|fault| fault.in_file(path))?;
        let [vehicles, ratios, limit, objectives] = files.each_ref().map(|file| read_and(file, Ok));
        renault::parse(&files, [vehicles?, ratios?, limit?, objectives?])
    }

    /// The files that reading `path` opens.
    pub fn files(path: &Path) -> Vec<PathBuf> {
        if path.is_dir() {
            FILES.map(|name| path.join(name)).into()
        } else if path.ends_with(FILES[0]) {
            FILES.map(|name| path.with_file_name(name)).into()
        } else {
            vec![path.into()]
        }
    }

    /// Reads the content of the CSPLib file `name`.
    pub fn parse_csplib(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, FileError> {
        csplib::parse(bytes, None).map_err(|fault| fault.in_file(name.as_ref()))
    }

    /// Reads the content of `vehicles.txt`, `ratios.txt`, `paint_batch_limit.txt` and
    /// `optimization_objectives.txt`.
    pub fn parse_renault(contents: [&[u8]; 4]) -> Result<Self, FileError> {
        renault::parse(&FILES.map(PathBuf::from), contents.map(Vec::from))
    }
}
