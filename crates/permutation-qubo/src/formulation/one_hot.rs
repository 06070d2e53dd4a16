//! The two-way one-hot form (Ayodele 2022, section 2, doi:10.1007/978-3-031-04148-8_11): a matrix of
//! bits with one 1 in each row and each column.
//!
//! A tour costs Σ d(a,b) · x(t,a) · x(t+1,b), where x(t,a) is 1 if place t has city a. An assignment
//! costs Σ A(i,j) · B(p,q) · x(i,p) · x(j,q), where x(i,p) is 1 if facility i has place p.

use qubo_core::{Model, ModelBuilder, ModelError, Variable};

use crate::problem::{Assignment, Square, distinct_pairs};

/// Equation 9, with the first city fixed, and the variables numbered place by place.
pub(crate) fn tour(distances: &Square<f64>, penalty: f64) -> Result<Model, ModelError> {
    let side = distances.size() - 1;
    let mut builder = permutation_matrix(side, penalty);
    let at = |place: usize, city: usize| Variable::new(place * side + city - 1);
    // The edges from city 0 and back to it are linear, since that city has no variables.
    for city in 1..=side {
        builder.add_linear(at(0, city), distances[0][city]);
        builder.add_linear(at(side - 1, city), distances[city][0]);
    }
    // Every other edge couples a city in one place with another city in the next.
    for place in 1..side {
        for (from, to) in distinct_pairs(1..side + 1) {
            builder.add_quadratic(at(place - 1, from), at(place, to), distances[from][to]);
        }
    }
    builder.build()
}

/// Equation 7: the Kronecker product of the two matrices, in this `unit`.
pub(super) fn assignment(
    assignment: &Assignment,
    penalty: f64,
    unit: f64,
) -> Result<Model, ModelError> {
    let mut builder = permutation_matrix(assignment.flows.size(), penalty / unit);
    for variable in 0..assignment.flows.values().len() {
        for (other, value) in upper_row(assignment, variable).filter(|entry| entry.1 != 0.0) {
            builder.add_quadratic(Variable::new(variable), Variable::new(other), value / unit);
        }
    }
    builder.build()
}

/// A variable's entries from the diagonal on, each with its mirror image added. Another facility is left
/// out if the variable's facility has no flow with it.
pub(super) fn upper_row(
    assignment: &Assignment,
    variable: usize,
) -> impl Iterator<Item = (usize, f64)> {
    let Assignment { flows, distances } = assignment;
    let size = assignment.flows.size();
    let facility = variable / size;
    let place = variable % size;
    let partners = (facility..size).filter(move |&other| {
        other == facility || flows[facility][other] != 0 || flows[other][facility] != 0
    });
    partners.flat_map(move |other| {
        let out = f64::from(flows[facility][other]);
        let back = f64::from(flows[other][facility]);
        (if other == facility { place } else { 0 }..size).map(move |there| {
            let is_diagonal = other == facility && there == place;
            let mirror = if is_diagonal { 0.0 } else { back * f64::from(distances[there][place]) };
            (other * size + there, out * f64::from(distances[place][there]) + mirror)
        })
    })
}

/// At most this many entries of the matrix are not 0, with its penalties.
pub(super) fn coupling_count(Assignment { flows, distances }: &Assignment) -> f64 {
    let linked = |matrix: &Square<i32>| {
        let cells = (0..matrix.size()).flat_map(|a| (0..matrix.size()).map(move |b| (a, b)));
        cells.filter(|&(a, b)| matrix[a][b] != 0 || matrix[b][a] != 0).count() as f64
    };
    (linked(flows) * linked(distances) / 2.0).ceil() + (flows.size() as f64).powi(3)
}

/// The column of each row's 1, if the bits are a permutation matrix.
pub(super) fn decode(bits: &[bool], side: usize) -> Option<Vec<usize>> {
    let mut is_left = vec![true; side];
    let column = |row: &[bool]| {
        let column = row.iter().position(|&bit| bit)?;
        let is_only = !row[column + 1..].contains(&true);
        (is_only && std::mem::take(&mut is_left[column])).then_some(column)
    };
    bits.chunks(side.max(1)).map(column).collect()
}

/// Equation 4: a 1-hot constraint on each row, and then on each column.
fn permutation_matrix(side: usize, penalty: f64) -> ModelBuilder {
    let mut builder = ModelBuilder::new(side * side);
    for [along, across] in [[1, side], [side, 1]] {
        for line in 0..side {
            let variable = |at| Variable::new(line * across + at * along);
            builder.add_k_hot((0..side).map(variable).collect(), 1, penalty);
        }
    }
    builder
}
