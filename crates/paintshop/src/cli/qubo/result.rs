//! The result of `qubo solve`, as JSON, as a table and in words.

use std::io::{self, Write};

use qubo_core::Status;
use qubo_core::internal::dependents;
use qubo_io::Labels;
use qubo_solver::{Recovered, Solved, Solver};
use serde::{Serialize, Serializer};
use serde_json::Value;
use user_files::internal::table::to_csv;
use user_files::internal::{excerpt, printable};

use crate::cli::shell::{self, json_number};

/// The summary names at most this many variables.
const MAX_NAMES: usize = 40;
/// A message names at most this many constraints.
const MAX_ROWS: usize = 12;

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
pub(super) struct Fields<'a> {
    objective: Value,
    bound: Value,
    offset: Value,
    proved_impossible: bool,
    conflict: Option<Vec<String>>,
    broken_rows: Option<Vec<String>>,
    recovered: Option<Recovered>,
    solution: Option<Named<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solutions: Option<Vec<Ranked<'a>>>,
}

/// One of the best distinct solutions.
#[derive(Serialize)]
struct Ranked<'a> {
    objective: Value,
    solution: Named<'a>,
}

/// A solution with its variables' names.
#[derive(Clone, Copy)]
struct Named<'a>(&'a [bool], &'a Labels);

impl Named<'_> {
    fn entries(&self) -> impl Iterator<Item = (std::borrow::Cow<'_, str>, Value)> {
        self.1.values(self.0).map(|(name, value)| (name, json_number(Some(value))))
    }
}

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries())
    }
}

impl<'a> Fields<'a> {
    pub(super) fn of(solved: &'a Solved, labels: &'a Labels, lists_solutions: bool) -> Self {
        let number = |value: Option<f64>| json_number(value.map(|value| labels.value(value)));
        let is_valid = solved.status != Status::NoValidSolution;
        let ranked = solved.solutions.iter().map(|own| Ranked {
            objective: number(own.objective()),
            solution: Named(own.bits(), labels),
        });
        Self {
            objective: number(solved.best.objective()),
            bound: number(solved.bound),
            offset: json_number(Some(labels.noted_offset())),
            proved_impossible: solved.is_impossible,
            conflict: solved.is_impossible.then(|| labels.row_names(&solved.conflict)),
            broken_rows: (!is_valid).then(|| labels.row_names(&solved.broken_rows)),
            recovered: solved.recovered,
            solution: is_valid.then_some(Named(solved.best.bits(), labels)),
            solutions: lists_solutions.then(|| ranked.collect()),
        }
    }
}

/// The solution as a CSV file, with one more column for each further one.
pub(super) fn table(fields: &Fields) -> Vec<u8> {
    let mut rows = vec![vec!["variable".to_owned(), "value".to_owned()]];
    let best = fields.solution.iter().flat_map(Named::entries);
    rows.extend(best.map(|(name, value)| vec![name.into(), value.to_string()]));
    for (rank, further) in (1..).zip(fields.solutions.iter().flatten()).skip(1) {
        let values = further.solution.entries().map(|(_, value)| value.to_string());
        let cells = [format!("value_{rank}")].into_iter().chain(values);
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }
    to_csv(rows)
}

pub(super) fn why_none(fields: &Fields) -> String {
    match (fields.conflict.as_deref(), fields.broken_rows.as_deref().unwrap_or_default()) {
        (Some([]), _) => "Proved impossible: no assignment meets all the constraints".into(),
        (Some(rows @ [_]), _) => format!("Proved impossible: no assignment meets {}", listed(rows)),
        (Some(rows), _) => format!("Proved impossible: {} cannot hold together", listed(rows)),
        (None, broken) => {
            let nearest = (!broken.is_empty())
                .then(|| format!(". The best assignment breaks {}", listed(broken)));
            format!(
                "No valid solution was found in the time; one may exist, so allow more with --time-limit{}",
                nearest.unwrap_or_default()
            )
        }
    }
}

/// Some constraints, as part of a sentence.
pub(super) fn listed(rows: &[String]) -> String {
    let mut names: Vec<_> =
        rows.iter().take(MAX_ROWS).map(|name| format!("{:?}", excerpt(name))).collect();
    names.extend((rows.len() > MAX_ROWS).then(|| format!("{} more", rows.len() - MAX_ROWS)));
    match names.split_last() {
        Some((last, others @ [_, ..])) => {
            format!("the constraints {} and {last}", others.join(", "))
        }
        _ => format!("the constraint {}", names.concat()),
    }
}

/// The kinds of which there are any, each with its count.
fn counted(kinds: &[(&str, usize)]) -> Vec<String> {
    kinds.iter().filter(|kind| kind.1 > 0).map(|(kind, count)| format!("{kind}: {count}")).collect()
}

pub(super) fn summary(
    solver: &Solver,
    solved: &Solved,
    result: &Fields,
    out: &mut dyn Write,
) -> io::Result<()> {
    let model = solver.model();
    let structure = solver.structure();
    let unit = if model.has_integers() { "Bits of the variables" } else { "Variables" };
    write!(out, "{unit}: {}, couplings: {}", model.variable_count(), model.coupling_count())?;
    let others = model.rows().len() + model.constraints().len() - structure.kept().len();
    let stated = counted(&[
        ("k-hot groups", structure.groups.len()),
        ("1-hot/k-hot matrices", structure.matrices.len()),
        ("other constraints", others),
        (
            "continuous variables and products that follow from them",
            dependents(model).map_or(0, |own| own.definitions.len()),
        ),
    ]);
    stated.iter().try_for_each(|count| write!(out, ", {count}"))?;
    if let Some(found) = solved.recovered {
        let counts = counted(&[
            ("k-hot groups", found.k_hot_groups),
            ("1-hot/k-hot matrices among them", found.matrices),
            ("at-most-one groups", found.at_most_one_groups),
            ("rows with slack bits", found.slack_rows),
            ("products of two bits", found.products),
        ]);
        write!(out, "\nFound as penalties in the matrix: {}", counts.join(", "))?;
    }
    let Some(solution @ Named(_, labels)) = result.solution else {
        return writeln!(out);
    };
    let sense = if labels.maximizes() { "maximized" } else { "minimized" };
    let proof = shell::proof(solved.status);
    writeln!(out, "\nObjective {} ({sense}, {proof})", result.objective)?;
    if solved.status != Status::Optimal && !result.bound.is_null() {
        writeln!(
            out,
            "No solution is {} {}",
            if labels.maximizes() { "above" } else { "below" },
            result.bound
        )?;
    }
    if let Some(all) = &result.solutions {
        let objectives: Vec<_> =
            all.iter().take(MAX_NAMES).map(|own| own.objective.to_string()).collect();
        let more = if all.len() > MAX_NAMES { " ..." } else { "" };
        writeln!(
            out,
            "Best distinct solutions found ({}): {}{more}",
            all.len(),
            objectives.join(", ")
        )?;
    }
    if labels.noted_offset() != 0.0 {
        let total = labels.value(solved.best.energy()) + labels.noted_offset();
        writeln!(out, "With the offset that the file notes: {total}")?;
    }
    let set = || solution.entries().filter(|(_, value)| *value != 0);
    let ones = set().count();
    let are_bits = set().all(|(_, value)| value == 1);
    write!(out, "Variables {} ({ones}):", if are_bits { "at 1" } else { "not at 0" })?;
    for (name, value) in set().take(MAX_NAMES) {
        let value = if are_bits { String::new() } else { format!("={value}") };
        write!(out, " {}{value}", printable(&excerpt(&name)))?;
    }
    writeln!(out, "{}", if ones > MAX_NAMES { " ... (--json or -o gives all)" } else { "" })
}
