//! Deals with each continuous variable. A constant and the slack of one row are taken out. One that other
//! variables determine gets a definition. Any other is refused.

use foldhash::HashMap;
use qubo_core::internal::{
    Column, Constraint, Definition, Interval, Kind, Polynomial, Program, find_definitions,
    merge_terms, scaled,
};
use user_files::internal::Fault;

use crate::draft::column_fault;
use crate::values::SlackRow;

/// How the continuous variables of a program get their values.
#[derive(Default)]
pub(super) struct Continuous {
    /// The bounds of each slack and each unused variable. In the program it is now fixed at 0.
    pub(super) slacks: HashMap<usize, Interval>,
    /// The rows that had slacks, as they were.
    pub(super) slack_rows: Vec<SlackRow>,
    pub(super) definitions: Vec<Definition>,
    /// By a row's name, the rows that are gone because they have become part of it.
    pub(super) absorbed: HashMap<String, Vec<String>>,
}

pub(super) fn resolve(program: &mut Program) -> Result<Continuous, Fault> {
    let mut found = Continuous::default();
    if program.columns.iter().all(|own| !matches!(own.kind, Kind::Continuous | Kind::Product)) {
        return Ok(found);
    }
    let stated: Vec<Interval> = program.columns.iter().map(|column| column.bounds).collect();
    let bounding_rows = rows_into_bounds(program);
    let uses = Uses::of(program);
    let is_slack = uses.slacks(program);

    // A dependent variable gets its rows back, so that a conflict can name them.
    let mut names = HashMap::<usize, Vec<String>>::default();
    for (column, row) in bounding_rows {
        if program.columns[column].needs_definition() && !is_slack[column] {
            program.columns[column].bounds = stated[column];
            program.rows.push(row);
        } else {
            names.entry(column).or_default().push(row.name);
        }
    }
    for row in program.rows.iter().filter(|_| !names.is_empty()) {
        for own in row.sum.columns().filter_map(|column| names.get(&column)) {
            found.absorbed.entry(row.name.clone()).or_default().extend(own.iter().cloned());
        }
    }
    found.slack_rows = remove_slacks(program, &is_slack, &uses.costs);
    for (number, column) in program.columns.iter_mut().enumerate().filter(|own| is_slack[own.0]) {
        found.slacks.insert(number, std::mem::take(&mut column.bounds));
    }
    if program.columns.iter().any(Column::needs_definition) {
        found.definitions = define(program)?;
    }
    Ok(found)
}

/// Takes out each row on one continuous variable, which is a bound on it. Returns them with their columns.
fn rows_into_bounds(Program { columns, rows, .. }: &mut Program) -> Vec<(usize, Constraint)> {
    let is_bound = |row: &mut Constraint| {
        matches!(row.sum.terms[..], [(column, _)] if columns[column].kind == Kind::Continuous)
            && row.sum.products.is_empty()
    };
    let taken: Vec<_> =
        rows.extract_if(.., is_bound).map(|row| (row.sum.terms[0].0, row)).collect();
    for (column, row) in &taken {
        let [least, most] = scaled(row.limits, 1.0 / row.sum.terms[0].1);
        let bounds = &mut columns[*column].bounds;
        *bounds = [bounds[0].max(least), bounds[1].min(most)];
    }
    for (number, column) in columns.iter_mut().enumerate().filter(|own| !own.1.is_discrete()) {
        // Bounds that leave no value become a row that no assignment meets.
        let [least, most] = column.bounds;
        if least > most + 1e-9 * most.abs() || least == f64::INFINITY || most == f64::NEG_INFINITY {
            let row = Constraint::linear(vec![(number, 1.0)], [1.0; 2]);
            rows.push(Constraint { name: format!("bound_{}", column.name), ..row });
            column.bounds = [0.0; 2];
        }
        column.bounds[0] = column.bounds[0].min(column.bounds[1]);
    }
    taken
}

/// Where each column stands.
struct Uses {
    /// How many rows hold it; 2 or more if it is a factor of a product.
    rows: Vec<u32>,
    costs: Vec<f64>,
}

impl Uses {
    fn of(Program { columns, objective, rows }: &Program) -> Self {
        let mut uses = Self { rows: vec![0; columns.len()], costs: vec![0.0; columns.len()] };
        rows.iter().flat_map(|row| &row.sum.terms).for_each(|term| uses.rows[term.0] += 1);
        let products = rows.iter().flat_map(|row| &row.sum.products).chain(&objective.products);
        for &(a, b, _) in products.filter(|product| product.2 != 0.0) {
            uses.rows[a] += 2;
            uses.rows[b] += 2;
        }
        objective.terms.iter().for_each(|&(column, value)| uses.costs[column] += value);
        uses
    }

    /// For each column, whether it is continuous and can be taken out of the one row that holds it. If it
    /// has a cost, the objective must press it so that the row is always tight.
    fn slacks(&self, Program { columns, rows, .. }: &Program) -> Vec<bool> {
        let is_open =
            |column: usize| !columns[column].is_discrete() && columns[column].needs_definition();
        let mut is_slack: Vec<bool> = (0..columns.len())
            .map(|column| is_open(column) && self.rows[column] <= 1 && self.costs[column] == 0.0)
            .collect();
        for row in rows {
            let open: Vec<_> = row.sum.terms.iter().filter(|term| is_open(term.0)).collect();
            if let [&(column, value)] = open[..]
                && self.rows[column] == 1
                && self.costs[column] != 0.0
            {
                let side = usize::from(self.costs[column] / value < 0.0);
                let has_room = scaled(columns[column].bounds, value)[side].is_infinite();
                is_slack[column] = row.limits[side].is_finite()
                    && row.limits[0] <= row.limits[1]
                    && (row.is_equation() || has_room);
            }
        }
        is_slack
    }
}

/// Widens each row by what its slacks can add. Returns those rows as they were.
fn remove_slacks(program: &mut Program, is_slack: &[bool], costs: &[f64]) -> Vec<SlackRow> {
    let Program { columns, objective, rows } = program;
    let mut slack_rows = Vec::new();
    for row in rows.iter_mut().filter(|row| row.sum.terms.iter().any(|term| is_slack[term.0])) {
        let mut original = SlackRow { sum: row.sum.clone(), limits: row.limits };
        let slacks: Vec<_> = row.sum.terms.extract_if(.., |term| is_slack[term.0]).collect();
        for &(column, value) in &slacks {
            if costs[column] != 0.0 {
                // The objective presses the row against one limit, which then gives the variable's value.
                let multiplier = costs[column] / value;
                let limit = row.limits[usize::from(multiplier < 0.0)];
                substitute(objective, &row.sum, limit, multiplier);
                row.limits = [limit; 2];
                original.limits = [limit; 2];
            }
            let [least, most] = scaled(columns[column].bounds, value);
            row.limits = [row.limits[0] - most, row.limits[1] - least];
        }
        slack_rows.push(original);
    }
    objective.terms.retain(|term| !is_slack[term.0]);
    if !slack_rows.is_empty() {
        objective.terms = merge_terms(std::mem::take(&mut objective.terms));
    }
    rows.retain(|row| row.limits != [f64::NEG_INFINITY, f64::INFINITY]);
    slack_rows
}

/// Adds `multiplier` · (`limit` − `rest`) to the objective.
fn substitute(objective: &mut Polynomial, rest: &Polynomial, limit: f64, multiplier: f64) {
    objective.constant += multiplier * limit;
    objective.terms.extend(rest.terms.iter().map(|&(column, value)| (column, -multiplier * value)));
    let products = rest.products.iter().map(|&(a, b, value)| (a, b, -multiplier * value));
    objective.products.extend(products);
}

/// A definition for each column that needs one.
fn define(program: &mut Program) -> Result<Vec<Definition>, Fault> {
    let Program { columns, objective, rows } = &mut *program;
    let is_open = |column: usize| columns[column].needs_definition();
    objective.products.retain(|product| product.2 != 0.0);
    rows.iter_mut().for_each(|row| row.sum.products.retain(|product| product.2 != 0.0));
    let mixed = objective.products.iter().filter(|p| is_open(p.0) != is_open(p.1));
    let mut factors =
        rows.iter().flat_map(|row| &row.sum.products).chain(mixed).flat_map(|p| [p.0, p.1]);
    if let Some(column) = factors.find(|&column| is_open(column)) {
        return Err(column_fault(
            &columns[column],
            "is continuous, and is multiplied in a row or by an integer; list it as binary or as an integer",
        ));
    }
    let definitions = find_definitions(program, true);
    let mut is_defined = vec![false; program.columns.len()];
    definitions.iter().for_each(|definition| is_defined[definition.column] = true);
    match program.columns.iter().zip(is_defined).find(|own| own.0.needs_definition() && !own.1) {
        Some((column, _)) => Err(column_fault(
            column,
            "is continuous, and is no constant, slack, total, maximum, shortfall or deviation that the \
             other variables determine; list it as binary or as an integer, or use a MIP solver",
        )),
        None => Ok(definitions),
    }
}
