//! The LP format, with variable `i` named `xi`. One term a line stays below every reader's limit
//! on the length of a line.

use std::io::{self, Write};

use crate::Model;

pub(super) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Minimize\n obj:")?;
    for (index, &value) in model.linear.iter().enumerate() {
        writeln!(out, "  {} x{index}", signed(value))?;
    }
    if model.quadratic_terms().next().is_some() {
        writeln!(out, "  + [")?;
        for (first, second, value) in model.quadratic_terms() {
            // The format halves what stands in the brackets.
            writeln!(out, "  {} x{} * x{}", signed(2.0 * value), first.index(), second.index())?;
        }
        writeln!(out, "  ] / 2")?;
    }
    if model.offset != 0.0 {
        writeln!(out, "  {}", signed(model.offset))?;
    }
    writeln!(out, "Subject To")?;
    for (index, row) in model.constraints.iter().enumerate() {
        if !row.variables.is_empty() {
            writeln!(out, " c{index}:")?;
            row.variables.iter().try_for_each(|v| writeln!(out, "  + x{}", v.index()))?;
            writeln!(out, "  = {}", row.k)?;
        }
    }
    writeln!(out, "Binary")?;
    model.variables().try_for_each(|v| writeln!(out, " x{}", v.index()))?;
    writeln!(out, "End")
}

fn signed(value: f64) -> String {
    format!("{} {}", if value < 0.0 { '-' } else { '+' }, value.abs())
}
