//! A model as people write it: variables with bounds, and sums of them. Readers collect one, and the
//! solver recovers one from a model's bits. Presolve works on this form.

mod clause;
mod definition;
mod dependence;
mod locks;
mod propagate;

pub use self::clause::Literal;
pub use self::definition::{Definition, complete};
pub use self::dependence::find_definitions;
pub use self::propagate::{Dive, Propagator};
use crate::row::tolerance_for;
use crate::sum::Sum;

/// The least and the greatest of some values. Either may be infinite.
pub type Interval = [f64; 2];

/// The interval of `factor` times a number in `range`.
#[inline]
pub fn scaled([least, most]: Interval, factor: f64) -> Interval {
    match factor {
        0.0 => [0.0; 2],
        _ if factor > 0.0 => [least * factor, most * factor],
        _ => [most * factor, least * factor],
    }
}

/// The interval of a product of two columns, which may be the same one.
fn product_range(first: usize, second: usize, bounds: impl Fn(usize) -> Interval) -> Interval {
    let own = bounds(first);
    let [low, high] = bounds(second).map(|factor| scaled(own, factor));
    // The only product that is no number is 0 times infinity, which `min` and `max` skip.
    let least = low[0].min(high[0]).min(if own.contains(&0.0) { 0.0 } else { f64::INFINITY });
    let most = low[1].max(high[1]).max(if own.contains(&0.0) { 0.0 } else { f64::NEG_INFINITY });
    [if first == second { least.max(0.0) } else { least }, most]
}

/// A quadratic function of columns, by their numbers.
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    /// Its constant.
    pub constant: f64,
    /// Each column with its coefficient.
    pub terms: Vec<(usize, f64)>,
    /// Each pair with its coefficient. A square names its column twice.
    pub products: Vec<(usize, usize, f64)>,
}

impl Polynomial {
    /// Its value.
    pub fn at(&self, values: &[f64]) -> f64 {
        Sum::of(self.parts_at(values)).value
    }

    /// The constant, and the value of each term and product.
    pub(crate) fn parts_at(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        let terms = self.terms.iter().map(|&(column, value)| value * values[column]);
        let products = self.products.iter().map(|&(a, b, value)| value * values[a] * values[b]);
        [self.constant].into_iter().chain(terms).chain(products)
    }

    /// An interval that holds all its values, found term by term.
    pub fn range(&self, bounds: impl Fn(usize) -> Interval + Copy) -> Interval {
        let terms = self.terms.iter().map(|&(column, value)| scaled(bounds(column), value));
        let products =
            self.products.iter().map(|&(a, b, value)| scaled(product_range(a, b, bounds), value));
        let add = |sum: Interval, part: Interval| [sum[0] + part[0], sum[1] + part[1]];
        terms.chain(products).fold([self.constant; 2], add)
    }

    /// Every coefficient, of products too.
    pub fn coefficients(&self) -> impl Iterator<Item = f64> + Clone {
        self.terms.iter().map(|term| term.1).chain(self.products.iter().map(|term| term.2))
    }

    /// The column of each term, and both of each product.
    pub fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        let factors = self.products.iter().flat_map(|product| [product.0, product.1]);
        self.terms.iter().map(|term| term.0).chain(factors)
    }

    /// The number of its terms and products.
    pub fn size(&self) -> usize {
        self.terms.len() + self.products.len()
    }
}

/// What values a variable takes between its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// 0 and 1.
    Binary,
    /// −1 and 1.
    Spin,
    /// Whole numbers.
    Integer,
    /// Any number. It must be a constant, the slack of one row, or determined by other variables.
    Continuous,
    /// 0 and 1, for a product of several bits. A reader has added it, and no result shows it.
    Product,
}

/// A variable.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name in results and messages.
    pub name: String,
    /// Where it first stands; 0 if it is from no file.
    pub line: usize,
    /// Its kind.
    pub kind: Kind,
    /// Its least and its greatest value.
    pub bounds: Interval,
}

impl Column {
    /// As every format has it until told otherwise: continuous, and not negative.
    pub fn new(name: &str, line: usize) -> Self {
        Self { name: name.into(), line, kind: Kind::Continuous, bounds: [0.0, f64::INFINITY] }
    }

    /// A column without a name.
    pub fn of_kind(kind: Kind, bounds: Interval) -> Self {
        Self { name: String::new(), line: 0, kind, bounds }
    }

    /// Whether its values are whole numbers.
    #[inline]
    pub fn is_discrete(&self) -> bool {
        self.kind != Kind::Continuous
    }

    /// Whether its values are 0 and 1.
    pub fn is_bit(&self) -> bool {
        self.is_discrete() && self.bounds == [0.0, 1.0]
    }

    /// Whether a model has no bits for it, so that its value must follow from the other columns.
    pub fn needs_definition(&self) -> bool {
        matches!(self.kind, Kind::Continuous | Kind::Product) && self.bounds[0] < self.bounds[1]
    }
}

/// A sum of columns that must lie in a range.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// Its name in messages.
    pub name: String,
    /// While a file is read, a column may stand in several of its terms.
    pub sum: Polynomial,
    /// The least and the greatest sum.
    pub limits: Interval,
    /// How far the sum may lie outside them, if that is not as for any [`Row`](crate::Row).
    pub tolerance: Option<f64>,
}

impl Constraint {
    /// A row without terms or limits.
    pub fn free(name: String) -> Self {
        let limits = [f64::NEG_INFINITY, f64::INFINITY];
        Self { name, sum: Polynomial::default(), limits, tolerance: None }
    }

    /// A linear row without a name.
    pub fn linear(terms: Vec<(usize, f64)>, limits: Interval) -> Self {
        Self { sum: Polynomial { terms, ..Polynomial::default() }, limits, ..Self::free("".into()) }
    }

    /// How far the sum may lie outside the limits.
    pub fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or_else(|| tolerance_for(self.sum.coefficients()))
    }

    /// Whether both limits are the same.
    pub fn is_equation(&self) -> bool {
        self.limits[0] == self.limits[1]
    }

    /// By how much the sum plus `offset` misses the limits; 0 if that is within the tolerance, or within
    /// the rounding of its parts.
    pub fn violation(&self, values: &[f64], offset: f64) -> f64 {
        let sum = offset + self.sum.at(values);
        let beyond = (self.limits[0] - sum).max(sum - self.limits[1]);
        let size = || offset.abs() + self.sum.parts_at(values).map(f64::abs).sum::<f64>();
        let holds = beyond <= 0.0 || beyond <= self.tolerance() + 2.0 * f64::EPSILON * size();
        if holds { 0.0 } else { beyond }
    }
}

/// Variables, an objective and constraints.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The variables, by their numbers in the sums.
    pub columns: Vec<Column>,
    /// What is minimized, unless a reader says otherwise.
    pub objective: Polynomial,
    /// The constraints. Once a file is read, none has a constant in its sum.
    pub rows: Vec<Constraint>,
}

impl Program {
    /// The terms and products of the objective and of all rows, and one more for each row and column.
    pub fn size(&self) -> usize {
        let rows: usize = self.rows.iter().map(|row| 1 + row.sum.size()).sum();
        self.columns.len() + self.objective.size() + rows
    }

    /// An interval that holds all values of a sum of its columns.
    pub fn range_of(&self, sum: &Polynomial) -> Interval {
        sum.range(|column| self.columns[column].bounds)
    }

    /// Whether a row's coefficients, columns and finite limits are all whole numbers.
    pub fn is_whole(&self, row: &Constraint) -> bool {
        let limits = row.limits.into_iter().filter(|limit| limit.is_finite());
        row.sum.coefficients().chain(limits).all(|value| value.fract() == 0.0)
            && row.sum.columns().all(|column| self.columns[column].is_discrete())
    }

    /// For a row's lower and its upper limit, whether any values within the bounds could pass it.
    pub fn binding_sides(&self, row: &Constraint) -> [bool; 2] {
        let [least, most] = self.range_of(&row.sum);
        [least < row.limits[0], most > row.limits[1]]
    }

    /// Adds a column that is 1 if all `literals` are true, and returns its number. The literals must be
    /// of different columns. For k of them, one row says so: 0 ≤ Σ literals − k · z ≤ k − 1.
    pub fn add_product(&mut self, literals: &[Literal]) -> usize {
        let count = literals.len() as f64;
        let negated = literals.iter().filter(|literal| !literal.is_positive).count() as f64;
        let mut terms: Vec<_> = literals.iter().map(|own| (own.column, own.sign())).collect();
        terms.push((self.columns.len(), -count));
        self.rows.push(Constraint::linear(terms, [-negated, count - 1.0 - negated]));
        self.columns.push(Column::of_kind(Kind::Product, [0.0, 1.0]));
        self.columns.len() - 1
    }
}
