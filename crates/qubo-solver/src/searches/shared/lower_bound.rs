//! The best lower bound that is known for a model, which all its searches share.

use std::sync::Mutex;

use crate::presolve::Grid;

pub(crate) struct LowerBound {
    pub(crate) grid: Grid,
    /// Tasks only raise it, and it is read between two batches, so the order of the tasks cannot change a result.
    value: Mutex<f64>,
}

impl LowerBound {
    pub(crate) fn new(grid: Grid, bound: f64) -> Self {
        Self { grid, value: Mutex::new(grid.round_up(bound).max(f64::NEG_INFINITY)) }
    }

    /// No valid solution is lower. It is infinite if there is none.
    pub(crate) fn get(&self) -> f64 {
        *self.value.lock().expect("nothing panics while it is locked")
    }

    /// Takes a bound that has not been rounded yet.
    pub(crate) fn raise(&self, bound: f64) {
        self.raise_to_optimum(self.grid.round_up(bound));
    }

    /// Takes the objective of a solution that is proved optimal, or infinity if none is valid.
    pub(crate) fn raise_to_optimum(&self, optimum: f64) {
        let mut value = self.value.lock().expect("nothing panics while it is locked");
        *value = value.max(optimum);
    }

    /// The highest objective that it proves optimal.
    pub(crate) fn proves_up_to(&self) -> f64 {
        self.grid.proved_up_to(self.get())
    }
}
