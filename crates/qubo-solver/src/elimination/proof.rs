//! Solves a whole model of low treewidth, such as a chain, a tree or many small independent parts. The
//! costs are whole numbers of one small unit, so no sum is rounded. A row is a table that forbids some
//! assignments of its variables.

use std::cmp::Reverse;

use qubo_core::internal::{dependents, exact_terms};
use qubo_core::{Model, Row, Variable};
use search_core::internal::Jagged;

use super::tables::Table;
use super::{Order, minimize};

/// The most neighbors of a variable when it is eliminated. Such a table takes 4 MB.
const WIDTH: usize = 18;
/// The sizes of all coefficients together are at most 2 to this power, in units.
const BITS: i32 = 120;
const FORBIDDEN: i128 = 1 << 125;

pub(crate) enum Proved {
    Optimal(Vec<bool>),
    Impossible,
}

/// None if no order is found whose tables have at most these `entries` together.
pub(crate) fn prove(model: &Model, entries: u64) -> Option<Proved> {
    let count = model.variable_count();
    let lengths = model.rows().iter().map(|row| row.terms().len());
    let mut lengths = lengths.chain(model.constraints().iter().map(|own| own.variables.len()));
    // A graph of width w has fewer than w edges for each variable.
    if dependents(model).is_some()
        || model.coupling_count() > WIDTH * count
        || lengths.any(|n| n > WIDTH)
    {
        return None;
    }
    let rows = model.all_as_rows();
    let scopes: Vec<Vec<u32>> = rows.iter().map(scope).collect();
    // Checking a row reads all its terms for each entry.
    let row_work = |own: &Vec<u32>| (own.len() as u64) << own.len().min(32);
    let entries = entries.checked_sub(scopes.iter().map(row_work).sum())?;
    let order = Order::of_all(graph(model, &scopes), WIDTH, entries)?;

    let size = exact_terms(model).map(|term| term.2.abs()).sum::<f64>().max(1e-200);
    let units = 2f64.powi(BITS - size.log2().ceil() as i32);
    let mut linear = vec![0; count];
    let mut pairs = Vec::new();
    for (a, b, value) in exact_terms(model) {
        let cost = Some(value * units).filter(|cost| cost.fract() == 0.0)? as i128;
        let [a, b] = [a, b].map(Variable::index);
        if a == b {
            linear[a] += cost
        } else {
            pairs.extend([(a, (b as u32, cost)), (b, (a as u32, cost))])
        }
    }
    let couplings = Jagged::from_pairs(count, pairs.into_iter());
    let mut bits = vec![false; count];
    let table = |(row, mut scope): (&Row, Vec<u32>)| {
        scope.sort_by_key(|&variable| Reverse(order.places[variable as usize]));
        let cost = |index: usize| {
            scope.iter().enumerate().for_each(|(at, &v)| bits[v as usize] = index >> at & 1 == 1);
            if row.holds(&bits) { 0 } else { FORBIDDEN }
        };
        let costs = (0..1 << scope.len()).map(cost).collect();
        Table {
            scope: scope.iter().map(|&variable| order.places[variable as usize]).collect(),
            costs,
        }
    };
    let tables = rows.iter().zip(scopes).map(table).collect();
    let best = minimize(&order, &linear, |variable| couplings[variable].iter().copied(), tables);
    Some(if rows.iter().all(|row| row.holds(&best)) {
        Proved::Optimal(best)
    } else {
        Proved::Impossible
    })
}

fn scope(row: &Row) -> Vec<u32> {
    let factors = row.products().iter().flat_map(|product| [product.0, product.1]);
    let mut scope: Vec<u32> = row.variables().chain(factors).map(|v| v.index() as u32).collect();
    scope.sort_unstable();
    scope.dedup();
    scope
}

/// Two variables are neighbors if they are coupled or share a row.
fn graph(model: &Model, scopes: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let coupled = |v: Variable| model.couplings(v).iter().map(|own| own.0.index() as u32).collect();
    let mut graph: Vec<Vec<u32>> = model.variables().map(coupled).collect();
    for scope in scopes {
        for &own in scope {
            graph[own as usize].extend(scope.iter().filter(|&&other| other != own));
        }
    }
    for neighbors in graph.iter_mut().filter(|_| !scopes.is_empty()) {
        neighbors.sort_unstable();
        neighbors.dedup();
    }
    graph
}
