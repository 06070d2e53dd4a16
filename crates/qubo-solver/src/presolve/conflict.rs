//! Finds rows that cannot hold together, in a model that is proved impossible.
//!
//! This is a deletion filter (Chinneck and Dravnieks 1991, doi:10.1287/ijoc.3.2.157): rows are left out for
//! good if the others are still proved impossible. It tries halves first, then quarters, and so on, so a few
//! rows among many take few tries. The variables keep the bounds that their file gave them.

use qubo_core::internal::{Constraint, Dive, IntegerForm, Program, Propagator};
use qubo_core::{Budget, Model, stream};

use crate::relaxation::{Judge, Simplex, Subproblem, Tree};

/// The work of one try, beside this much for each term, and that of all together.
const TRY_WORK: u64 = 20_000_000;
const TRY_WORK_PER_TERM: u64 = 100;
const ALL_WORK: u64 = 2_000_000_000;
/// This much is spent even if the time is up.
const LEAST_WORK: u64 = 20_000_000;
/// A range without an end is searched this far. That only decides which rows are named, and no proof rests on it.
const REACH: f64 = 1e9;

/// The rows, numbered as [`IntegerForm::row_ids`] are. None can be left out, unless the work runs out first.
pub(crate) fn conflict(model: &Model, budget: &Budget) -> Vec<usize> {
    let mut form = IntegerForm::without_objective(model);
    form.restore_stated_bounds(model);
    let Program { columns, rows, .. } = form.program;
    let mut trial = Program { columns, ..Program::default() };
    let is_out_of_reach = |row: &Constraint| {
        let [least, most] = trial.range_of(&row.sum);
        (least - row.limits[1]).max(row.limits[0] - most)
            > row.tolerance() + 1e-9 * least.abs().min(most.abs())
    };
    if let Some(row) = rows.iter().position(is_out_of_reach) {
        return vec![form.row_ids[row]];
    }
    let mut kept: Vec<usize> = (0..rows.len()).collect();
    let mut work = 0;
    let mut chunk = kept.len();
    while chunk > 1 {
        chunk = chunk.div_ceil(2);
        let mut start = 0;
        while start < kept.len()
            && work < if budget.halted().is_some() { LEAST_WORK } else { ALL_WORK }
        {
            let left_out = start..kept.len().min(start + chunk);
            let others = kept[..start].iter().chain(&kept[left_out.end..]);
            trial.rows = others.map(|&row| rows[row].clone()).collect();
            if is_refuted(&trial, &mut work) {
                kept.drain(left_out);
            } else {
                start += chunk;
            }
        }
    }
    kept.into_iter().map(|row| form.row_ids[row]).collect()
}

/// Whether it is proved that no point is valid. Adds its work.
fn is_refuted(program: &Program, work: &mut u64) -> bool {
    let limit = TRY_WORK + TRY_WORK_PER_TERM * program.size() as u64;
    *work += 30 * program.size() as u64;
    let mut propagator = Propagator::new(program);
    if !propagator.propagate() {
        return true;
    }
    // A column that no row holds needs no search, and any other needs an end.
    let mut is_used = vec![false; program.columns.len()];
    program.rows.iter().flat_map(|row| row.sum.columns()).for_each(|column| is_used[column] = true);
    let boxed = |(&[least, most], is_used): (&[f64; 2], bool)| {
        let nearest = 0f64.clamp(least, most);
        let reach = if is_used { REACH } else { 0.0 };
        [least, most].map(|end| {
            if is_used && end.abs() < 1e15 {
                end
            } else {
                end.clamp(nearest - reach, nearest + reach)
            }
        })
    };
    let bounds: Vec<_> = propagator.bounds().iter().zip(is_used).map(boxed).collect();
    let program = &Subproblem::new(program, &bounds).program;

    let discrete = (0..program.columns.len()).filter(|&own| program.columns[own].is_discrete());
    let order: Vec<_> = discrete.map(|column| (column, 0.0)).collect();
    let mut propagator = Propagator::new(program);
    let dive = propagator.dive(&order, |_| true, |work| work > limit / 100);
    *work += 3 * propagator.work;
    // Propagation alone does not show that the continuous columns have values.
    let is_decided =
        dive == Dive::Exhausted || (dive == Dive::Found && order.len() == program.columns.len());
    if is_decided {
        return dive == Dive::Exhausted;
    }
    let mut tree = Tree::new(program, Simplex::new(program));
    let mut judge = AnyPoint { program, is_found: false };
    tree.advance(limit, &mut judge, &Budget::start(), &mut stream(0, 0));
    *work += tree.work();
    !judge.is_found && tree.bound() == f64::INFINITY
}

/// Is content with the first point that the relaxation allows, and that meets the rows with products.
struct AnyPoint<'p> {
    program: &'p Program,
    is_found: bool,
}

impl Judge for AnyPoint<'_> {
    fn cutoff(&self) -> f64 {
        if self.is_found { f64::NEG_INFINITY } else { f64::INFINITY }
    }

    fn offer(&mut self, values: &[f64]) {
        let mut with_products = self.program.rows.iter().filter(|row| !row.sum.products.is_empty());
        self.is_found |= with_products.all(|row| row.violation(values, 0.0) == 0.0);
    }
}
