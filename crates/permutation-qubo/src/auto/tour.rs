//! The moves of a tour: reverse a segment (2-opt), or move one elsewhere (Or-opt). Each joins a city to a neighbor.

use rand::Rng;
use search_core::Stream;
use search_core::internal::two_below;

use super::anneal::Moves;
use super::neighbors::{NEIGHBORS, Neighbors};
use crate::problem::{Cities, inverse};

pub(super) struct Tour<'a> {
    cities: &'a Cities,
    neighbors: &'a [Neighbors],
    order: Vec<usize>,
    /// Each city's place in `order`.
    places: Vec<usize>,
}

impl<'a> Tour<'a> {
    pub(super) fn new(cities: &'a Cities, neighbors: &'a [Neighbors], order: Vec<usize>) -> Self {
        Self { cities, neighbors, places: inverse(&order), order }
    }

    /// A place modulo the tour's length; it must be below twice that.
    #[inline]
    fn wrap(&self, place: usize) -> usize {
        if place >= self.order.len() { place - self.order.len() } else { place }
    }

    #[inline]
    fn beside(&self, city: usize, is_forward: bool) -> usize {
        self.order[self.wrap(self.places[city] + if is_forward { 1 } else { self.order.len() - 1 })]
    }

    /// How many steps forward lead from one city to another.
    #[inline]
    fn steps(&self, from: usize, to: usize) -> usize {
        self.wrap(self.places[to] + self.order.len() - self.places[from])
    }

    /// Mostly a near city, but now and then any, since the near ones can all lie in one group.
    #[inline]
    fn partner(&self, city: usize, random: &mut Stream) -> usize {
        let (rank, any) = two_below(random, 2 * NEIGHBORS + 1, self.order.len());
        self.neighbors[city].get(rank / 2).map_or(any, |&near| near as usize)
    }

    fn reverse(&mut self, first: usize, length: usize) {
        for step in 0..length / 2 {
            let a = self.wrap(first + step);
            let b = self.wrap(first + length - 1 - step);
            self.order.swap(a, b);
            (self.places[self.order[a]], self.places[self.order[b]]) = (a, b);
        }
    }

    /// Joins `a` to `b`, and the two cities beside them to each other.
    fn try_reversal(&mut self, a: usize, b: usize, is_forward: bool, threshold: i64) -> i64 {
        let beside_a = self.beside(a, is_forward);
        let beside_b = self.beside(b, is_forward);
        let distance = |from, to| self.cities.distance(from, to);
        let cost = distance(a, b) + distance(beside_a, beside_b)
            - distance(a, beside_a)
            - distance(b, beside_b);
        if a == b || cost > threshold {
            return 0;
        }
        // Reversing the rest of the tour gives the same tour, so the shorter side is reversed.
        let sides = if is_forward {
            [(beside_a, b), (beside_b, a)]
        } else {
            [(a, beside_b), (b, beside_a)]
        };
        let [one, other] =
            sides.map(|(first, last)| (self.steps(first, last) + 1, self.places[first]));
        let (length, first) = one.min(other);
        self.reverse(first, length);
        cost
    }

    /// Cuts after `a`, `b` and `c`, and lets two of the three segments trade places. `next_b` follows `b`.
    fn try_insertion(
        &mut self,
        a: usize,
        next_b: usize,
        threshold: i64,
        random: &mut Stream,
    ) -> i64 {
        let b = self.beside(next_b, false);
        let next_c = self.partner(b, random);
        let c = self.beside(next_c, false);
        let next_a = self.beside(a, true);
        let to_b = self.steps(a, b);
        let to_c = self.steps(a, c);
        if to_b == 0 || to_c <= to_b {
            return 0;
        }
        let distance = |from, to| self.cities.distance(from, to);
        let added = distance(a, next_b) + distance(b, next_c) + distance(c, next_a);
        let cost = added - distance(a, next_a) - distance(b, next_b) - distance(c, next_c);
        if cost > threshold {
            return 0;
        }
        // Trading any two gives the same tour, so the longest stays. Three reversals trade the others.
        let segments = [(next_a, to_b), (next_b, to_c - to_b), (next_c, self.order.len() - to_c)];
        let longest = (0..3).max_by_key(|&at| segments[at].1).unwrap_or(0);
        let (start, first) = segments[(longest + 1) % 3];
        let (_, second) = segments[(longest + 2) % 3];
        let start = self.places[start];
        self.reverse(start, first + second);
        self.reverse(start, second);
        self.reverse(self.wrap(start + second), first);
        cost
    }
}

impl Moves for Tour<'_> {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn try_move(&mut self, threshold: i64, random: &mut Stream) -> i64 {
        let draw = random.next_u64();
        let city = (((draw >> 32) * self.order.len() as u64) >> 32) as usize;
        let partner = self.partner(city, random);
        if self.cities.is_symmetric && draw & 1 == 0 {
            self.try_reversal(city, partner, draw & 2 == 0, threshold)
        } else {
            self.try_insertion(city, partner, threshold, random)
        }
    }
}
