//! The dynamic program along an order of elimination.
//!
//! The *scope* of a table is its variables, by their places in the order, from the last to the first. The
//! first of the scope is the lowest digit of an index. So the variable that is eliminated next is the
//! highest digit, and its two values are the two halves of a table.

use std::ops::Range;

use super::Order;

/// A number in which costs are added up.
pub(crate) trait Cost: Copy + Default + PartialOrd {
    fn plus(self, other: Self) -> Self;
}

impl Cost for f64 {
    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }
}

/// It saturates, so that a huge number can stand for a broken row.
impl Cost for i128 {
    #[inline]
    fn plus(self, other: Self) -> Self {
        self.saturating_add(other)
    }
}

/// A cost for each assignment of a scope.
pub(crate) struct Table<T> {
    pub(super) scope: Vec<u32>,
    pub(super) costs: Vec<T>,
}

/// The bits that minimize Σ linear · x + Σ coupling · x · y + Σ `tables`, with the held variables at 0.
/// Each coupling is listed for both of its variables, and may come in several parts.
pub(crate) fn minimize<T: Cost, C: Iterator<Item = (u32, T)>>(
    order: &Order,
    linear: &[T],
    couplings: impl Fn(usize) -> C,
    tables: Vec<Table<T>>,
) -> Vec<bool> {
    let count = order.variables.len();
    // Each table waits for the first variable of its scope to be eliminated.
    let mut waiting: Vec<Vec<Table<T>>> = (0..count).map(|_| Vec::new()).collect();
    let file = |waiting: &mut [Vec<Table<T>>], table: Table<T>| {
        if let Some(&first) = table.scope.last() {
            waiting[first as usize].push(table);
        }
    };
    tables.into_iter().for_each(|table| file(&mut waiting, table));

    // For each place, its scope and its best value for each assignment of that.
    let mut steps: Vec<(Range<usize>, usize)> = Vec::with_capacity(count);
    let mut scopes = Vec::new();
    let mut choices: Vec<bool> = Vec::new();
    let mut later: Vec<(u32, T)> = Vec::new();
    let mut if_set = Vec::new();
    let mut indices = Vec::new();
    for (&variable, place) in order.variables.iter().zip(0u32..) {
        let placed = couplings(variable as usize).map(|(v, cost)| (order.places[v as usize], cost));
        later.clear();
        later.extend(placed.filter(|own| own.0 > place && own.0 != Order::HELD));
        let inputs = std::mem::take(&mut waiting[place as usize]);
        let from_tables = inputs.iter().flat_map(|table| &table.scope[..table.scope.len() - 1]);
        let mut scope: Vec<u32> =
            later.iter().map(|own| own.0).chain(from_tables.copied()).collect();
        scope.sort_unstable_by(|a, b| b.cmp(a));
        scope.dedup();

        let size = 1 << scope.len();
        let mut if_clear = vec![T::default(); size];
        let coupling = |other: &u32| {
            later
                .iter()
                .filter(|own| own.0 == *other)
                .fold(T::default(), |sum, own| sum.plus(own.1))
        };
        subset_sums(&mut if_set, linear[variable as usize], scope.iter().map(coupling), T::plus);
        for Table { scope: own, costs } in &inputs {
            let stride = |other: &u32| own.iter().position(|v| v == other).map_or(0, |at| 1 << at);
            subset_sums(&mut indices, 0u32, scope.iter().map(stride), |a, b| a + b);
            let (clear, set) = costs.split_at(costs.len() / 2);
            for ((if_clear, if_set), &index) in if_clear.iter_mut().zip(&mut if_set).zip(&indices) {
                *if_clear = if_clear.plus(clear[index as usize]);
                *if_set = if_set.plus(set[index as usize]);
            }
        }
        steps.push((scopes.len()..scopes.len() + scope.len(), choices.len()));
        scopes.extend_from_slice(&scope);
        choices.extend(if_set.iter().zip(&if_clear).map(|(set, clear)| set < clear));
        for (best, &set) in if_clear.iter_mut().zip(&if_set) {
            *best = if set < *best { set } else { *best };
        }
        file(&mut waiting, Table { scope, costs: if_clear });
    }

    let mut bits = vec![false; order.places.len()];
    for (&variable, (scope, first_choice)) in order.variables.iter().zip(steps).rev() {
        let digit = |&place: &u32| usize::from(bits[order.variables[place as usize] as usize]);
        let index = scopes[scope].iter().rev().fold(0, |index, place| 2 * index + digit(place));
        bits[variable as usize] = choices[first_choice + index];
    }
    bits
}

/// Makes `sums` the table of `base` plus each subset of `parts`, of which the first is the lowest digit.
#[inline]
fn subset_sums<T: Copy>(
    sums: &mut Vec<T>,
    base: T,
    parts: impl Iterator<Item = T>,
    add: impl Fn(T, T) -> T,
) {
    sums.clear();
    sums.push(base);
    for part in parts {
        let half = sums.len();
        sums.extend_from_within(..);
        sums[half..].iter_mut().for_each(|sum| *sum = add(*sum, part));
    }
}
