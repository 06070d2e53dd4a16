//! Writes an LP file. One term a line stays below every reader's limit on the length of a line.

use std::io::{self, Write};

use qubo_core::Model;
use qubo_core::internal::{Constraint, IntegerForm, Kind, Polynomial, Program};
use user_files::internal::excerpt;

use super::names::safe;
use crate::Labels;
use crate::labels::{CONSTANT, CONSTANT_ROW, Names};

/// A variable that has only a number gets an `x` before it. Returns a note if names had to change.
pub(crate) fn write(
    model: &Model,
    labels: &Labels,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let IntegerForm { program, integers, row_ids } = IntegerForm::of(model);
    let Program { columns, mut objective, rows } = program;
    let prefix = if matches!(labels.names, Names::Words(_)) { "" } else { "x" };
    let with_bits = integers.iter().map(|(_, bit)| format!("{prefix}{}", labels.variable(*bit)));
    let dependent =
        columns.iter().enumerate().skip(integers.len()).map(|(at, column)| match column.kind {
            Kind::Product => format!("product{}", at - integers.len() + 1),
            _ => column.name.clone(),
        });
    let own: Vec<String> = with_bits.chain(dependent).collect();
    let mut sides = Vec::new();
    for (Constraint { sum, limits, .. }, &id) in rows.iter().zip(&row_ids) {
        let name = Some(labels.row(id)).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| format!("defines{id}").into());
        let all = match *limits {
            [least, most] if least == most => vec![("=", least)],
            [least, most] => vec![(">=", least), ("<=", most)],
        };
        let binds = |&(relation, limit): &(&str, f64)| {
            limit != if relation == ">=" { f64::NEG_INFINITY } else { f64::INFINITY }
        };
        let named = all.into_iter().filter(binds).zip(["", "_upper"]);
        sides.extend(
            named.map(|((relation, limit), suffix)| {
                (format!("{name}{suffix}"), sum, relation, limit)
            }),
        );
    }

    // Gurobi takes a bare number for a variable, so a variable fixed at 1 carries the constant. It is binary
    // and has a row as well as a bound, since dimod's tools know no other way to fix one.
    let is_empty = |sum: &Polynomial| sum.terms.is_empty() && sum.products.is_empty();
    let carrier = (objective.constant != 0.0 || sides.iter().any(|side| is_empty(side.1)))
        .then_some(own.len());
    let mut fixing = Polynomial::default();
    if let Some(at) = carrier {
        fixing.terms.push((at, 1.0));
        objective.terms.push((at, objective.constant));
        sides.push((CONSTANT_ROW.into(), &fixing, "=", 1.0));
    }
    let mut spare = CONSTANT.to_owned();
    while own.contains(&spare) {
        spare.push('_');
    }
    let names = safe(own.iter().cloned().chain(carrier.map(|_| spare)).collect());
    let carrier = carrier.map(|at| &names[at]);

    if labels.noted_offset != 0.0 {
        writeln!(out, "\\ offset={}", labels.noted_offset)?;
    }
    writeln!(out, "{}\n obj:", if labels.maximizes { "Maximize" } else { "Minimize" })?;
    write_sum(&objective, Some(labels.value(1.0)), &names, out)?;
    writeln!(out, "Subject To")?;
    let row_names = safe(sides.iter().map(|side| side.0.clone()).collect());
    for (name, &(_, sum, relation, limit)) in row_names.iter().zip(&sides) {
        writeln!(out, " {name}:")?;
        if let Some(carrier) = carrier
            && is_empty(sum)
        {
            writeln!(out, "  + 0 {carrier}")?;
        }
        write_sum(sum, None, &names, out)?;
        writeln!(out, "  {relation} {}", limit.clamp(-1e30, 1e30) + 0.0)?;
    }

    let (binary, bounded): (Vec<_>, Vec<_>) =
        columns.iter().zip(&names).partition(|own| own.0.is_bit());
    let general: Vec<_> = bounded.iter().filter(|own| own.0.is_discrete()).collect();
    if carrier.is_some() || !bounded.is_empty() {
        writeln!(out, "Bounds")?;
        for (column, name) in &bounded {
            let [least, most] = column.bounds.map(|bound| bound.clamp(-1e30, 1e30) + 0.0);
            writeln!(out, " {least} <= {name} <= {most}")?;
        }
        if let Some(carrier) = carrier {
            writeln!(out, " {carrier} = 1")?;
        }
    }
    writeln!(out, "Binary")?;
    for name in binary.iter().map(|own| own.1).chain(carrier) {
        writeln!(out, " {name}")?;
    }
    if !general.is_empty() {
        writeln!(out, "General")?;
        general.iter().try_for_each(|(_, name)| writeln!(out, " {name}"))?;
    }
    writeln!(out, "End")?;

    let changed = own.iter().zip(&names).filter(|(own, name)| own != name);
    let note = |(own, name): (&String, &String)| {
        let count = changed.clone().count();
        let own = excerpt(own);
        let name = excerpt(name);
        format!(
            "names that other solvers would refuse are changed ({count}), such as {own:?} to {name:?}"
        )
    };
    Ok(changed.clone().take(1).map(note).collect())
}

/// An objective has its `sign`, and the format halves what stands in its brackets.
fn write_sum(
    sum: &Polynomial,
    sign: Option<f64>,
    names: &[String],
    out: &mut dyn Write,
) -> io::Result<()> {
    let signed = |value: f64| format!("{} {}", if value < 0.0 { '-' } else { '+' }, value.abs());
    for &(integer, value) in &sum.terms {
        writeln!(out, "  {} {}", signed(sign.unwrap_or(1.0) * value), names[integer])?;
    }
    if sum.products.is_empty() {
        return Ok(());
    }
    writeln!(out, "  + [")?;
    for &(first, second, value) in &sum.products {
        let factor = signed(sign.map_or(1.0, |sign| 2.0 * sign) * value);
        writeln!(out, "  {factor} {} * {}", names[first], names[second])?;
    }
    writeln!(out, "  ]{}", if sign.is_some() { " / 2" } else { "" })
}
