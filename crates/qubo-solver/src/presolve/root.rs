//! The linear relaxation of a whole model, from which every branch and bound starts.

use qubo_core::Budget;
use qubo_core::internal::{Interval, Polynomial, Program, Propagator};

use crate::relaxation::{Ending, Simplex, Subproblem};

/// A relaxation needs about as many iterations as it has rows or columns, whichever is less. It is not begun
/// unless the work allows this share of them.
const LEAST_ITERATIONS: f64 = 0.3;

pub(crate) struct Root {
    /// The model without what propagation fixes. If its objective is not linear, it has none here.
    pub(crate) problem: Subproblem,
    /// Whether the objective is the model's.
    pub(crate) has_objective: bool,
    pub(crate) simplex: Simplex,
    pub(crate) is_solved: bool,
    /// A proved lower bound, which is infinite if no point is valid, and the reduced costs that go with it.
    pub(crate) bound: f64,
    pub(crate) reduced: Vec<f64>,
}

impl Root {
    /// Spends at most this much `work` on a program with finite bounds. None if that is plainly too little.
    pub(crate) fn of(program: &Program, work: u64, budget: &Budget) -> Option<Self> {
        let [rows, columns] = [program.rows.len(), program.columns.len()];
        let least_work =
            LEAST_ITERATIONS * (rows.min(columns) * 8 * rows) as f64 + 50.0 * program.size() as f64;
        if least_work > work as f64 {
            return None;
        }
        let mut propagator = Propagator::new(program);
        let can_hold = propagator.propagate();
        let mut problem = Subproblem::new(program, propagator.bounds());
        let has_objective = program.objective.products.is_empty();
        if !has_objective {
            problem.program.objective = Polynomial::default();
        }
        let mut simplex = Simplex::new(&problem.program);
        let bounds: Vec<Interval> =
            problem.program.columns.iter().map(|column| column.bounds).collect();
        let ending = if can_hold {
            simplex.solve(&bounds, f64::INFINITY, work, budget)
        } else {
            Ending::Infeasible
        };
        let (bound, reduced) = simplex.bound();
        let bound = if ending == Ending::Infeasible { f64::INFINITY } else { bound };
        Some(Self {
            problem,
            has_objective,
            simplex,
            is_solved: ending == Ending::Solved,
            bound,
            reduced,
        })
    }
}
