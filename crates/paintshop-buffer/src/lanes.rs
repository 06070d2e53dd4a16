//! What the lanes can still do, given the bodies that have left them.
//!
//! A search that chooses a lane when a body arrives must guess the future. Here a body gets its lane only when it
//! leaves, so one state stands for every way to store the bodies that still wait.
//!
//! Number the waiting bodies 0, 1, 2, … in the list's order, and call that number a body's *rank*. Each place of
//! each lane is a *slot*, which *opens* at the first rank that could use it: a body that arrived after the slot was
//! vacated, and after the last body that left its lane. The waiting bodies fit the lanes exactly if each can be
//! matched to a slot that is open for it. By Hall's theorem (1935, doi:10.1112/jlms/s1-10.37.26), that holds if
//!
//! slack(t) = (slots that open at rank t or before) − (t + 1) ≥ 0 for every rank t.
//!
//! The body of rank q can leave through a lane if one of its slots is open for q, and all lower ranks fit the other
//! lanes. The body of rank 0 always can, so the buffer can always be emptied.

use std::ops::Range;

use paintshop_model::internal::{lane_ranges, max_body_advance, standing_cars};
use paintshop_model::{Buffer, Instance};

/// What is the same in every state.
pub(crate) struct Layout {
    /// The slots of each lane.
    lanes: Vec<Range<usize>>,
    pub(crate) places: usize,
    fill: Option<usize>,
    /// No body of this rank or higher can leave next.
    pub(crate) reach: usize,
    /// The lanes of the first bodies, which are in the buffer at the start.
    standing: Vec<usize>,
    /// The bodies that have yet to leave it. Those before them are locked, and have left.
    pub(crate) bodies: Range<usize>,
}

impl Layout {
    pub(crate) fn new(instance: &Instance, buffer: &Buffer, line: Range<usize>) -> Self {
        let standing = standing_cars(instance, &line);
        let bodies = standing.start..line.end;
        let standing = standing.filter_map(|car| instance.lane(car)).collect();
        let reach = max_body_advance(buffer) + 1;
        Self {
            lanes: lane_ranges(buffer),
            places: buffer.places(),
            fill: buffer.fill(),
            reach,
            standing,
            bodies,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Lanes {
    /// The next bodies that have not left, by rank: as many as there are places, or all that remain.
    pub(crate) waiting: Vec<u32>,
    /// The rank at which each slot opens. They ascend within a lane.
    opens: Vec<u16>,
    /// By rank.
    slack: Vec<u16>,
    /// How many of the waiting bodies must have arrived.
    pub(crate) arrived: usize,
    /// The first body that is not yet among them.
    pub(crate) next: usize,
}

impl Lanes {
    pub(crate) fn new(layout: &Layout) -> Self {
        // A standing body's slot opens at its own rank, and the empty slots open after all of them. Then there is no
        // slack among those bodies, and each can be matched only to its own slot.
        let arrived = layout.standing.len();
        let mut opens = vec![arrived as u16; layout.places];
        let mut free_slots = layout.lanes.clone();
        for (rank, &lane) in layout.standing.iter().enumerate() {
            opens[free_slots[lane].start] = rank as u16;
            free_slots[lane].start += 1;
        }
        let waiting =
            Vec::from_iter(layout.bodies.clone().take(layout.places).map(|body| body as u32));
        let (slack, next) = (slack_of(&opens), layout.bodies.start + waiting.len());
        Self { waiting, opens, slack, arrived, next }
    }

    /// Becomes a copy of `other`, without allocating.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.waiting.clone_from(&other.waiting);
        self.opens.clone_from(&other.opens);
        self.slack.clone_from(&other.slack);
        (self.arrived, self.next) = (other.arrived, other.next);
    }

    /// The slack at each rank. The more there is, the more bodies can pass others.
    #[inline]
    pub(crate) fn slack(&self) -> &[u16] {
        &self.slack
    }

    /// Whether the body of `rank` can leave through the lane whose slots open as given.
    #[inline]
    fn can_leave(&self, rank: usize, opens: &[u16]) -> bool {
        // From the rank at which its j-th slot opens, the lower ranks lose j slots.
        let mut end = rank;
        for (before, &open) in opens.iter().enumerate().rev() {
            let open = usize::from(open);
            if open < end {
                if self.slack[open..end].iter().any(|&slack| usize::from(slack) <= before) {
                    return false;
                }
                end = open;
            }
        }
        true
    }

    /// The lane through which the body of `rank` leaves with the least loss of slack, if it can leave.
    #[inline]
    pub(crate) fn best_lane(&self, layout: &Layout, rank: usize) -> Option<usize> {
        let (mut best, mut least_loss) = (None, u32::MAX);
        // A lane that is open at a lower rank without slack is needed there. This spares most calls of `can_leave`.
        let first_free =
            self.slack[..rank].iter().rposition(|&slack| slack == 0).map_or(0, |tight| tight + 1);
        for (lane, slots) in layout.lanes.iter().enumerate() {
            let opens = &self.opens[slots.clone()];
            if !(first_free..=rank).contains(&usize::from(opens[0])) {
                continue;
            }
            let loss =
                opens.iter().map(|&open| u32::from((rank as u16 + 1).saturating_sub(open))).sum();
            if loss < least_loss && self.can_leave(rank, opens) {
                (best, least_loss) = (Some(lane), loss);
            }
        }
        best
    }

    /// Every lane through which the body of `rank` can leave, but only one of several that are alike.
    pub(crate) fn lanes_for(&self, layout: &Layout, rank: usize) -> Vec<usize> {
        let opens = |lane: usize| &self.opens[layout.lanes[lane].clone()];
        // Among lanes of one place, the one that opens last is never a worse choice.
        if layout.lanes.len() == layout.places {
            return Vec::from_iter(self.best_lane(layout, rank));
        }
        let mut lanes = Vec::from_iter(0..layout.lanes.len());
        lanes.retain(|&lane| {
            usize::from(opens(lane)[0]) <= rank && self.can_leave(rank, opens(lane))
        });
        lanes.sort_by_key(|&lane| opens(lane));
        lanes.dedup_by_key(|lane| opens(*lane));
        lanes
    }

    /// Lets the body of `rank` leave through a `lane` that it can leave through.
    #[inline]
    pub(crate) fn release(&mut self, layout: &Layout, rank: usize, lane: usize) {
        let arrived = match layout.fill {
            Some(fill) => fill.min(self.waiting.len()),
            None => self.arrived.max(rank + 1),
        };
        let opens = &mut self.opens[layout.lanes[lane].clone()];
        let mut end = rank;
        for (before, &open) in opens.iter().enumerate().rev() {
            let open = usize::from(open).min(end);
            self.slack[open..end].iter_mut().for_each(|slack| *slack -= before as u16 + 1);
            end = open;
        }
        // The lane's other slots now open behind this body, and the one that it vacates opens for the next arrival.
        for slot in 1..opens.len() {
            opens[slot - 1] = opens[slot].max(rank as u16 + 1);
        }
        opens[opens.len() - 1] = arrived as u16;

        // Every higher rank falls by one.
        let gone = rank as u16;
        self.opens.iter_mut().for_each(|open| *open -= u16::from(*open > gone));
        self.slack.copy_within(rank + 1..arrived, rank);
        self.slack[arrived - 1] = (layout.places - arrived) as u16;
        self.arrived = arrived - 1;
        self.waiting.remove(rank);
        if self.next < layout.bodies.end {
            self.waiting.push(self.next as u32);
            self.next += 1;
        }
    }

    /// Whether the slack is what the slots give.
    pub(crate) fn slack_matches_recomputation(&self) -> bool {
        self.slack == slack_of(&self.opens)
    }

    /// Appends numbers that are equal for two states exactly if the lanes can do the same. Lanes of one size are
    /// interchangeable.
    pub(crate) fn describe(&self, layout: &Layout, key: &mut Vec<u32>) {
        let mut lanes = Vec::from_iter(layout.lanes.iter().map(|slots| &self.opens[slots.clone()]));
        lanes.sort_unstable_by_key(|opens| (opens.len(), *opens));
        key.extend(lanes.into_iter().flatten().map(|&open| u32::from(open)));
        key.extend(&self.waiting);
        key.push(self.arrived as u32);
    }
}

fn slack_of(opens: &[u16]) -> Vec<u16> {
    let mut opening = vec![0; opens.len() + 1];
    opens.iter().for_each(|&open| opening[usize::from(open)] += 1);
    let slack = opening[..opens.len()].iter().scan(0, |slack, slots| {
        *slack = *slack + slots - 1;
        Some(*slack)
    });
    slack.collect()
}
