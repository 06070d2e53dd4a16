//! Multiplies a model's definitions out, so that its objective is a polynomial of any order in the bits that
//! are searched. A product held by a penalty then costs nothing, since the penalty cancels.

use qubo_core::internal::{Definition, Literal, Polynomial, Program};
use search_core::internal::Jagged;

use super::Defined;

/// A clause among the rows is a term too. It weighs this many times what a flip of any of its bits can gain.
const CLAUSE_WEIGHT: f64 = 1.1;

/// A weighted product of literals, in their order.
type Term = (Vec<Literal>, f64);

/// A polynomial, as a search reads it. Its bits are the columns that have no definition.
pub(crate) struct Expansion {
    /// The column of each bit.
    pub(crate) columns: Vec<usize>,
    pub(crate) weights: Vec<f64>,
    /// The bits of each term.
    pub(crate) factors: Jagged<u32>,
    /// For each bit, its terms, each with the value at which the bit's literal is true there.
    pub(crate) terms: Jagged<(u32, bool)>,
}

impl Expansion {
    /// None unless every column is a bit or a polynomial of bits, every other row is a clause, some term
    /// has more than two factors, and all that takes at most `work` products of terms.
    pub(crate) fn of(Defined { program, definitions }: &Defined, work: usize) -> Option<Self> {
        let mut sums: Vec<Option<Vec<Term>>> = vec![None; program.columns.len()];
        let mut is_defining = vec![false; program.rows.len()];
        let mut is_dependent = vec![false; program.columns.len()];
        for definition in definitions {
            is_dependent[definition.column] = true;
            definition.rows.iter().for_each(|row| is_defining[row.0] = true);
        }
        let columns: Vec<usize> = (0..sums.len()).filter(|&column| !is_dependent[column]).collect();
        for (bit, &column) in columns.iter().enumerate() {
            program.columns[column].is_bit().then_some(())?;
            sums[column] = Some(vec![(vec![Literal { column: bit, is_positive: true }], 1.0)]);
        }
        let mut clauses = Vec::new();
        for (row, _) in program.rows.iter().zip(is_defining).filter(|own| !own.1) {
            for (side, _) in program.binding_sides(row).iter().enumerate().filter(|own| *own.1) {
                clauses.push(program.clause(row, side)?);
            }
        }

        let mut algebra = Algebra { sums, work_left: work };
        for definition in definitions {
            algebra.sums[definition.column] = Some(algebra.definition(program, definition)?);
        }
        let mut terms = algebra.polynomial(&program.objective, None)?;
        if terms.iter().all(|term| term.0.len() <= 2) {
            return None;
        }
        let mut gains = vec![0.0; columns.len()];
        for (literals, weight) in &terms {
            literals.iter().for_each(|literal| gains[literal.column] += weight.abs());
        }
        let usual = gains.iter().sum::<f64>() / gains.len() as f64;
        for clause in clauses {
            let broken = algebra.all_false(&clause)?;
            let bits = broken.iter().flat_map(|term| &term.0);
            let weight = CLAUSE_WEIGHT * bits.map(|own| gains[own.column]).fold(usual, f64::max);
            terms.extend(broken.into_iter().map(|(literals, value)| (literals, weight * value)));
        }
        terms.retain(|term| !term.0.is_empty());
        let all = terms
            .iter()
            .zip(0u32..)
            .flat_map(|(term, id)| term.0.iter().map(move |own| (id, *own)));
        Some(Self {
            weights: terms.iter().map(|term| term.1).collect(),
            factors: Jagged::from_pairs(
                terms.len(),
                all.clone().map(|(id, own)| (id as usize, own.column as u32)),
            ),
            terms: Jagged::from_pairs(
                columns.len(),
                all.map(|(id, own)| (own.column, (id, own.is_positive))),
            ),
            columns,
        })
    }
}

struct Algebra {
    /// Each column as a sum of terms, once that is known.
    sums: Vec<Option<Vec<Term>>>,
    work_left: usize,
}

impl Algebra {
    fn definition(&mut self, program: &Program, definition: &Definition) -> Option<Vec<Term>> {
        let column = definition.column;
        let pushes = |&&(row, value): &&(usize, f64)| {
            program.rows[row].limits[definition.pushing_side(value)].is_finite()
        };
        let [&(row, coefficient)] = definition.rows.iter().filter(pushes).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let row = &program.rows[row];
        if row.is_equation() {
            let mut others = self.polynomial(&row.sum, Some(column))?;
            others.push((Vec::new(), -row.limits[0]));
            others.iter_mut().for_each(|term| term.1 /= -coefficient);
            return Some(merged(others));
        }
        // A bit leaves its rest exactly if all other literals of its clause are false.
        let mut clause = program.clause(row, definition.pushing_side(coefficient))?;
        clause.retain(|literal| literal.column != column);
        let pushed = self.all_false(&clause)?;
        Some(if definition.rest == 0 { pushed } else { complement(&pushed) })
    }

    fn all_false(&mut self, literals: &[Literal]) -> Option<Vec<Term>> {
        literals.iter().try_fold(vec![(Vec::new(), 1.0)], |product, literal| {
            let own = self.sums[literal.column].as_ref()?;
            let factor = if literal.is_positive { &complement(own) } else { own };
            multiply(&product, factor, 1.0, &mut self.work_left)
        })
    }

    /// A sum of columns, without the linear term of one that is `left_out`.
    fn polynomial(&mut self, sum: &Polynomial, left_out: Option<usize>) -> Option<Vec<Term>> {
        let one = [(Vec::new(), 1.0)];
        let mut terms = Vec::new();
        for &(column, value) in sum.terms.iter().filter(|term| Some(term.0) != left_out) {
            terms.extend(multiply(self.sums[column].as_ref()?, &one, value, &mut self.work_left)?);
        }
        for &(a, b, value) in &sum.products {
            let [a, b] = [self.sums[a].as_ref()?, self.sums[b].as_ref()?];
            terms.extend(multiply(a, b, value, &mut self.work_left)?);
        }
        Some(merged(terms))
    }
}

/// 1 less the sum.
fn complement(sum: &[Term]) -> Vec<Term> {
    match sum {
        [(literals, 1.0)] if literals.len() == 1 => vec![(vec![!literals[0]], 1.0)],
        _ => merged(
            sum.iter()
                .map(|(own, value)| (own.clone(), -value))
                .chain([(Vec::new(), 1.0)])
                .collect(),
        ),
    }
}

fn multiply(
    first: &[Term],
    second: &[Term],
    factor: f64,
    work_left: &mut usize,
) -> Option<Vec<Term>> {
    let longest = |sum: &[Term]| sum.iter().map(|term| term.0.len()).max().unwrap_or(0);
    let each = 1 + (longest(first) + longest(second)) / 8;
    *work_left = work_left.checked_sub(first.len() * second.len() * each)?;
    let product = |a: &Term, b: &Term| {
        let mut literals = [&a.0[..], &b.0].concat();
        literals.sort();
        literals.dedup();
        let is_zero = literals.windows(2).any(|pair| pair[0].column == pair[1].column);
        (!is_zero).then_some((literals, factor * a.1 * b.1))
    };
    Some(first.iter().flat_map(|a| second.iter().filter_map(move |b| product(a, b))).collect())
}

/// Adds up like terms. One of which only rounding is left goes away.
fn merged(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    let total = |same: &mut [Term]| {
        let (sum, size) =
            same.iter().fold((0.0, 0.0), |own, term| (own.0 + term.1, own.1 + term.1.abs()));
        (f64::abs(sum) > 1e-13 * size).then(|| (std::mem::take(&mut same[0].0), sum))
    };
    terms.chunk_by_mut(|a, b| a.0 == b.0).filter_map(total).collect()
}
