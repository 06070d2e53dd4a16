//! Writes an LP file. One term a line stays below every reader's limit on the length of a line.

use std::io::{self, Write};

use qubo_core::{Model, Variable};

use crate::Labels;
use crate::labels::Names;

/// A variable that has only a number gets an `x` before it.
pub(crate) fn write(model: &Model, labels: &Labels, out: &mut dyn Write) -> io::Result<()> {
    let prefix = if matches!(labels.names, Names::Words(_)) { "" } else { "x" };
    let name = |variable: Variable| format!("{prefix}{}", labels.variable(variable));
    if labels.noted_offset != 0.0 {
        writeln!(out, "\\ offset={}", labels.noted_offset)?;
    }
    writeln!(out, "{}\n obj:", if labels.maximizes { "Maximize" } else { "Minimize" })?;
    for (variable, &value) in model.variables().zip(model.linear()) {
        writeln!(out, "  {} {}", signed(labels.value(value)), name(variable))?;
    }
    if model.coupling_count() > 0 {
        writeln!(out, "  + [")?;
        for (first, second, value) in model.quadratic_terms() {
            // The format halves what stands in the brackets.
            writeln!(
                out,
                "  {} {} * {}",
                signed(2.0 * labels.value(value)),
                name(first),
                name(second)
            )?;
        }
        writeln!(out, "  ] / 2")?;
    }
    if model.offset() != 0.0 {
        writeln!(out, "  {}", signed(labels.value(model.offset())))?;
    }
    writeln!(out, "Subject To")?;
    for (index, row) in model.all_as_rows().iter().enumerate() {
        let sides = match row.range().into_inner() {
            (least, most) if least == most => vec![("=", least)],
            (least, most) => vec![(">=", least), ("<=", most)],
        };
        let binds = |&(relation, limit): &(&str, f64)| {
            limit != if relation == ">=" { f64::NEG_INFINITY } else { f64::INFINITY }
        };
        for ((relation, limit), suffix) in sides.into_iter().filter(binds).zip(["", "_upper"]) {
            writeln!(out, " {}{suffix}:", labels.row(index))?;
            row.terms()
                .iter()
                .try_for_each(|&(v, value)| writeln!(out, "  {} {}", signed(value), name(v)))?;
            writeln!(out, "  {relation} {}", limit + 0.0)?;
        }
    }
    writeln!(out, "Binary")?;
    model.variables().try_for_each(|variable| writeln!(out, " {}", name(variable)))?;
    writeln!(out, "End")
}

fn signed(value: f64) -> String {
    format!("{} {}", if value < 0.0 { '-' } else { '+' }, value.abs())
}
