//! The formats that list the expanded matrix. Both count from 0 and give each coupling once.

use std::io::{self, Write};

use crate::{Model, Term};

pub(super) fn write_qbsolv(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let couplings = || model.variables().flat_map(|row| model.expanded_couplings(row));
    let count = model.variable_count();
    writeln!(out, "c offset={}", model.expanded_offset())?;
    writeln!(out, "p qubo 0 {count} {count} {}", couplings().count())?;
    write_terms(model.variables().map(|row| model.expanded_diagonal(row)), out)?;
    write_terms(couplings(), out)
}

pub(super) fn write_coo(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# vartype=BINARY")?;
    writeln!(out, "# offset={}", model.expanded_offset())?;
    write_terms(model.expanded_terms(), out)
}

fn write_terms(mut terms: impl Iterator<Item = Term>, out: &mut dyn Write) -> io::Result<()> {
    terms.try_for_each(|t| writeln!(out, "{} {} {}", t.row.index(), t.column.index(), t.value))
}
