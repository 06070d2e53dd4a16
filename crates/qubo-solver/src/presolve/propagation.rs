//! What bound propagation says of a model: the variables that its rows force, and a first valid point.

use qubo_core::internal::{Dependents, Dive, IntegerForm, Interval, Propagator, dependents};
use qubo_core::{Budget, Model, Solution};

/// Whatever the budget, a dive may read this many terms, and each term of the rows this often.
const LEAST_WORK: u64 = 100_000;
const LEAST_PASSES: u64 = 4;

pub(crate) enum Propagated {
    Impossible,
    /// For each bit, the value that the rows force, and a valid solution if one was found.
    Forced(Vec<Option<bool>>, Option<Solution>),
}

/// Propagates, and then fixes one variable after another with this much `work`.
pub(crate) fn propagate(model: &Model, work: u64, budget: &Budget) -> Propagated {
    if model.rows().is_empty()
        && dependents(model).is_none_or(Dependents::are_products_in_objective)
    {
        return Propagated::Forced(Vec::new(), None);
    }
    let form = IntegerForm::without_objective(model);
    let mut propagator = Propagator::new(&form.program);
    if !propagator.propagate() {
        return Propagated::Impossible;
    }
    let lowest = |bounds: &[Interval]| form.bits(bounds.iter().map(|own| own[0]));
    let mut forced: Vec<Option<bool>> = lowest(propagator.bounds()).into_iter().map(Some).collect();
    for ((integer, first), [least, most]) in form.integers.iter().zip(propagator.bounds()) {
        if least < most {
            forced[first.index()..][..integer.bit_count()].fill(None);
        }
    }

    // A bit is first tried at the value that its own cost prefers, and an integer nearest to 0.
    let wanted = |(column, (_, bit)): (usize, &(_, qubo_core::Variable))| {
        let is_set = form.program.columns[column].is_bit() && model.linear()[bit.index()] < 0.0;
        (column, f64::from(is_set))
    };
    let order: Vec<_> = form.integers.iter().enumerate().map(wanted).collect();
    let mut found = None;
    let accepts = |bounds: &[Interval]| {
        found = Some(model.evaluate(lowest(bounds))).filter(|own| own.objective().is_some());
        found.is_some()
    };
    let least = LEAST_WORK + LEAST_PASSES * form.program.size() as u64;
    let must_stop = |spent: u64| spent > least && (spent > work || budget.interrupt().is_raised());
    match propagator.dive(&order, accepts, must_stop) {
        Dive::Exhausted => Propagated::Impossible,
        Dive::Found | Dive::Stopped => Propagated::Forced(forced, found),
    }
}
