//! From a file to a model.

use std::path::Path;

use qubo_core::{Model, Row, Variable};
use user_files::{Fault, FileError, lines};

use crate::draft::{Draft, Reader, Source};
use crate::{Format, Labels, ReadOptions, detect, lp, matrix, mps, qplib};

/// The largest file, in MiB.
const MAX_SIZE: u32 = 1024;

/// Reads a file, or standard input if the path is `-`. It may be under gzip or xz.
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
    user_files::unpack(bytes, MAX_SIZE)
        .and_then(|unpacked| draft(name, unpacked.as_deref().unwrap_or(bytes), options))
        .and_then(|draft| build(draft, options))
        .map_err(|fault| fault.in_file(name))
}

fn reader(format: Format) -> Reader {
    match format {
        Format::Qbsolv => |source| matrix::entries::read(source, Format::Qbsolv),
        Format::Coo => |source| matrix::entries::read(source, Format::Coo),
        Format::Orlib => |source| matrix::entries::read(source, Format::Orlib),
        Format::Maxcut => |source| matrix::entries::read(source, Format::Maxcut),
        Format::Subgraph => |source| matrix::entries::read(source, Format::Subgraph),
        Format::Qs => matrix::qs::read,
        Format::Mtx => matrix::market::read,
        Format::Dense => matrix::dense::read,
        Format::Npy => matrix::npy::read,
        Format::Lp => lp::read,
        Format::Mps => mps::read,
        Format::Qplib => qplib::read,
    }
}

fn draft(name: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Draft, Fault> {
    if options.maximize && options.minimize {
        return Err(Fault::new("it cannot be both maximized and minimized"));
    }
    let known = options.format.or(detect::by_signature(bytes)?);
    let text = if known == Some(Format::Npy) { "".into() } else { user_files::decode(bytes)?.0 };
    let format = known.map_or_else(|| detect::by_text(&user_files::extension(name), &text), Ok)?;
    if format == Format::Subgraph && options.choose.is_none() {
        return Err(Fault::new("say how many vertices the subgraph has, with --choose"));
    }
    if format != Format::Orlib {
        user_files::pick(options.problem, 1)?;
    }
    let read = reader(format)(&Source { bytes, text: &text, options });
    let mut draft = read.map_err(|fault| detect::foreign(&text).unwrap_or(fault))?;
    if options.format.is_none() {
        draft = draft.note(detect::other_reading(format, &text));
    }
    let remarks = lines(&text)
        .map(|(_, line)| line)
        .take_while(|line| matrix::entries::is_remark(line) || line.starts_with('\\'));
    let noted =
        remarks.filter_map(|line| line.split_once(" offset=")?.1.trim().parse::<f64>().ok());
    draft.labels.noted_offset = noted.filter(|offset| offset.is_finite()).last().unwrap_or(0.0);
    Ok(draft)
}

fn build(draft: Draft, options: &ReadOptions) -> Result<(Model, Labels), Fault> {
    let Draft { mut builder, mut labels } = draft;
    let count = builder.variable_count();
    if let Some(k) = options.choose {
        if labels.values.as_ref().is_some_and(|values| values.has_integers()) {
            return Err(Fault::new("it has integer variables, and only binary ones can be chosen"));
        }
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
