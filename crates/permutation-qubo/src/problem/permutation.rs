//! Other views of a permutation of `0..n`, and of a tour as a cyclic one.

use std::ops::Range;

/// The place of each item.
pub fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut places = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(place, &item)| places[item] = place);
    places
}

/// Each edge of a tour, the one back to the start included.
pub(crate) fn tour_edges(tour: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    tour.iter().copied().zip(tour.iter().copied().cycle().skip(1))
}

/// The city after each city of a tour.
pub(crate) fn successors(tour: &[usize]) -> Vec<usize> {
    let mut next = vec![0; tour.len()];
    tour_edges(tour).for_each(|(from, to)| next[from] = to);
    next
}

/// The cycle through city 0, given each city's successor.
pub(crate) fn cycle_from_zero(next: &[usize]) -> Vec<usize> {
    std::iter::successors(Some(0), |&city| (next[city] != 0).then_some(next[city])).collect()
}

/// Each ordered pair of two different items.
pub(crate) fn distinct_pairs(items: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    items.clone().flat_map(move |a| items.clone().filter(move |&b| b != a).map(move |b| (a, b)))
}
