//! Recovers a model's terms on integers from its terms on their bits.
//!
//! Let z be an integer's value above its least, so that an expression is Σ a·z + Σ q·z² + Σ p·z·z'.
//! The bit of size 1 has the coefficient a + q, and p on its product with the like bit of another
//! integer. The bit of size 2 gives q: in a sum of bits, its product with the first has 4q, and in a
//! 1-hot group it has 2a + 4q itself.

use crate::dependents::Dependents;
use crate::model::dependents;
use crate::program::{Column, Constraint, Kind, Polynomial, Program};
use crate::row::widest_tolerance;
use crate::{Integer, Model, Row, Variable};

/// A model as a program. Its columns are the integers and the other bits, in the order of their first
/// bits, and then the dependent variables.
#[derive(Clone, Debug)]
pub struct IntegerForm {
    /// Its rows are all but the integers' own groups.
    pub program: Program,
    /// For each column that has bits, its integer and its first bit.
    pub integers: Vec<(Integer, Variable)>,
    /// The number that each row has in [`broken_rows`](crate::model::broken_rows).
    pub row_ids: Vec<usize>,
}

impl IntegerForm {
    /// The form of a model, in which integers must have entered through expressions alone.
    pub fn of(model: &Model) -> Self {
        Self::new(model, true)
    }

    /// The same with no objective, which saves copying a large one.
    pub fn without_objective(model: &Model) -> Self {
        Self::new(model, false)
    }

    /// The bits for a value of each column.
    pub fn bits(&self, values: impl IntoIterator<Item = f64>) -> Vec<bool> {
        let count = self.integers.last().map_or(0, |(last, bit)| bit.index() + last.bit_count());
        let mut bits = vec![false; count];
        for ((integer, _), value) in self.integers.iter().zip(values) {
            integer.set(&mut bits, value.round() as i64);
        }
        bits
    }

    /// The value of each column, but 0 for the dependent variables.
    pub fn values(&self, bits: &[bool]) -> Vec<f64> {
        let mut values: Vec<f64> =
            self.integers.iter().map(|own| own.0.value(bits) as f64).collect();
        values.resize(self.program.columns.len(), 0.0);
        values
    }

    /// Gives the integers the bounds that their file stated, where a reader has tightened them.
    pub fn restore_stated_bounds(&mut self, model: &Model) {
        for &(first_bit, bounds) in &model.stated_bounds {
            let column = self.integers.partition_point(|own| own.1 < first_bit);
            self.program.columns[column] = Column::of_kind(Kind::Integer, bounds);
        }
    }

    fn new(model: &Model, has_objective: bool) -> Self {
        let with_bits = model.integers.iter().filter_map(|own| Some((own, own.bits().next()?.0)));
        let mut own = with_bits.peekable();
        let mut integers = Vec::new();
        let mut owners = Vec::new();
        while owners.len() < model.variable_count() {
            let first = Variable::new(owners.len());
            let integer =
                own.next_if(|next| next.1 == first).map_or(first.into(), |next| next.0.clone());
            // The last bit of a sum can repeat an earlier size, and then tells nothing.
            let is_sum = !integer.is_one_hot();
            for (at, (_, size)) in integer.bits().enumerate() {
                owners.push((integers.len(), if is_sum && at > 1 { -1 } else { size }));
            }
            integers.push((integer, first));
        }
        let reader = Reader { integers: &integers, owners };
        let column = |(integer, _): &(Integer, Variable)| {
            let bounds = [*integer.range().start() as f64, *integer.range().end() as f64];
            Column::of_kind(if bounds == [0.0, 1.0] { Kind::Binary } else { Kind::Integer }, bounds)
        };
        let columns = integers.iter().map(column).collect();
        let mut program = Program { columns, ..Program::default() };
        if has_objective {
            let linear = model.variables().zip(model.linear().iter().copied());
            program.objective = reader.read(linear, model.quadratic_terms());
            program.objective.constant += model.offset();
        }
        let mut row_ids = Vec::new();
        let groups = model.groups_as_rows().collect::<Vec<_>>();
        for (id, row) in model.rows.iter().chain(&groups).enumerate() {
            // Only an integer's own group holds its bit of size 0.
            if row.variables().all(|bit| reader.owners[bit.index()].1 != 0) {
                program.rows.push(reader.row(row));
                row_ids.push(id);
            }
        }
        if let Some(Dependents { program: own, on_bits, .. }) = dependents(model) {
            let first = integers.len();
            let append = |to: &mut Polynomial, from: &Polynomial| {
                to.terms.extend(from.terms.iter().map(|&(column, value)| (first + column, value)));
                to.products
                    .extend(from.products.iter().map(|&(a, b, v)| (first + a, first + b, v)));
            };
            program.columns.extend(own.columns.iter().cloned());
            if has_objective {
                append(&mut program.objective, &own.objective);
            }
            for (id, (row, on_bits)) in own.rows.iter().zip(on_bits).enumerate() {
                let mut whole = reader.row(on_bits);
                append(&mut whole.sum, &row.sum);
                program.rows.push(whole);
                row_ids.push(model.rows.len() + groups.len() + id);
            }
        }
        Self { program, integers, row_ids }
    }
}

struct Reader<'a> {
    integers: &'a [(Integer, Variable)],
    /// For each bit, its integer and its size.
    owners: Vec<(usize, i64)>,
}

impl Reader<'_> {
    fn row(&self, row: &Row) -> Constraint {
        let mut sum = self.read(row.terms().iter().copied(), row.products().iter().copied());
        sum.terms.retain(|term| term.1 != 0.0);
        let shift = std::mem::take(&mut sum.constant);
        let limits = [row.range().start() - shift, row.range().end() - shift];
        Constraint { name: String::new(), sum, limits, tolerance: Some(widest_tolerance(row)) }
    }

    fn read(
        &self,
        linear: impl Iterator<Item = (Variable, f64)>,
        quadratic: impl Iterator<Item = (Variable, Variable, f64)>,
    ) -> Polynomial {
        let mut sum = Polynomial::default();
        let mut terms = Vec::new();
        let linear: Vec<_> = linear.map(|(bit, value)| (self.owners[bit.index()], value)).collect();
        for own in linear.chunk_by(|a, b| a.0.0 == b.0.0) {
            let integer = own[0].0.0;
            let of_size = |size| own.iter().find(|bit| bit.0.1 == size).map_or(0.0, |bit| bit.1);
            terms.push((integer, of_size(1)));
            // The bit of size 1 has a + q, so the part of a square is taken out again.
            let square = of_size(2) / 2.0 - of_size(1);
            if self.integers[integer].0.is_one_hot() && square != 0.0 {
                sum.products.push((integer, integer, square));
                terms.push((integer, -square));
            }
        }
        for (a, b, value) in quadratic {
            match (self.owners[a.index()], self.owners[b.index()]) {
                ((a, 1), (b, 2)) if a == b => {
                    sum.products.push((a, a, value / 4.0));
                    terms.push((a, -value / 4.0));
                }
                ((a, 1), (b, 1)) if a != b => sum.products.push((a, b, value)),
                _ => {}
            }
        }
        // Those were the terms in z. Now z becomes the value less the least.
        let least = |integer: usize| *self.integers[integer].0.range().start() as f64;
        sum.constant -= terms.iter().map(|&(integer, value)| value * least(integer)).sum::<f64>();
        for &(a, b, value) in &sum.products {
            sum.constant += value * least(a) * least(b);
            let shifts = [(a, -value * least(b)), (b, -value * least(a))];
            terms.extend(shifts.iter().filter(|term| term.1 != 0.0));
        }
        terms.sort_by_key(|term| term.0);
        let total = |same: &[(usize, f64)]| (same[0].0, same.iter().map(|term| term.1).sum());
        sum.terms = terms.chunk_by(|a, b| a.0 == b.0).map(total).collect();
        sum
    }
}
