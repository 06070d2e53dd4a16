//! From a file to a model.

use std::path::Path;

use qubo_core::{Model, ModelBuilder, Row, Variable};
use user_files::{Fault, FileError, excerpt, lines};

use crate::{Format, Labels, lp, matrix};

/// The largest file, in MiB.
const MAX_SIZE: u32 = 1024;

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Default: the one that the content shows, and an error if it could be several.
    pub format: Option<Format>,
    /// Maximize the objective, whatever the format's own sense.
    pub maximize: bool,
    /// Require exactly this many variables to be 1. [`Format::Subgraph`] needs it.
    pub choose: Option<usize>,
}

/// A file's model, not yet built.
pub(crate) struct Draft {
    pub(crate) builder: ModelBuilder,
    pub(crate) count: usize,
    pub(crate) labels: Labels,
}

/// Reads a file, or standard input if the path is `-`.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(Model, Labels), FileError> {
    let path = path.as_ref();
    // The text is dropped before the model is built.
    let draft =
        user_files::read_at_most(path, MAX_SIZE).and_then(|bytes| draft(path, &bytes, options));
    draft.and_then(|draft| build(draft, options)).map_err(|fault| fault.in_file(path))
}

/// Reads the content of the file `name`.
pub fn parse(
    name: impl AsRef<Path>,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(Model, Labels), FileError> {
    let name = name.as_ref();
    draft(name, bytes, options)
        .and_then(|draft| build(draft, options))
        .map_err(|fault| fault.in_file(name))
}

fn draft(name: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Draft, Fault> {
    let (text, _) = user_files::decode(bytes)?;
    let format =
        options.format.map_or_else(|| Format::detect(&user_files::extension(name), &text), Ok)?;
    let mut draft = match format {
        Format::Lp => lp::read(&text, options.maximize)?,
        Format::Subgraph if options.choose.is_none() => {
            return Err(Fault::new("say how many vertices the subgraph has, with --choose"));
        }
        _ => matrix::read(&text, format, options.maximize)?,
    };
    let remarks = lines(&text)
        .map(|(_, line)| line)
        .take_while(|line| matrix::is_remark(line) || line.starts_with('\\'));
    let noted =
        remarks.filter_map(|line| line.split_once(" offset=")?.1.trim().parse::<f64>().ok());
    draft.labels.noted_offset = noted.filter(|offset| offset.is_finite()).last().unwrap_or(0.0);
    Ok(draft)
}

fn build(draft: Draft, options: &ReadOptions) -> Result<(Model, Labels), Fault> {
    let Draft { mut builder, count, mut labels } = draft;
    if let Some(k) = options.choose {
        if k > count {
            return Err(Fault::new(format_args!(
                "it has {count} variables, so {k} cannot be chosen"
            )));
        }
        builder.add_row(Row::new(
            (0..count).map(|v| (Variable::new(v), 1.0)).collect(),
            k as f64..=k as f64,
        ));
        labels.rows.push("choose".into());
    }
    Ok((builder.build()?, labels))
}

/// A coefficient. The minus sign may be the typographic one.
pub(crate) fn number(word: &str) -> Result<f64, String> {
    match word.parse::<f64>().or_else(|_| word.replace('−', "-").parse()) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{:?} is not a finite number", excerpt(word))),
        Err(_) if word.contains(',') => Err(format!(
            "{:?} is not a number; write a decimal point, and no other separator",
            excerpt(word)
        )),
        Err(_) => Err(format!("{:?} is not a number", excerpt(word))),
    }
}
