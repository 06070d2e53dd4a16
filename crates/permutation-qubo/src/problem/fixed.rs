//! The edges that every tour must have: TSPLIB's `FIXED_EDGES_SECTION`.
//!
//! The searches know nothing of them. They get a table in which a fixed edge costs 0, and any other costs
//! a *toll* more for each of its ends that is on a fixed edge. A tour passes each city twice, so one that
//! lacks a fixed edge pays two tolls more. Putting the edge in changes at most three others, and two tolls
//! are more than those can cost. All valid tours differ from their true length by one constant.

use super::Square;

#[derive(Clone, Debug)]
pub(crate) struct Fixed {
    edges: Vec<[usize; 2]>,
    /// What the table adds to the length of a valid tour.
    pub(crate) surcharge: i64,
    /// Whether an edge may be passed either way.
    is_symmetric: bool,
    /// Every city, in the paths that the edges form.
    paths: Vec<Vec<usize>>,
}

impl Fixed {
    /// These edges among more than two cities, and the table that favors them. Fails with the cause.
    pub(crate) fn new(
        count: usize,
        distance: impl Fn(usize, usize) -> i64,
        mut edges: Vec<[usize; 2]>,
        is_symmetric: bool,
    ) -> Result<(Self, Square<i32>), &'static str> {
        edges.iter_mut().filter(|_| is_symmetric).for_each(|edge| edge.sort_unstable());
        edges.sort_unstable();
        edges.dedup();
        let paths = paths(count, &edges, is_symmetric).ok_or("no tour has all the fixed edges")?;
        let all = (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
        let longest = all.map(|(from, to)| distance(from, to)).max().unwrap_or(0);
        if longest > i64::from(i32::MAX / 5) {
            return Err("with fixed edges, no distance may pass 429,496,729");
        }
        let mut tolls = vec![0; count];
        edges.iter().flatten().for_each(|&city| tolls[city] = 3 * longest / 2 + 1);
        let mut table = Square::from_fn(count, |from, to| {
            if from == to { 0 } else { (distance(from, to) + tolls[from] + tolls[to]) as i32 }
        });
        let mut surcharge = 2 * tolls.iter().sum::<i64>();
        for &[from, to] in &edges {
            surcharge -= i64::from(std::mem::take(&mut table[from][to]));
            table[to][from] *= i32::from(!is_symmetric);
        }
        Ok((Self { edges, surcharge, is_symmetric, paths }, table))
    }

    /// The first fixed edge that a tour of all cities lacks.
    pub(crate) fn missing(&self, tour: &[usize]) -> Option<[usize; 2]> {
        let mut next = vec![0; tour.len()];
        tour.iter().zip(tour.iter().cycle().skip(1)).for_each(|(&from, &to)| next[from] = to);
        self.edges
            .iter()
            .copied()
            .find(|&[a, b]| next[a] != b && !(self.is_symmetric && next[b] == a))
    }

    /// A tour that has every fixed edge: each path stands whole where the tour first meets it.
    pub(crate) fn mended(&self, tour: Vec<usize>) -> Vec<usize> {
        if self.missing(&tour).is_none() {
            return tour;
        }
        let mut places = vec![0; tour.len()];
        tour.iter().enumerate().for_each(|(place, &city)| places[city] = place);
        let mut paths = self.paths.clone();
        for path in paths
            .iter_mut()
            .filter(|path| self.is_symmetric && places[path[0]] > places[path[path.len() - 1]])
        {
            path.reverse();
        }
        paths.sort_by_key(|path| path.iter().map(|&city| places[city]).min());
        paths.concat()
    }
}

/// None if the edges branch, or close a round that leaves a city out.
fn paths(count: usize, edges: &[[usize; 2]], is_symmetric: bool) -> Option<Vec<Vec<usize>>> {
    let (mut onward, mut arrivals) = (vec![Vec::new(); count], vec![0; count]);
    for &[from, to] in edges {
        onward[from].push(to);
        onward[to].extend(is_symmetric.then_some(from));
        arrivals[to] += 1;
    }
    let is_start =
        |city: usize| if is_symmetric { onward[city].len() < 2 } else { arrivals[city] == 0 };
    let branches = |city: usize| {
        if is_symmetric {
            onward[city].len() > 2
        } else {
            onward[city].len().max(arrivals[city]) > 1
        }
    };
    let (mut is_left, mut paths) = (vec![true; count], Vec::new());
    let is_round = edges.len() == count;
    for start in (0..count).filter(|&city| is_start(city) || (is_round && city == 0)) {
        let (mut path, mut next) = (Vec::new(), Some(start).filter(|&city| is_left[city]));
        while let Some(city) = next {
            is_left[city] = false;
            path.push(city);
            next = onward[city].iter().copied().find(|&city| is_left[city]);
        }
        paths.extend((!path.is_empty()).then_some(path));
    }
    let has_loop = edges.iter().any(|[from, to]| from == to);
    (!has_loop && !is_left.contains(&true) && !(0..count).any(branches)).then_some(paths)
}
