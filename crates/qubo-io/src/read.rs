//! From a file to a model.

use std::path::Path;

use qubo_core::{Model, Row, Variable};
use user_files::internal::{Fault, FileError, decode, lines, pick, read_at_most, unpack};

use crate::draft::{Draft, Source};
use crate::{Format, Labels, ReadOptions, detect, lp, matrix, mps, opb, qplib, wcnf};

/// The largest file, in MiB.
const MAX_SIZE: u32 = 1024;

/// Reads a file, or standard input if the path is `-`. It may be under gzip or xz.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(Model, Labels), FileError> {
    let path = path.as_ref();
    // The text is dropped before the model is built.
    let draft = read_at_most(path, MAX_SIZE).and_then(|bytes| draft(path, &bytes, options));
    draft.and_then(|draft| build(draft, options)).map_err(|fault| fault.in_file(path))
}

/// Reads the content of the file `name`.
pub fn parse(
    name: impl AsRef<Path>,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(Model, Labels), FileError> {
    let name = name.as_ref();
    unpack(bytes, MAX_SIZE)
        .and_then(|unpacked| draft(name, unpacked.as_deref().unwrap_or(bytes), options))
        .and_then(|draft| build(draft, options))
        .map_err(|fault| fault.in_file(name))
}

fn read_as(format: Format, source: &Source) -> Result<Draft, Fault> {
    match format {
        Format::Qbsolv | Format::Coo | Format::Orlib | Format::Maxcut | Format::Subgraph => {
            matrix::entries::read(source, format)
        }
        Format::Qs => matrix::qs::read(source),
        Format::Mtx => matrix::market::read(source),
        Format::Dense => matrix::dense::read(source),
        Format::Npy => matrix::npy::read(source),
        Format::Lp => lp::read(source),
        Format::Mps => mps::read(source),
        Format::Qplib => qplib::read(source),
        Format::Opb => opb::read(source),
        Format::Wcnf => wcnf::read(source),
    }
}

fn draft(name: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Draft, Fault> {
    if options.maximize && options.minimize {
        return Err(Fault::new("it cannot be both maximized and minimized"));
    }
    let known = options.format.or(detect::by_signature(bytes)?);
    let text = if known == Some(Format::Npy) { "".into() } else { decode(bytes)?.0 };
    let format =
        known.map_or_else(|| detect::by_text(&user_files::internal::extension(name), &text), Ok)?;
    if format == Format::Subgraph && options.choose.is_none() {
        return Err(Fault::new("say how many vertices the subgraph has, with --choose"));
    }
    if format != Format::Orlib {
        pick(options.problem, 1)?;
    }
    let read = read_as(format, &Source { bytes, text: &text, options });
    // An OPB file looks like lp_solve's, so its own fault says more.
    let other_tool = || detect::unsupported_format(&text).filter(|_| format != Format::Opb);
    let mut draft = read.map_err(|fault| other_tool().unwrap_or(fault))?;
    if options.format.is_none() {
        draft = draft.note(detect::other_reading(format, &text));
    }
    let is_comment = |line: &&str| matrix::entries::is_comment(line) || line.starts_with('\\');
    let comments = lines(&text).map(|(_, line)| line).take_while(is_comment);
    let noted =
        comments.filter_map(|line| line.split_once(" offset=")?.1.trim().parse::<f64>().ok());
    draft.labels.noted_offset = noted.filter(|offset| offset.is_finite()).last().unwrap_or(0.0);
    Ok(draft)
}

fn build(draft: Draft, options: &ReadOptions) -> Result<(Model, Labels), Fault> {
    let Draft { mut builder, mut labels } = draft;
    let count = builder.variable_count();
    if let Some(k) = options.choose {
        if labels.has_integers() {
            return Err(Fault::new("it has integer variables, and only binary ones can be chosen"));
        }
        if k > count {
            return Err(Fault::new(format!("it has {count} variables, so {k} cannot be chosen")));
        }
        let all = (0..count).map(|v| (Variable::new(v), 1.0)).collect();
        builder.add_row(Row::new(all, k as f64..=k as f64));
        labels.rows.push("choose".into());
    }
    Ok(Draft { builder, labels }.build()?)
}
