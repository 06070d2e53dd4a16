//! Recovers a model's terms on integers from its terms on their bits.
//!
//! Let z be an integer's value above its least, so that an expression is Σ a·z + Σ q·z² + Σ p·z·z'.
//! The bit of size 1 has the coefficient a + q, and p on its product with the like bit of another
//! integer. The bit of size 2 gives q: in a sum of bits, its product with the first has 4q, and in a
//! 1-hot group it has 2a + 4q itself.

use std::ops::RangeInclusive;

use crate::{Integer, Model, Variable};

/// A quadratic function of the form's integers, by their numbers.
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    /// Its constant.
    pub constant: f64,
    /// Each integer with its coefficient.
    pub terms: Vec<(usize, f64)>,
    /// Each pair with its coefficient. A square names its integer twice.
    pub products: Vec<(usize, usize, f64)>,
}

/// A model whose variables are its integers and its other bits, in the order of their first bits.
#[derive(Clone, Debug)]
pub struct IntegerForm {
    /// Each with its first bit.
    pub integers: Vec<(Integer, Variable)>,
    /// What is minimized.
    pub objective: Polynomial,
    /// Without the integers' own groups. Each has its place in [`Model::all_as_rows`], and no constant.
    pub rows: Vec<(usize, Polynomial, RangeInclusive<f64>)>,
}

impl IntegerForm {
    /// The form of a model, in which integers must have entered through expressions alone.
    pub fn of(model: &Model) -> Self {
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
        let linear = model.variables().zip(model.linear().iter().copied());
        let mut objective = reader.read(linear, model.quadratic_terms());
        objective.constant += model.offset();

        let mut rows = Vec::new();
        for (id, row) in model.all_as_rows().iter().enumerate() {
            // Only an integer's own group holds its bit of size 0.
            if row.variables().all(|bit| reader.owners[bit.index()].1 != 0) {
                let mut sum =
                    reader.read(row.terms().iter().copied(), row.products().iter().copied());
                let shift = std::mem::take(&mut sum.constant);
                let range = row.range();
                rows.push((id, sum, range.start() - shift..=range.end() - shift));
            }
        }
        Self { integers, objective, rows }
    }
}

struct Reader<'a> {
    integers: &'a [(Integer, Variable)],
    /// For each bit, its integer and its size.
    owners: Vec<(usize, i64)>,
}

impl Reader<'_> {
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
