//! The variables of a model that have no bits, since the bits determine them: continuous ones such as a
//! makespan, and products of more than two bits.

use crate::Row;
use crate::program::{Definition, Kind, Program, complete};

/// Those variables, with their part of the objective and the rows that hold them.
#[derive(Clone, Debug)]
pub struct Dependents {
    /// Its columns are the dependent variables alone, and its sums have only their terms.
    pub program: Program,
    /// For each row, its terms on bits. The row's limits are for both sums together.
    pub on_bits: Vec<Row>,
    /// One for each column, each after those that it reads.
    pub definitions: Vec<Definition>,
}

/// What the dependent variables come to in one assignment.
pub struct DependentValues {
    /// The value of each.
    pub values: Vec<f64>,
    /// Their part of the objective.
    pub objective: f64,
    /// By how much each of their rows is broken.
    pub violations: Vec<f64>,
}

impl Dependents {
    /// Whether they are all products of bits, and stand in no row but their own. No assignment breaks those rows.
    pub fn are_products_in_objective(&self) -> bool {
        let Program { columns, rows, objective } = &self.program;
        rows.len() == columns.len()
            && objective.products.is_empty()
            && columns.iter().all(|column| column.kind == Kind::Product)
    }

    /// Works them out from the bits.
    pub fn at(&self, bits: &[bool]) -> DependentValues {
        let offsets: Vec<f64> = self.on_bits.iter().map(|row| row.sum(bits).value).collect();
        let mut values = vec![0.0; self.program.columns.len()];
        complete(&self.program, &self.definitions, &mut values, |row| offsets[row]);
        let rows = self.program.rows.iter().zip(offsets);
        let violations = rows.map(|(row, offset)| row.violation(&values, offset)).collect();
        DependentValues { objective: self.program.objective.at(&values), values, violations }
    }
}
