//! The cities that a move may bring next to each city.

use rayon::prelude::*;
use search_core::Budget;

use crate::problem::Cities;

pub(super) const NEIGHBORS: usize = 8;
pub(super) type Neighbors = [u32; NEIGHBORS];
/// Up to this many cities, all pairs are compared.
const MAX_ALL_PAIRS: usize = 1000;

/// The nearest others of each city, nearest first. There must be more than `NEIGHBORS` cities. Once the
/// budget halts, the remaining cities get any others.
pub(super) fn nearest(cities: &Cities, budget: &Budget) -> Vec<Neighbors> {
    // On a large map, the scan runs outward along one axis and ends where that alone is too far.
    let map = if cities.count > MAX_ALL_PAIRS { cities.map() } else { None };
    let along =
        |city: usize| map.map_or(0.0, |points| 0.8 * points[city][0] + 0.6 * points[city][1]);
    let apart = |a: usize, b: usize| match map {
        Some(points) => f64::hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]),
        None => cities.distance(a, b) as f64,
    };
    let mut sorted: Vec<usize> = (0..cities.count).collect();
    sorted.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
    let of_city = |(rank, &city): (usize, &usize)| {
        let mut best = [(f64::INFINITY, 0); NEIGHBORS];
        let sides: [&mut dyn Iterator<Item = &usize>; 2] =
            [&mut sorted[rank + 1..].iter(), &mut sorted[..rank].iter().rev()];
        for side in sides {
            for &other in side.take(if budget.halted().is_some() { NEIGHBORS } else { usize::MAX })
            {
                if (along(other) - along(city)).abs() >= best[NEIGHBORS - 1].0 {
                    break;
                }
                let distance = apart(city, other);
                if distance < best[NEIGHBORS - 1].0 {
                    best[NEIGHBORS - 1] = (distance, other as u32);
                    best.sort_by(|a, b| a.0.total_cmp(&b.0));
                }
            }
        }
        (city, best.map(|neighbor| neighbor.1))
    };
    let mut lists: Vec<_> = sorted.par_iter().enumerate().map(of_city).collect();
    lists.sort_unstable_by_key(|list| list.0);
    lists.into_iter().map(|list| list.1).collect()
}

/// The tour that always goes on to the nearest city not yet visited.
pub(super) fn greedy_tour(cities: &Cities, neighbors: &[Neighbors], budget: &Budget) -> Vec<usize> {
    let mut order = Vec::from_iter(0..cities.count);
    let mut places = Vec::from_iter(0..cities.count);
    for next in 1..cities.count {
        let city = order[next - 1];
        let reach = if budget.halted().is_some() { 1 } else { usize::MAX };
        // The cities not yet visited are those from the place `next` on.
        let mut near = neighbors[city].iter().map(|&other| places[other as usize]);
        let unvisited = (next..cities.count).take(reach);
        let any = || unvisited.min_by_key(|&place| cities.distance(city, order[place]));
        let place = near.find(|&place| place >= next).or_else(any).unwrap_or(next);
        order.swap(next, place);
        (places[order[next]], places[order[place]]) = (next, place);
    }
    order
}
