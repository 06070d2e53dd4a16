//! Finds the k-hot groups and 1-hot/k-hot matrices among a model's rows.

use std::collections::HashSet;

use qubo_core::internal::with_constraints_of;
use qubo_core::{Matrix, Model, ModelBuilder, ModelError, Row, Structure, Variable};
use search_core::internal::Jagged;

/// The same model with the constraints that moves can keep as its k-hot constraints, and all others
/// as rows. Matrices are taken first, then 1-hot groups, then other groups, as long as none overlap.
/// This also returns the number that each row and then each group had among all rows before.
pub(crate) fn find(model: Model) -> Result<(Model, Structure, Vec<usize>), ModelError> {
    let rows = model.all_as_rows();
    let mut structure = Structure::default();
    if rows.is_empty() {
        return Ok((model, structure, Vec::new()));
    }
    let mut finder = Finder::new(model.variable_count(), &rows);
    // Only the Digital Annealer pays this weight. It is held to where energies stay exact.
    let squares: f64 = rows.iter().map(|row| (row.terms().len() as f64).powi(2)).sum();
    let weight = model.flip_weight().min(2f64.powi(48) / squares);
    let mut builder = ModelBuilder::new(model.variable_count());
    let mut is_kept = vec![false; rows.len()];
    let mut kept = Vec::new();
    let mut keep = |finder: &mut Finder, row: usize| {
        is_kept[row] = true;
        kept.push(row);
        rows[row].variables().for_each(|v| finder.is_taken[v.index()] = true);
        builder.add_k_hot(rows[row].variables().collect(), finder.ks[row].unwrap_or(0), weight)
    };
    for row in 0..rows.len() {
        if let Some(lines) = finder.matrix_through(row) {
            let [one_hot, k_hot] =
                lines.map(|lines| lines.into_iter().map(|line| keep(&mut finder, line)).collect());
            structure.matrices.push(Matrix { one_hot, k_hot });
        }
    }
    let mut groups: Vec<usize> = (0..rows.len()).filter(|&row| finder.ks[row].is_some()).collect();
    groups.sort_by_key(|&row| finder.ks[row] != Some(1));
    for row in groups {
        if finder.is_free(row) {
            structure.groups.push(keep(&mut finder, row));
        }
    }
    let origins = (0..rows.len()).filter(|&row| !is_kept[row]).chain(kept).collect();
    for (row, _) in rows.into_iter().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
        builder.add_row(row);
    }
    Ok((with_constraints_of(model, builder)?, structure, origins))
}

struct Finder<'a> {
    rows: &'a [Row],
    /// The k of each row that is k-hot.
    ks: Vec<Option<usize>>,
    /// For each variable, the k-hot rows that hold it.
    holders: Jagged<usize>,
    is_taken: Vec<bool>,
    /// The rows that have been seen in a grid, so that each is looked at about once.
    is_tried: Vec<bool>,
}

impl<'a> Finder<'a> {
    /// How many of a variable's rows are looked at for a line across.
    const CANDIDATES: usize = 4;

    fn new(count: usize, rows: &'a [Row]) -> Self {
        let ks: Vec<_> = rows.iter().map(Row::as_k_hot).collect();
        let k_hot = (0..rows.len()).filter(|&row| ks[row].is_some());
        let members = k_hot.flat_map(|row| rows[row].variables().map(move |v| (v.index(), row)));
        let holders = Jagged::from_pairs(count, members);
        Self { rows, ks, holders, is_taken: vec![false; count], is_tried: vec![false; rows.len()] }
    }

    fn is_free(&self, row: usize) -> bool {
        self.rows[row].variables().all(|v| !self.is_taken[v.index()])
    }

    /// The 1-hot lines, `row` among them, and the k-hot lines of a matrix.
    fn matrix_through(&mut self, row: usize) -> Option<[Vec<usize>; 2]> {
        if self.ks[row] != Some(1) || self.is_tried[row] || !self.is_free(row) {
            return None;
        }
        let corner = self.rows[row].variables().next()?;
        for column in self.across(row, corner).collect::<Vec<_>>() {
            let Some(one_hot) = self.parallel(row, column) else { continue };
            let Some(k_hot) = self.parallel(column, row) else { continue };
            one_hot.iter().for_each(|&line| self.is_tried[line] = true);
            if self.is_matrix(&one_hot, &k_hot) {
                return Some([one_hot, k_hot]);
            }
        }
        None
    }

    /// Other k-hot rows through `variable` that share nothing else with `line`.
    fn across(&self, line: usize, variable: Variable) -> impl Iterator<Item = usize> {
        let others = self.holders[variable.index()].iter().copied().take(Self::CANDIDATES);
        others.filter(move |&other| other != line && self.shared(line, other) == 1)
    }

    /// For each variable of `axis`, a line through it that is as long as `line`, and apart from it.
    fn parallel(&self, line: usize, axis: usize) -> Option<Vec<usize>> {
        let is_like = |&other: &usize| {
            other == line
                || self.rows[other].terms().len() == self.rows[line].terms().len()
                    && self.shared(line, other) == 0
        };
        self.rows[axis].variables().map(|v| self.across(axis, v).find(is_like)).collect()
    }

    /// How many variables two rows have in common.
    fn shared(&self, a: usize, b: usize) -> usize {
        let (short, long) =
            if self.rows[a].terms().len() < self.rows[b].terms().len() { (a, b) } else { (b, a) };
        let is_in_long = |v: &Variable| self.holders[v.index()].binary_search(&long).is_ok();
        self.rows[short].variables().filter(is_in_long).count()
    }

    /// Whether the lines cross exactly once each, on free variables, and their ones add up.
    fn is_matrix(&self, one_hot: &[usize], k_hot: &[usize]) -> bool {
        let cells = |lines: &[usize]| -> HashSet<Variable> {
            lines.iter().flat_map(|&line| self.rows[line].variables()).collect()
        };
        let by_row = cells(one_hot);
        let columns: HashSet<usize> = k_hot.iter().copied().collect();
        let crosses_all = |&line: &usize| {
            let holders = self.rows[line].variables().flat_map(|v| &self.holders[v.index()]);
            holders.filter(|holder| columns.contains(holder)).collect::<HashSet<_>>().len()
                == k_hot.len()
        };
        one_hot.iter().all(|&line| self.ks[line] == Some(1) && self.is_free(line))
            && k_hot.iter().filter_map(|&line| self.ks[line]).sum::<usize>() == one_hot.len()
            && by_row.len() == one_hot.len() * k_hot.len()
            && by_row == cells(k_hot)
            && one_hot.iter().all(crosses_all)
    }
}
