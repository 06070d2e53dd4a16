//! Writes the expanded matrix in a format's own sense, numbering and symmetry.

use std::io::{self, Write};

use qubo_core::{Model, Term};

use crate::labels::Names;
use crate::{Format, Labels};

pub(crate) fn write(
    model: &Model,
    labels: &Labels,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let first = usize::from(format.maximizes());
    let size = model.variables().last().map_or(0, |last| labels.number(last) + 1);
    let terms = || {
        let numbered = |term: Term| {
            (first + labels.number(term.row), first + labels.number(term.column), term.value)
        };
        model.expanded_terms().map(numbered)
    };
    let diagonal = || terms().filter(|t| t.0 == t.1);
    let couplings = || terms().filter(|t| t.0 != t.1);
    let offset = model.expanded_offset() + labels.value(labels.noted_offset) + 0.0;
    let mut notes = differences(labels, format);
    match format {
        Format::Qbsolv => {
            writeln!(out, "c offset={offset}")?;
            writeln!(out, "p qubo 0 {size} {} {}", model.variable_count(), couplings().count())?;
            write_entries(diagonal().chain(couplings()), out)?;
        }
        Format::Coo => {
            writeln!(out, "# vartype=BINARY\n# offset={offset}")?;
            write_entries(terms(), out)?;
        }
        Format::Orlib => {
            // The format maximizes, and counts an entry off the diagonal twice.
            let convert = |(a, b, v): (_, _, f64)| (a, b, if a == b { -v } else { -v / 2.0 });
            let entries = || terms().filter(|t| t.2 != 0.0).map(convert);
            writeln!(out, "{size} {}", entries().count())?;
            write_entries(entries(), out)?;
        }
        _ => {
            let extra_edges = extra_edges(model);
            let extra_edges =
                || extra_edges.iter().map(|&(v, weight)| (1 + labels.number(v), size + 1, weight));
            let edges =
                || couplings().map(|(a, b, value)| (a, b, value / 2.0)).chain(extra_edges());
            let has_extra_vertex = extra_edges().next().is_some();
            let vertices = size + usize::from(has_extra_vertex);
            writeln!(out, "{vertices} {}", edges().count())?;
            write_entries(edges(), out)?;
            if has_extra_vertex {
                notes.push(format!(
                    "vertex {vertices} is added; a variable is 0 if it is on that side of the cut"
                ));
            }
        }
    }
    if offset != 0.0 {
        notes.push(if format.maximizes() {
            format!("the format has no place for the objective's constant, {}", -offset)
        } else {
            format!("the objective's constant, {offset}, stands only in the comment offset=")
        });
    }
    Ok(notes)
}

fn write_entries(
    mut entries: impl Iterator<Item = (usize, usize, f64)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    entries.try_for_each(|(row, column, value)| writeln!(out, "{row} {column} {value}"))
}

/// The edges to one more vertex that carry what the cut of the couplings leaves of the linear terms.
fn extra_edges(model: &Model) -> Vec<(qubo_core::Variable, f64)> {
    // Each variable's weight, and the size of what went into it.
    let mut sums = vec![(0.0, 0.0); model.variable_count()];
    for Term { row, column, value } in model.expanded_terms() {
        for end in [row, column] {
            sums[end.index()].0 -= value / 2.0;
            sums[end.index()].1 += value.abs();
        }
    }
    let is_rounding = |weight: f64, size: f64| {
        weight.abs() <= 4.0 * f64::EPSILON * size && (2.0 * weight).fract() != 0.0
    };
    let is_kept =
        |&(_, (weight, size)): &(_, (f64, f64))| weight != 0.0 && !is_rounding(weight, size);
    model.variables().zip(sums).filter(is_kept).map(|(v, (weight, _))| (v, weight)).collect()
}

fn differences(labels: &Labels, format: Format) -> Vec<String> {
    let first = u32::from(format.maximizes());
    let numbering = match labels.names {
        Names::Words(_) => {
            Some(format!("the variables count from {first}, in order of first appearance"))
        }
        Names::FromOne if first == 1 => None,
        Names::FromZero | Names::Numbers(_) if first == 0 => None,
        _ => Some(format!("the variables now count from {first}")),
    };
    let sense = (labels.maximizes != format.maximizes()).then(|| {
        let verb = if format.maximizes() { "maximized" } else { "minimized" };
        format!("the format {format} is {verb}, so the objective is negated")
    });
    let bits = "each integer is written as its bits; the LP format keeps it whole";
    let bits = labels.has_integers().then(|| bits.into());
    numbering.into_iter().chain(sense).chain(bits).collect()
}
