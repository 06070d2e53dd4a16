//! The penalty weights of the one-hot form, row by row and without the matrix.

use qubo_core::Weights;
use qubo_core::internal::UpperRow;
use rayon::prelude::*;

use super::one_hot::upper_row;
use crate::Problem;
use crate::problem::Data;

impl Problem {
    /// The weights of the one-hot form. This takes time in n² for a tour and up to n⁴ for an
    /// assignment, and memory only for the problem itself.
    pub fn weights(&self) -> Weights {
        let size = self.size();
        match &self.0 {
            Data::Tsp(cities) => of_tour(size, |from, to| cities.distance(from, to) as f64),
            Data::FlowShop(shop) => of_tour(size + 1, |from, to| shop.tour_distance(from, to)),
            Data::Qap(assignment) => {
                let row = |variable: usize| {
                    let mut entries = upper_row(assignment, variable).map(|entry| entry.1);
                    UpperRow::new(entries.next().unwrap_or(0.0), entries)
                };
                let rows: Vec<UpperRow> = (0..size * size).into_par_iter().map(row).collect();
                let mut weights = Weights::default();
                for (variable, row) in rows.into_iter().enumerate() {
                    row.add_to(&mut weights, constraints(size, variable / size, variable % size));
                }
                weights
            }
        }
    }
}

/// A city has the same couplings in every place but the last.
fn of_tour(size: usize, distance: impl Fn(usize, usize) -> f64) -> Weights {
    let mut weights = Weights::default();
    let side = size - 1;
    for city in 1..size {
        let onward =
            UpperRow::new(0.0, (1..size).filter(|&to| to != city).map(|to| distance(city, to)));
        for place in 0..side {
            let from_start = if place == 0 { distance(0, city) } else { 0.0 };
            let row = if place + 1 < side {
                onward.with_diagonal(from_start)
            } else {
                UpperRow::new(from_start + distance(city, 0), [])
            };
            row.add_to(&mut weights, constraints(side, place, city - 1));
        }
    }
    weights
}

/// A variable's row in the matrix of the constraints: −2 on the diagonal, and 2 for each later variable
/// in its row or column of the permutation matrix. Only the sum of those matters.
fn constraints(side: usize, row: usize, column: usize) -> UpperRow {
    UpperRow::new(-2.0, [2.0 * (2 * side - 2 - row - column) as f64])
}
