//! A basis as sparse factors L and U, and one more factor for each exchange since (Suhl and Suhl 1990,
//! doi:10.1287/ijoc.2.4.325; Dantzig and Orchard-Hays 1954, doi:10.2307/2001993).
//!
//! A basic variable's position is the row of its pivot. Slacks need no work, and columns or rows with a single
//! entry cause no fill, so those come first. The rest are taken from the sparsest on.

use std::ops::Range;

use super::matrix::Matrix;

/// A smaller number is rounding.
pub(super) const TINY: f64 = 1e-12;
/// A pivot is at least this share of the largest entry that it could have been.
const THRESHOLD: f64 = 0.1;
/// A column whose pivot would be smaller than this depends on the others.
const LEAST_PIVOT: f64 = 1e-9;

/// Matrices that each differ from the identity in one column, to be inverted one after another.
#[derive(Clone, Default)]
struct Etas {
    /// For each, that column, its diagonal entry, and where its other entries are.
    heads: Vec<(usize, f64, Range<usize>)>,
    entries: Vec<(u32, f64)>,
}

impl Etas {
    fn push(&mut self, row: usize, pivot: f64, others: impl Iterator<Item = (u32, f64)>) {
        let start = self.entries.len();
        self.entries.extend(others);
        if pivot != 1.0 || self.entries.len() > start {
            self.heads.push((row, pivot, start..self.entries.len()));
        }
    }

    #[inline]
    fn solve(
        &self,
        (row, pivot, others): &(usize, f64, Range<usize>),
        vector: &mut [f64],
    ) -> usize {
        if vector[*row].abs() <= TINY {
            return 1;
        }
        let value = vector[*row] / pivot;
        vector[*row] = value;
        self.entries[others.clone()]
            .iter()
            .for_each(|&(at, entry)| vector[at as usize] -= entry * value);
        1 + others.len()
    }

    #[inline]
    fn solve_transposed(
        &self,
        (row, pivot, others): &(usize, f64, Range<usize>),
        vector: &mut [f64],
    ) {
        let sum: f64 = self.entries[others.clone()]
            .iter()
            .map(|&(at, entry)| vector[at as usize] * entry)
            .sum();
        vector[*row] = (vector[*row] - sum) / pivot;
    }

    fn size(&self) -> usize {
        self.entries.len() + 3 * self.heads.len()
    }
}

#[derive(Clone, Default)]
pub(super) struct Factors {
    lower: Etas,
    upper: Etas,
    exchanges: Etas,
}

impl Factors {
    /// Factors the `basis`, and puts each of its variables in its position. A column that depends on the others
    /// gives way to a slack. This also returns the work.
    pub(super) fn new(matrix: &Matrix, basis: &mut [u32]) -> (Self, usize) {
        let first_slack = matrix.costs.len() - matrix.row_count;
        let mut builder = Builder {
            matrix,
            factors: Self::default(),
            is_pivoted: vec![false; basis.len()],
            row_counts: vec![0; basis.len()],
            column_counts: vec![0; matrix.costs.len()],
            singletons: Vec::new(),
            vector: vec![0.0; basis.len()],
            work: matrix.costs.len(),
        };
        let (slacks, mut columns): (Vec<usize>, Vec<usize>) =
            basis.iter().map(|&variable| variable as usize).partition(|&own| own >= first_slack);
        slacks.iter().for_each(|slack| builder.is_pivoted[slack - first_slack] = true);
        basis.iter_mut().zip(first_slack..).for_each(|(own, slack)| *own = slack as u32);
        for &column in &columns {
            for &(row, _) in
                matrix.columns[column].iter().filter(|own| !builder.is_pivoted[own.0 as usize])
            {
                builder.row_counts[row as usize] += 1;
                builder.column_counts[column] += 1;
            }
        }
        for &column in &columns {
            let is_alone = |own: &(u32, f64)| builder.row_counts[own.0 as usize] == 1;
            if builder.column_counts[column] == 1 || matrix.columns[column].iter().any(is_alone) {
                builder.singletons.push(column);
            }
        }
        builder.take_singletons(basis);
        columns.sort_by_key(|&column| builder.column_counts[column]);
        for column in columns {
            builder.singletons.push(column);
            builder.take_singletons(basis);
        }
        (builder.factors, builder.work)
    }

    /// Turns b into B⁻¹·b, and returns the work.
    pub(super) fn solve(&self, vector: &mut [f64]) -> usize {
        let Self { lower, upper, exchanges } = self;
        lower.heads.iter().map(|head| lower.solve(head, vector)).sum::<usize>()
            + upper.heads.iter().rev().map(|head| upper.solve(head, vector)).sum::<usize>()
            + exchanges.heads.iter().map(|head| exchanges.solve(head, vector)).sum::<usize>()
    }

    /// Turns c into c·B⁻¹, and returns the work.
    pub(super) fn solve_transposed(&self, vector: &mut [f64]) -> usize {
        let Self { lower, upper, exchanges } = self;
        exchanges.heads.iter().rev().for_each(|head| exchanges.solve_transposed(head, vector));
        upper.heads.iter().for_each(|head| upper.solve_transposed(head, vector));
        lower.heads.iter().rev().for_each(|head| lower.solve_transposed(head, vector));
        lower.size() + upper.size() + exchanges.size()
    }

    /// Puts a column in the position `row`, given B⁻¹ times that column.
    pub(super) fn exchange(&mut self, row: usize, column: &[f64]) {
        let others = (0..)
            .zip(column.iter().copied())
            .filter(|own| own.1.abs() > TINY && own.0 != row as u32);
        self.exchanges.push(row, column[row], others);
    }

    /// Whether factoring anew would pay.
    pub(super) fn is_worn(&self) -> bool {
        let count = self.exchanges.heads.len();
        count >= 100
            || (count >= 30 && self.exchanges.size() > 4 * (self.lower.size() + self.upper.size()))
    }
}

struct Builder<'a> {
    matrix: &'a Matrix,
    factors: Factors,
    is_pivoted: Vec<bool>,
    /// The entries of each row and each column among those that are left; 0 for a column that is done.
    row_counts: Vec<u32>,
    column_counts: Vec<u32>,
    /// The columns to take next.
    singletons: Vec<usize>,
    /// All 0 between two columns.
    vector: Vec<f64>,
    work: usize,
}

impl Builder<'_> {
    fn take_singletons(&mut self, basis: &mut [u32]) {
        while let Some(column) = self.singletons.pop() {
            if std::mem::take(&mut self.column_counts[column]) > 0
                && let Some(row) = self.pivot(column)
            {
                basis[row] = column as u32;
                self.update_counts(column, row);
            }
        }
    }

    /// Adds a column to the factors, and returns the row of its pivot.
    fn pivot(&mut self, column: usize) -> Option<usize> {
        let lower = &self.factors.lower;
        let mut rows: Vec<u32> = self.matrix.columns[column].iter().map(|own| own.0).collect();
        self.matrix.columns[column]
            .iter()
            .for_each(|&(row, value)| self.vector[row as usize] = value);
        for head in &lower.heads {
            if self.vector[head.0] != 0.0 {
                let filled = lower.entries[head.2.clone()].iter().map(|own| own.0);
                rows.extend(filled.filter(|&row| self.vector[row as usize] == 0.0));
                self.work += 2 * lower.solve(head, &mut self.vector);
            }
        }
        self.work += 50 + lower.heads.len() + 8 * rows.len();
        let taken =
            rows.into_iter().map(|row| (row, std::mem::take(&mut self.vector[row as usize])));
        let (above, below): (Vec<_>, Vec<_>) =
            taken.filter(|own| own.1.abs() > TINY).partition(|own| self.is_pivoted[own.0 as usize]);
        let least = below.iter().map(|own| THRESHOLD * own.1.abs()).fold(LEAST_PIVOT, f64::max);
        let stable = below.iter().filter(|own| own.1.abs() >= least);
        let &(row, pivot) = stable.min_by_key(|own| self.row_counts[own.0 as usize])?;
        let others = below.iter().filter(|own| own.0 != row).map(|own| (own.0, own.1 / pivot));
        self.factors.lower.push(row as usize, 1.0, others);
        self.factors.upper.push(row as usize, pivot, above.into_iter());
        self.is_pivoted[row as usize] = true;
        Some(row as usize)
    }

    /// Takes a column and a row out of the counts, and notes the singletons that this leaves.
    fn update_counts(&mut self, column: usize, pivot_row: usize) {
        for &(row, _) in
            self.matrix.columns[column].iter().filter(|own| !self.is_pivoted[own.0 as usize])
        {
            self.row_counts[row as usize] -= 1;
            if self.row_counts[row as usize] == 1 {
                let members = self.matrix.rows[row as usize].iter().map(|own| own.0 as usize);
                self.singletons
                    .extend(members.filter(|&other| self.column_counts[other] > 0).take(1));
                self.work += self.matrix.rows[row as usize].len() / 2;
            }
        }
        for &(other, _) in &self.matrix.rows[pivot_row] {
            // A count stays at 1 or more until its column is taken, which fill may still give a pivot.
            let count = &mut self.column_counts[other as usize];
            if *count == 2 {
                self.singletons.push(other as usize);
            }
            *count -= u32::from(*count > 1);
        }
        self.work += self.matrix.rows[pivot_row].len();
    }
}
