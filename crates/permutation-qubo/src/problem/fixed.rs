//! The edges that every tour must have: TSPLIB's `FIXED_EDGES_SECTION`.
//!
//! The searches know nothing of them. They get a table in which a fixed edge costs 0, and any other costs
//! a *penalty* more for each of its ends that is on a fixed edge. Each city is the end of two edges of a
//! tour, so a tour that lacks a fixed edge pays two penalties more. Putting the edge in changes at most three
//! others, and two penalties are more than those can cost. All valid tours differ from their true length by
//! one constant.

use super::Square;
use super::permutation::{distinct_pairs, inverse, successors};

#[derive(Clone, Debug)]
pub(crate) struct FixedEdges {
    edges: Vec<[usize; 2]>,
    /// What the table adds to the length of a valid tour.
    pub(crate) surcharge: i64,
    /// Whether an edge may be passed either way.
    is_symmetric: bool,
    /// Every city, in the paths that the edges form.
    paths: Vec<Vec<usize>>,
}

impl FixedEdges {
    /// These edges among more than two cities, and the table that favors them. Fails with the cause.
    pub(crate) fn new(
        count: usize,
        distance: impl Fn(usize, usize) -> i64,
        mut edges: Vec<[usize; 2]>,
        is_symmetric: bool,
    ) -> Result<(Self, Square<i32>), &'static str> {
        if is_symmetric {
            edges.iter_mut().for_each(|edge| edge.sort_unstable());
        }
        edges.sort_unstable();
        edges.dedup();
        let paths = paths(count, &edges, is_symmetric).ok_or("no tour has all the fixed edges")?;
        let longest = distinct_pairs(0..count).map(|(a, b)| distance(a, b)).max().unwrap_or(0);
        if longest > i64::from(i32::MAX / 5) {
            return Err("with fixed edges, no distance may pass 429,496,729");
        }
        let mut penalties = vec![0; count];
        edges.iter().flatten().for_each(|&city| penalties[city] = 3 * longest / 2 + 1);
        let mut table = Square::of_distances(count, |a, b| {
            (distance(a, b) + penalties[a] + penalties[b]) as i32
        });
        // A valid tour pays each city's penalty twice, and gets its fixed edges for nothing.
        let mut surcharge = 2 * penalties.iter().sum::<i64>();
        for &[from, to] in &edges {
            surcharge -= i64::from(std::mem::take(&mut table[from][to]));
            if is_symmetric {
                table[to][from] = 0;
            }
        }
        Ok((Self { edges, surcharge, is_symmetric, paths }, table))
    }

    /// Whether a tour of all cities has every fixed edge.
    pub(crate) fn are_in(&self, tour: &[usize]) -> bool {
        let next = successors(tour);
        self.edges.iter().all(|&[a, b]| next[a] == b || (self.is_symmetric && next[b] == a))
    }

    /// A tour that has every fixed edge: each path stands whole where the tour first meets it.
    pub(crate) fn repaired(&self, tour: Vec<usize>) -> Vec<usize> {
        if self.are_in(&tour) {
            return tour;
        }
        let places = inverse(&tour);
        let mut paths = self.paths.clone();
        for path in &mut paths {
            if self.is_symmetric && places[path[0]] > places[path[path.len() - 1]] {
                path.reverse();
            }
        }
        paths.sort_by_key(|path| path.iter().map(|&city| places[city]).min());
        paths.concat()
    }
}

/// Every city, in the paths that the edges form. None if they branch, or close a cycle that leaves a city out.
fn paths(count: usize, edges: &[[usize; 2]], is_symmetric: bool) -> Option<Vec<Vec<usize>>> {
    let mut onward = vec![Vec::new(); count];
    let mut arrivals = vec![0; count];
    for &[from, to] in edges {
        onward[from].push(to);
        if is_symmetric {
            onward[to].push(from);
        }
        arrivals[to] += 1;
    }
    let is_start =
        |city: usize| if is_symmetric { onward[city].len() < 2 } else { arrivals[city] == 0 };
    let branches = |city: usize| {
        let leaving = onward[city].len();
        if is_symmetric { leaving > 2 } else { leaving.max(arrivals[city]) > 1 }
    };
    let mut is_left = vec![true; count];
    let mut paths = Vec::new();
    // Follow each path from its start. If the edges are a whole tour, that starts at city 0.
    let is_whole_tour = edges.len() == count;
    for start in (0..count).filter(|&city| is_start(city) || (is_whole_tour && city == 0)) {
        let mut path = Vec::new();
        let mut next = Some(start).filter(|&city| is_left[city]);
        while let Some(city) = next {
            is_left[city] = false;
            path.push(city);
            next = onward[city].iter().copied().find(|&city| is_left[city]);
        }
        paths.push(path);
    }
    // A path that may be passed either way has two starts, and the second finds no city left.
    paths.retain(|path| !path.is_empty());
    let has_loop = edges.iter().any(|[from, to]| from == to);
    (!has_loop && !is_left.contains(&true) && !(0..count).any(branches)).then_some(paths)
}
