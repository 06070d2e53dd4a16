//! Which orders a body can leave with.

use std::cmp::Reverse;
use std::ops::Range;

use paintshop_model::Color;
use paintshop_model::internal::order_kinds;
use search_core::internal::Jagged;

use crate::line::Line;

/// A trade is held to so many of its model's next deadlines.
const MAX_DEADLINES: usize = 64;

/// The orders of a line in *kinds*. Those of one kind have one model and color, and are handed out in a fixed
/// order, so a state only counts how many of each kind are gone.
pub(crate) struct Kinds {
    /// The orders of each kind, the most urgent first.
    orders: Jagged<u32>,
    /// The kind of each order.
    pub(crate) kind_of: Vec<u32>,
    /// For each of the instance's quotas, its first kind. One more number ends the last.
    first_kinds: Vec<usize>,
    /// For each model, its orders that have a deadline, the most urgent first.
    deadlines: Jagged<Deadline>,
}

/// An order that cannot wait for the last body of its model.
#[derive(Clone, Copy)]
struct Deadline {
    /// The first place in which it is late.
    end: u32,
    /// How many bodies of its model come before that place in the list.
    bodies: u32,
    kind: u32,
    /// How many orders of its kind go before it.
    index: u32,
}

impl Kinds {
    /// If `is_exact`, orders are of one kind only if no rule tells them apart, so that their order loses no plan.
    /// Otherwise their windows may differ.
    pub(crate) fn new(line: &Line, is_exact: bool) -> Self {
        let instance = line.instance;
        let by_rules = order_kinds(instance);
        let due =
            |order: usize| line.due_places.get(order).map_or(line.cars, |&due| due.min(line.cars));
        let limits =
            |order: usize| (line.windows[order].end, due(order), line.windows[order].start);
        // A greedy run takes the first kind that fits, so those that are hard to place come first.
        let key = |order: usize| {
            let quota = instance.quota(instance.sequence()[order], line.colors[order]);
            let is_unique = line.is_fixed[order] || is_exact && line.move_cost > 0;
            (
                quota,
                Reverse(line.upper_limits(order)),
                by_rules[order],
                is_unique.then_some(order),
                is_exact.then(|| limits(order)),
            )
        };
        let mut sorted =
            Vec::from_iter((0..line.cars).map(|order| (key(order), limits(order), order)));
        sorted.sort_unstable();

        let mut kind_of = vec![0; line.cars];
        let mut first_kinds = Vec::new();
        let mut deadlines = Vec::new();
        let mut count = 0;
        for kind in sorted.chunk_by(|a, b| a.0 == b.0) {
            let ((quota, ..), ..) = kind[0];
            if quota == Some(first_kinds.len()) {
                first_kinds.push(count);
            }
            for (index, &(_, (window_end, due, _), order)) in (0..).zip(kind) {
                kind_of[order] = count as u32;
                let (model, end) = (instance.sequence()[order], window_end.min(due) as u32);
                let bodies = instance.cars_of(model).partition_point(|&body| body < end);
                if bodies < instance.cars_of(model).len() {
                    deadlines.push((
                        model.index(),
                        Deadline { end, bodies: bodies as u32, kind: count as u32, index },
                    ));
                }
            }
            count += 1;
        }
        first_kinds.push(count);
        let pairs = sorted.iter().map(|&(_, _, order)| (kind_of[order] as usize, order as u32));
        deadlines.sort_by_key(|(_, deadline)| deadline.end);
        let deadlines = Jagged::from_pairs(instance.model_count(), deadlines.into_iter());
        Self { orders: Jagged::from_pairs(count, pairs), kind_of, first_kinds, deadlines }
    }

    /// Whether `order` can take `place` and still leave a body in time for each more urgent order of its model. This
    /// takes the model's other bodies to stay where they are in the list, and looks at only the next deadlines.
    #[inline]
    pub(crate) fn leaves_room(
        &self,
        line: &Line,
        used: &[u32],
        order: usize,
        place: usize,
    ) -> bool {
        let model = line.instance.sequence()[order];
        let deadlines = &self.deadlines[model.index()];
        if deadlines.is_empty() {
            return true;
        }
        let quotas = line.instance.quotas_of(model);
        if self.next_orders(quotas.clone(), used).any(|order| line.windows[order].end <= place) {
            return false;
        }
        let gone: u32 =
            used[self.first_kinds[quotas.start]..self.first_kinds[quotas.end]].iter().sum();
        let own_end =
            line.windows[order].end.min(line.due_places.get(order).copied().unwrap_or(usize::MAX));
        let next = deadlines[deadlines.partition_point(|own| own.end as usize <= place)..]
            .iter()
            .take(MAX_DEADLINES);
        let more_urgent = next
            .take_while(|own| (own.end as usize) < own_end)
            .filter(|own| own.index >= used[own.kind as usize]);
        // The order itself takes body number `gone + 1` of its model, and each more urgent one needs the next.
        more_urgent.zip(gone + 2..).all(|(own, bodies_needed)| own.bodies >= bodies_needed)
    }

    pub(crate) fn count(&self) -> usize {
        self.first_kinds[self.first_kinds.len() - 1]
    }

    pub(crate) fn size(&self, kind: usize) -> usize {
        self.orders[kind].len()
    }

    /// The next order of each kind of some `quotas`, once so many of each kind are `used`.
    #[inline]
    fn next_orders(&self, quotas: Range<usize>, used: &[u32]) -> impl Iterator<Item = usize> {
        let kinds = self.first_kinds[quotas.start]..self.first_kinds[quotas.end];
        kinds.filter_map(|kind| {
            self.orders[kind].get(used[kind] as usize).map(|&order| order as usize)
        })
    }
}

/// How one pass of the beam gives orders to bodies.
#[derive(Clone, Copy)]
pub(crate) enum Supply<'a> {
    /// The order of each body is settled beforehand.
    Assigned(&'a [u32]),
    /// A body gets an order of its model as it leaves.
    Traded(&'a Kinds),
}

impl Supply<'_> {
    /// The orders that a body can leave with, in a `color` or in any.
    #[inline]
    pub(crate) fn orders(
        &self,
        line: &Line,
        used: &[u32],
        body: usize,
        color: Option<Color>,
    ) -> impl Iterator<Item = usize> {
        let (assigned, traded) = match *self {
            Self::Assigned(orders) => {
                let order = orders[body] as usize;
                (color.is_none_or(|color| color == line.colors[order]).then_some(order), None)
            }
            Self::Traded(kinds) => {
                let model = line.instance.sequence()[body];
                let quotas = match color {
                    Some(color) => {
                        line.instance.quota(model, color).map_or(0..0, |quota| quota..quota + 1)
                    }
                    None => line.instance.quotas_of(model),
                };
                (None, Some(kinds.next_orders(quotas, used)))
            }
        };
        assigned.into_iter().chain(traded.into_iter().flatten())
    }

    /// The index of the first of some `bodies`, from `start` on, that might leave in this color. This scan is much of a
    /// pass's work, and is far quicker than asking each body for its [`orders`](Self::orders).
    #[inline]
    pub(crate) fn find_color(
        &self,
        line: &Line,
        bodies: &[u32],
        start: usize,
        color: Color,
    ) -> Option<usize> {
        let mut rest = bodies.get(start..)?.iter().map(|&body| body as usize);
        let offset = match self {
            Self::Assigned(orders) => {
                rest.position(|body| line.colors[orders[body] as usize] == color)
            }
            Self::Traded(_) => rest.next().map(|_| 0),
        };
        Some(start + offset?)
    }

    /// The order that a body should take at a `place` if only the limits count: one that may stand there, and
    /// of those the most urgent.
    #[inline]
    pub(crate) fn most_urgent(
        &self,
        line: &Line,
        used: &[u32],
        body: usize,
        place: usize,
    ) -> usize {
        if let Self::Assigned(orders) = self {
            return orders[body] as usize;
        }
        let urgency = |&order: &usize| {
            let is_overdue = line.windows[order].end <= place;
            let is_barred = !is_overdue && !line.allows(place, body, order);
            (is_barred, line.windows[order].end, line.due_places.get(order), order)
        };
        self.orders(line, used, body, None)
            .min_by_key(urgency)
            .expect("a model has as many orders as bodies")
    }

    /// Whether a greedy run should give `place` to an order that a body can leave with.
    #[inline]
    pub(crate) fn is_advisable(
        &self,
        line: &Line,
        used: &[u32],
        order: usize,
        place: usize,
    ) -> bool {
        match self {
            Self::Assigned(_) => true,
            Self::Traded(kinds) => kinds.leaves_room(line, used, order, place),
        }
    }

    /// Counts an order as gone.
    #[inline]
    pub(crate) fn take(&self, used: &mut [u32], order: usize) {
        if let Self::Traded(kinds) = self {
            used[kinds.kind_of[order] as usize] += 1;
        }
    }

    /// Undoes [`take`](Self::take).
    #[inline]
    pub(crate) fn give_back(&self, used: &mut [u32], order: usize) {
        if let Self::Traded(kinds) = self {
            used[kinds.kind_of[order] as usize] -= 1;
        }
    }
}
