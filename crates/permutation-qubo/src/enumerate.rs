//! Tries every order of a few items.

use search_core::{Budget, Outcome, Stop};

/// Goes through the orders by one swap after another (Heap 1963), and stops as [`Stop::Optimal`] unless
/// the budget halts first.
pub(crate) fn best_order<T: Clone>(
    mut order: Vec<T>,
    cost: impl Fn(&[T]) -> i64,
    budget: &Budget,
) -> Outcome<Vec<T>> {
    let mut best = order.clone();
    let mut least = cost(&order);
    let mut counters = vec![0; order.len()];
    let mut tried = 1;
    while let Some(at) = (1..order.len()).find(|&at| counters[at] < at) {
        if let Some(stop) = budget.halted() {
            return Outcome::new(best, stop, 0, tried);
        }
        order.swap(if at % 2 == 0 { 0 } else { counters[at] }, at);
        counters[..at].fill(0);
        counters[at] += 1;
        tried += 1;
        let cost = cost(&order);
        if cost < least {
            (least, best) = (cost, order.clone());
        }
    }
    Outcome::new(best, Stop::Optimal, 0, tried)
}
