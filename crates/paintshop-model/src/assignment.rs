//! Assigns the orders of one kind to the places of that kind, each within its window.
//!
//! Orders of one *kind*, such as a model in a color, are alike to the booth. Whether they fit their
//! places is decided by earliest deadline first. The fit that moves them least is an assignment
//! problem, which is solved by shortest augmenting paths (Tomizawa 1971, doi:10.1002/net.3230010206).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Calls `visit` with the orders of each kind and the places for them, both in line order. `before` and
/// `after` have the kind at each place. The error is an order whose kind has too few places, or the
/// one that `visit` fails with.
pub(crate) fn for_each_kind(
    before: &[usize],
    after: &[usize],
    mut visit: impl FnMut(&[usize], &[usize]) -> Result<(), usize>,
) -> Result<(), usize> {
    let [orders, places] = [before, after].map(|kinds| {
        let mut cars: Vec<usize> = (0..kinds.len()).collect();
        cars.sort_by_key(|&car| kinds[car]);
        cars
    });
    let mut start = 0;
    for orders in orders.chunk_by(|&a, &b| before[a] == before[b]) {
        let own = places.get(start..start + orders.len()).ok_or(orders[0])?;
        if before.len() != after.len() || own.iter().any(|&at| after[at] != before[orders[0]]) {
            return Err(orders[0]);
        }
        visit(orders, own)?;
        start += orders.len();
    }
    Ok(())
}

/// An order for each of the `places`, which ascend, or else an order that finds none. Each place
/// takes the order whose window closes first, which succeeds whenever anything does (Glover 1967,
/// doi:10.1002/nav.3800140304).
pub(crate) fn earliest_deadline_first(
    windows: &[Range<usize>],
    orders: &[usize],
    places: &[usize],
) -> Result<Vec<usize>, usize> {
    let mut waiting = orders.to_vec();
    waiting.sort_by_key(|&order| Reverse(windows[order].start));
    let mut open = BinaryHeap::new();
    let mut assigned = Vec::with_capacity(places.len());
    for &place in places {
        while let Some(order) = waiting.pop_if(|order| windows[*order].start <= place) {
            open.push(Reverse((windows[order].end, order)));
        }
        match open.pop() {
            Some(Reverse((end, order))) if place < end => assigned.push(order),
            Some(Reverse((_, order))) => return Err(order),
            None => return Err(waiting.last().copied().unwrap_or(place)),
        }
    }
    Ok(assigned)
}

/// The order for each of the `places` that moves the fewest orders, and then the least distance. None
/// if that takes more than the `steps` that are left.
pub(crate) fn least_movement(
    windows: &[Range<usize>],
    orders: &[usize],
    places: &[usize],
    steps: &mut usize,
) -> Option<Vec<usize>> {
    // An order that can stay does so at no cost.
    let stays = |(order, car): (usize, &usize)| {
        Some((order, places.binary_search(car).ok().filter(|_| windows[*car].contains(car))?))
    };
    let start = Vec::from_iter(orders.iter().enumerate().filter_map(stays));
    // To move an order at all costs more than any total of distances.
    let fixed_cost = (orders.len() * windows.len()) as i64;
    let cost = |order: usize, place: usize| {
        order.abs_diff(place) as i64 + fixed_cost * i64::from(order != place)
    };
    cheapest(windows, (orders, places), &start, cost, steps)
}

/// The order for each of the `places` at the least sum of `cost(order, place)`, which is never negative.
/// `start` has some pairs of an order and a place that cost nothing, as indices into the two lists. They are
/// an optimal partial assignment to begin with. None if it takes more than the `steps` that are left.
pub(crate) fn cheapest(
    windows: &[Range<usize>],
    (orders, places): (&[usize], &[usize]),
    start: &[(usize, usize)],
    cost: impl Fn(usize, usize) -> i64,
    steps: &mut usize,
) -> Option<Vec<usize>> {
    let index = |car: usize| places.partition_point(|&place| place < car);
    let range = |&order: &usize| index(windows[order].start)..index(windows[order].end);
    let count = orders.len();
    let mut assignment = Assignment {
        orders,
        places,
        ranges: orders.iter().map(range).collect(),
        cost,
        order_at: vec![NONE; count],
        place_of: vec![NONE; count],
        potentials: vec![0; count],
    };
    for &(order, place) in start {
        (assignment.order_at[place], assignment.place_of[order]) = (order, place);
    }
    let mut labels = vec![UNREACHED; count];
    for order in 0..count {
        if assignment.place_of[order] == NONE {
            assignment.augment(order, &mut labels, steps)?;
        }
    }
    Some(assignment.order_at.iter().map(|&order| orders[order]).collect())
}

const NONE: usize = usize::MAX;

/// The cost of reaching a place in Dijkstra's search, and the order that would take it.
#[derive(Clone, Copy)]
struct Label {
    cost: i64,
    order: usize,
}

const UNREACHED: Label = Label { cost: i64::MAX, order: NONE };

/// A partial assignment. Orders and places are known by their indices in the two lists.
struct Assignment<'a, C> {
    orders: &'a [usize],
    places: &'a [usize],
    /// The places within each order's window.
    ranges: Vec<Range<usize>>,
    cost: C,
    order_at: Vec<usize>,
    place_of: Vec<usize>,
    /// The dual value of each place. No assigned order has a place of lower reduced cost than its own.
    potentials: Vec<i64>,
}

impl<C: Fn(usize, usize) -> i64> Assignment<'_, C> {
    fn reduced_cost(&self, order: usize, place: usize) -> i64 {
        (self.cost)(self.orders[order], self.places[place]) - self.potentials[place]
    }

    /// Assigns one more order, along the cheapest chain of displacements that ends in a vacant place.
    fn augment(&mut self, first: usize, labels: &mut [Label], steps: &mut usize) -> Option<()> {
        // Dijkstra's search, from each place on through the order that holds it.
        let (mut queue, mut reached) = (BinaryHeap::new(), Vec::new());
        let (mut order, mut so_far) = (first, 0);
        let (total, mut place) = loop {
            *steps = steps.checked_sub(self.ranges[order].len())?;
            for place in self.ranges[order].clone() {
                let cost = so_far + self.reduced_cost(order, place);
                if cost < labels[place].cost {
                    reached.extend((labels[place].order == NONE).then_some(place));
                    labels[place] = Label { cost, order };
                    queue.push(Reverse((cost, self.order_at[place] != NONE, place)));
                }
            }
            let Reverse((cost, is_taken, place)) = std::iter::from_fn(|| queue.pop())
                .find(|&Reverse((cost, _, place))| labels[place].cost == cost)?;
            if !is_taken {
                break (cost, place);
            }
            order = self.order_at[place];
            so_far = cost - self.reduced_cost(order, place);
        };
        // Each order on the path moves on to the place that it reached.
        while place != NONE {
            self.order_at[place] = labels[place].order;
            place = std::mem::replace(&mut self.place_of[labels[place].order], place);
        }
        // The new potentials keep every reduced cost valid for the next search.
        for place in reached {
            self.potentials[place] += (labels[place].cost - total).min(0);
            labels[place] = UNREACHED;
        }
        Some(())
    }
}
