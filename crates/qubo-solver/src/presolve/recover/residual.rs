//! A matrix from which penalties are taken out, one after another.

use qubo_core::{Model, ModelBuilder, Variable};

/// weight · (Σ a · x − target)². Since x² = x, it adds 2 · weight · a · a' to each pair of its
/// variables, and weight · a · (a − 2 · target) to each alone.
#[derive(Clone, Debug)]
pub(super) struct Square {
    /// Sorted by variable.
    pub(super) terms: Vec<(Variable, f64)>,
    pub(super) target: f64,
    pub(super) weight: f64,
}

/// One variable's row of the matrix.
#[derive(Clone)]
struct Terms {
    linear: f64,
    couplings: Vec<(Variable, f64)>,
}

/// A row of the matrix is copied only when it changes, so a model without penalties costs nothing.
pub(super) struct Residual<'m> {
    pub(super) model: &'m Model,
    /// For each variable, its row if that has changed.
    changed: Vec<Option<Box<Terms>>>,
    offset: f64,
}

impl<'m> Residual<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self { model, changed: vec![None; model.variable_count()], offset: model.offset() }
    }

    pub(super) fn linear(&self, variable: Variable) -> f64 {
        let changed = self.changed[variable.index()].as_ref();
        changed.map_or(self.model.linear()[variable.index()], |row| row.linear)
    }

    pub(super) fn couplings(&self, variable: Variable) -> &[(Variable, f64)] {
        let changed = self.changed[variable.index()].as_ref();
        changed.map_or(self.model.couplings(variable), |row| &row.couplings)
    }

    /// Subtracts a penalty. A coupling of which only rounding is left goes away.
    pub(super) fn subtract(&mut self, square: &Square) {
        let &Square { ref terms, target, weight } = square;
        self.offset -= weight * target * target;
        for &(variable, own) in terms {
            // Both lists are sorted by variable, so one pass merges them.
            let mut old = self.couplings(variable).iter().copied().peekable();
            let mut new = Vec::with_capacity(self.couplings(variable).len());
            for &(other, value) in terms.iter().filter(|term| term.0 != variable) {
                new.extend(std::iter::from_fn(|| old.next_if(|pair| pair.0 < other)));
                let had = old.next_if(|pair| pair.0 == other);
                let taken = 2.0 * weight * own * value;
                let left = had.map_or(0.0, |pair| pair.1) - taken;
                new.extend((left.abs() > 1e-12 * taken.abs()).then_some((other, left)));
            }
            new.extend(old);
            let linear = self.linear(variable) - weight * own * (own - 2.0 * target);
            self.changed[variable.index()] = Some(Box::new(Terms { linear, couplings: new }));
        }
    }

    /// Subtracts the rest of weight · (Σx − k)² for a group whose couplings are gone already.
    pub(super) fn complete(&mut self, members: &[Variable], weight: f64, k: f64) {
        self.offset -= weight * k * k;
        for member in members {
            let row = self.changed[member.index()].as_mut().expect("its couplings have changed");
            row.linear -= weight * (1.0 - 2.0 * k);
        }
    }

    /// Subtracts `level` from the coupling of each two members, and nothing else.
    pub(super) fn subtract_pairs(&mut self, members: &[Variable], level: f64) {
        // With the target 1/2, a square has no linear terms.
        let terms = members.iter().map(|&member| (member, 1.0)).collect();
        self.subtract(&Square { terms, target: 0.5, weight: level / 2.0 });
        self.offset += level / 8.0;
    }

    /// What is left on the variables that `renamed` keeps, of which there are `count`.
    pub(super) fn builder(
        &self,
        count: usize,
        renamed: impl Fn(Variable) -> Option<Variable>,
    ) -> ModelBuilder {
        let mut builder = ModelBuilder::new(count);
        builder.add_offset(self.offset);
        for (variable, own) in self.model.variables().filter_map(|v| Some((v, renamed(v)?))) {
            builder.add_linear(own, self.linear(variable));
            for &(other, value) in self.couplings(variable) {
                if other > variable
                    && let Some(other) = renamed(other)
                {
                    builder.add_quadratic(own, other, value);
                }
            }
        }
        builder
    }
}

/// Whether two numbers differ by no more than the rounding of a file.
pub(super) fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}
