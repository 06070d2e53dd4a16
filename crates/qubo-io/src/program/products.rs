//! Terms of any order, for a program whose sums are at most quadratic.

use foldhash::HashMap;
use qubo_core::internal::{Literal, Polynomial, Program};

/// The column that stands for each product of more than two literals. Sums that hold the same product share it.
#[derive(Debug, Default)]
pub struct Products {
    columns: HashMap<Vec<Literal>, usize>,
    factors: usize,
}

impl Products {
    /// The most factors that all such products may have together.
    const MAX_FACTORS: usize = 2_000_000;

    /// Adds `value` times the product of `literals` to `sum`.
    pub fn add(
        &mut self,
        program: &mut Program,
        sum: &mut Polynomial,
        mut literals: Vec<Literal>,
        value: f64,
    ) -> Result<(), String> {
        literals.sort_unstable();
        literals.dedup();
        // A bit times its own negation is 0.
        if value == 0.0 || literals.windows(2).any(|pair| pair[0].column == pair[1].column) {
            return Ok(());
        }
        // A literal is shift + sign · x.
        let shift = |literal: Literal| f64::from(!literal.is_positive);
        match literals[..] {
            [] => sum.constant += value,
            [only] => {
                sum.constant += value * shift(only);
                sum.terms.push((only.column, value * only.sign()));
            }
            [a, b] => {
                sum.constant += value * shift(a) * shift(b);
                sum.terms.push((a.column, value * a.sign() * shift(b)));
                sum.terms.push((b.column, value * b.sign() * shift(a)));
                sum.products.push((a.column, b.column, value * a.sign() * b.sign()));
            }
            _ => {
                self.factors +=
                    if self.columns.contains_key(&literals) { 0 } else { literals.len() };
                if self.factors > Self::MAX_FACTORS {
                    return Err(format!(
                        "the products of three or more variables have more factors than the limit of {}",
                        Self::MAX_FACTORS
                    ));
                }
                let column =
                    self.columns.entry(literals).or_insert_with_key(|own| program.add_product(own));
                sum.terms.push((*column, value));
            }
        }
        Ok(())
    }
}
