//! The assignment of orders to places that has the fewest late orders, and then the fewest places late.
//!
//! This is an assignment problem for each model, in which a late order costs more than any sum of places. It
//! knows only the orders' windows, so no plan under further rules is less late.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::Instance;
use crate::assignment::{cheapest, earliest_deadline_first};

/// The order for each place, and whether that is proved to be least late. The assignment problems may take so many
/// `steps`. Past that, the late orders are still the fewest, but may be later than they need to be. None if the windows
/// that must hold leave no assignment.
pub fn fewest_late(day: &Instance, mut steps: usize) -> Option<(Vec<usize>, bool)> {
    let count = day.car_count();
    let windows = Vec::from_iter((0..count).map(|order| day.window(order)));
    let due =
        |order| day.own_window(order).filter(|_| day.allows_late()).map_or(count, |own| own.end);
    let dues = Vec::from_iter((0..count).map(due));
    let cost = |order: usize, place: usize| match (place + 1).saturating_sub(dues[order]) {
        0 => 0,
        places => (count * count + places) as i64,
    };
    let (mut sources, mut is_proved) = (vec![0; count], true);
    let mut on_time = windows.clone();
    (0..count).for_each(|order| on_time[order].end = windows[order].end.min(dues[order]));
    for model in day.models() {
        let cars = &Vec::from_iter(day.cars_of(model).iter().map(|&car| car as usize));
        let any = earliest_deadline_first(&windows, cars, cars).ok()?;
        let start = most_on_time(&on_time, cars);
        let orders =
            cheapest(&windows, (cars, cars), &start, cost, &mut steps).unwrap_or_else(|| {
                is_proved = false;
                let mut orders = Vec::from_iter(
                    cars.iter().map(|&order| (windows[order].clone(), false, order)),
                );
                start.iter().for_each(|&(index, _)| {
                    orders[index] = (on_time[cars[index]].clone(), true, cars[index])
                });
                late_orders_first(orders, cars).unwrap_or(any)
            });
        cars.iter().zip(orders).for_each(|(&place, order)| sources[place] = order);
    }
    Some((sources, is_proved))
}

/// An order for each of the `places`, with the late ones as early as the others let them be. Each of the `orders` comes
/// with its window, and whether it is on time. The places are filled from the last, each by the order whose window
/// opens last, and among those by one that is on time.
fn late_orders_first(
    mut orders: Vec<(Range<usize>, bool, usize)>,
    places: &[usize],
) -> Option<Vec<usize>> {
    orders.sort_by_key(|(window, ..)| window.end);
    let (mut open, mut assigned) = (BinaryHeap::new(), vec![0; places.len()]);
    for (index, &place) in places.iter().enumerate().rev() {
        while let Some((window, is_on_time, order)) =
            orders.pop_if(|(window, ..)| window.end > place)
        {
            open.push((window.start.max(places[0]), is_on_time, order));
        }
        assigned[index] = open.pop().filter(|&(start, ..)| start <= place)?.2;
    }
    Some(assigned)
}

/// As many of the orders at some `cars` as can have one of those places within their `windows`, each with its
/// place. Both are indices into `cars`.
fn most_on_time(windows: &[Range<usize>], cars: &[usize]) -> Vec<(usize, usize)> {
    let mut waiting = Vec::from_iter(0..cars.len());
    waiting.sort_by_key(|&order| Reverse(windows[cars[order]].start));
    let (mut open, mut pairs) = (BinaryHeap::new(), Vec::new());
    for (index, &place) in cars.iter().enumerate() {
        while let Some(order) = waiting.pop_if(|order| windows[cars[*order]].start <= place) {
            open.push(Reverse((windows[cars[order]].end, order)));
        }
        let most_urgent = std::iter::from_fn(|| open.pop()).find(|&Reverse((end, _))| place < end);
        pairs.extend(most_urgent.map(|Reverse((_, order))| (order, index)));
    }
    pairs
}
