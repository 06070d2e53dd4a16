//! Section 4.1: merges subtours by 2-opt, which replaces one edge of each by two edges between them.

use super::graph::Graph;
use crate::problem::{cycle_from_zero, tour_edges};

/// A subtour is merged into an edge that starts at one of this many cities, the last to be stitched.
const REACH: usize = 2_000;
const REACH_OUT_OF_TIME: usize = 4;

/// How a subtour is inserted into an edge of another tour, the *host*.
pub(super) struct Merge {
    pub(super) cost: f64,
    /// The city of the host before the subtour.
    after: usize,
    /// The subtour is entered just past this place, or else at it and backwards.
    place: usize,
    is_reversed: bool,
}

/// The cheapest merge of `subtour` into one of the `host` edges.
pub(super) fn cheapest_merge(
    graph: &Graph,
    host: impl Iterator<Item = (usize, usize)>,
    subtour: &[usize],
) -> Merge {
    let distance = graph.distance;
    let mut best = Merge { cost: f64::INFINITY, after: 0, place: 0, is_reversed: false };
    let edges: Vec<_> =
        tour_edges(subtour).map(|(from, to)| (from, to, distance(from, to))).collect();
    for (after, before) in host {
        let removed = distance(after, before);
        for (place, &(from, to, length)) in edges.iter().enumerate() {
            let directions = [(to, from, false), (from, to, true)];
            for &(entry, exit, is_reversed) in &directions[..if graph.is_symmetric { 2 } else { 1 }]
            {
                let cost = distance(after, entry) + distance(exit, before) - removed - length;
                if cost < best.cost {
                    best = Merge { cost, after, place, is_reversed };
                }
            }
        }
    }
    best
}

/// Merges each subtour in turn into the tour of those before it. Once the time is out, it tries only the
/// last few edges.
pub(super) fn stitch<'a>(
    graph: &Graph,
    subtours: impl Iterator<Item = &'a Vec<usize>>,
    is_out_of_time: impl Fn() -> bool,
) -> Vec<usize> {
    let mut next = vec![0; graph.points.len()];
    let mut stitched = Vec::new();
    for subtour in subtours {
        if stitched.is_empty() {
            tour_edges(subtour).for_each(|(from, to)| next[from] = to);
        } else {
            let reach = if is_out_of_time() { REACH_OUT_OF_TIME } else { REACH };
            let host = stitched.iter().rev().take(reach).map(|&city| (city, next[city]));
            let Merge { after, place, is_reversed, .. } = cheapest_merge(graph, host, subtour);
            let mut path = [&subtour[place + 1..], &subtour[..=place]].concat();
            if is_reversed {
                path.reverse();
            }
            let path = [&[after], &path[..], &[next[after]]].concat();
            path.windows(2).for_each(|edge| next[edge[0]] = edge[1]);
        }
        stitched.extend_from_slice(subtour);
    }
    cycle_from_zero(&next)
}
