//! The unary, or domain-wall, form of a tour ("Comparing Integer Encodings in QUBO for Quantum and
//! Digital Annealing", sections 3 and 4, in the proceedings doi:10.1007/978-3-031-62912-9). A city in
//! place t has t ones and then zeros, so "it is in place t" is x(t − 1) − x(t). That difference takes
//! the place of the one-hot bit in the length of the tour.

use qubo_core::{Model, ModelBuilder, ModelError, Variable};

use crate::problem::{Square, distinct_pairs};

/// The chapter closes the tour at a fixed city. We use the same term for the last edge as for the others.
pub(super) fn tour(distances: &Square<f64>, penalty: f64) -> Result<Model, ModelError> {
    let size = distances.size();
    let mut builder = ModelBuilder::new(size * (size - 1));
    let bit = |city: usize, at: usize| Variable::new(city * (size - 1) + at);
    // "The city is in this place" is the bit before it minus its own. None stands for the constant 1.
    let is_in = |city: usize, place: usize| {
        let own = (place < size - 1).then(|| (Some(bit(city, place)), -1.0));
        [(place.checked_sub(1).map(|before| bit(city, before)), 1.0)].into_iter().chain(own)
    };
    // The length is Σ d(from, to) · (from is in a place) · (to is in the next), multiplied out.
    for (from, to) in distinct_pairs(0..size) {
        for place in 0..size {
            for ((a, a_sign), (b, b_sign)) in
                is_in(from, place).flat_map(|a| is_in(to, (place + 1) % size).map(move |b| (a, b)))
            {
                let value = a_sign * b_sign * distances[from][to];
                match (a.or(b), b.or(a)) {
                    (Some(a), Some(b)) => builder.add_quadratic(a, b, value),
                    _ => builder.add_offset(value),
                }
            }
        }
    }
    // A 1 may not follow a 0.
    let wall = 2.0 * size as f64 * penalty;
    for (city, at) in (0..size).flat_map(|city| (1..size - 1).map(move |at| (city, at))) {
        builder.add_linear(bit(city, at), wall);
        builder.add_quadratic(bit(city, at - 1), bit(city, at), -wall);
    }
    // With one city in each place, exactly size − 1 − t cities come after place t.
    for at in 0..size - 1 {
        builder.add_k_hot((0..size).map(|city| bit(city, at)).collect(), size - 1 - at, penalty);
    }
    builder.build()
}

/// The tour from city 0, if every city has one wall, and a place of its own.
pub(super) fn decode(bits: &[bool], size: usize) -> Option<Vec<usize>> {
    let mut cities = vec![None; size];
    for city in 0..size {
        let row = &bits[city * (size - 1)..][..size - 1];
        let place = row.iter().take_while(|&&bit| bit).count();
        if row[place..].contains(&true) {
            return None;
        }
        cities[place] = Some(city);
    }
    let mut tour: Vec<usize> = cities.into_iter().collect::<Option<_>>()?;
    let start = tour.iter().position(|&city| city == 0)?;
    tour.rotate_left(start);
    Some(tour)
}
