//! How the bodies go through a buffer, and the replay that checks it. No search uses the replay.

use std::collections::VecDeque;
use std::ops::Range;

use super::bank::Buffer;

/// How the bodies go through a [`Buffer`]. A body is known by its place in the list. Bodies, places and lanes count from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    pub(crate) bodies: Vec<usize>,
    pub(crate) lanes: Vec<usize>,
}

/// One step of the conveyor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant documents its fields")]
pub enum Step {
    /// The `body` arrives, and enters the `lane`.
    Store { body: usize, lane: usize },
    /// The `body` leaves the head of the `lane`, and takes this `place` at the booth.
    Release { body: usize, lane: usize, place: usize },
}

/// Why a buffer cannot run a schedule. Bodies, lanes and positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ScheduleError {
    #[error("the plan has a buffer's lanes, but the day has no buffer")]
    NoBuffer,
    #[error("the plan has {bodies} bodies and {lanes} lanes, but the day needs {expected} of each")]
    Length { bodies: usize, lanes: usize, expected: usize },
    #[error("position {position} has no body of its day and line, or one that is elsewhere too")]
    Body { position: usize },
    #[error("body {body} goes to a lane that the buffer does not have")]
    NoSuchLane { body: usize },
    #[error("body {body} already stands in lane {lane}, but the plan has it in another")]
    OtherLane { body: usize, lane: usize },
    #[error("lane {lane} is full when body {body} must enter it")]
    LaneFull { body: usize, lane: usize },
    #[error("position {position} needs body {body}, which has not arrived at that fill")]
    NotArrived { position: usize, body: usize },
    #[error("position {position} needs body {body}, but body {head} is ahead of it in lane {lane}")]
    Blocked { position: usize, body: usize, head: usize, lane: usize },
    #[error(
        "position {position} has an order on another body than its own, and trades are not allowed"
    )]
    Traded { position: usize },
    #[error("position {position} is locked, but the plan has another body there")]
    LockedBody { position: usize },
}

impl Schedule {
    /// The schedule with the `bodies` in this order at the booth. `lanes` has the lane of each body, in the list's
    /// order. [`Plan::from_schedule`](crate::Plan::from_schedule) checks it.
    pub fn new(bodies: Vec<usize>, lanes: Vec<usize>) -> Self {
        Self { bodies, lanes }
    }

    /// For each place at the booth, the body that takes it.
    pub fn bodies(&self) -> &[usize] {
        &self.bodies
    }

    /// For each body, its lane. That means nothing for one that has left the buffer before the plan begins.
    pub fn lanes(&self) -> &[usize] {
        &self.lanes
    }

    /// The places that a store after the booth needs to restore the bodies' order: the most bodies that wait at
    /// one time for an earlier one.
    pub fn store_needed(&self) -> usize {
        // When the earliest body that is still missing is painted, those that have passed it are all waiting.
        let delays =
            self.bodies.iter().enumerate().map(|(place, &body)| place.saturating_sub(body));
        delays.max().unwrap_or(0)
    }

    /// Runs the conveyor for one line, from the bodies that are `standing` in their lanes at the start to its `end`, and
    /// calls `visit` with each step. Without a fill, a body arrives as late as it can, since an earlier arrival
    /// never leaves more room. The schedule is known to have each body of the line once, in a lane of the buffer.
    pub(crate) fn replay(
        &self,
        buffer: &Buffer,
        standing: Range<usize>,
        end: usize,
        visit: &mut dyn FnMut(Step),
    ) -> Result<(), ScheduleError> {
        let mut queues = vec![VecDeque::new(); buffer.lanes().len()];
        let mut arrived = standing.start;
        for place in standing.start..end {
            let body = self.bodies[place];
            let must_have_arrived = match buffer.fill() {
                Some(fill) => end.min(place + fill),
                None => (body + 1).max(standing.end),
            };
            while arrived < must_have_arrived {
                let lane = self.lanes[arrived];
                if queues[lane].len() == buffer.lanes()[lane] {
                    return Err(ScheduleError::LaneFull { body: arrived + 1, lane: lane + 1 });
                }
                queues[lane].push_back(arrived);
                if arrived >= standing.end {
                    visit(Step::Store { body: arrived, lane });
                }
                arrived += 1;
            }
            let (position, lane) = (place + 1, self.lanes[body]);
            match queues[lane].pop_front() {
                Some(head) if head == body => visit(Step::Release { body, lane, place }),
                Some(head) if body < arrived => {
                    return Err(ScheduleError::Blocked {
                        position,
                        body: body + 1,
                        head: head + 1,
                        lane: lane + 1,
                    });
                }
                _ => return Err(ScheduleError::NotArrived { position, body: body + 1 }),
            }
        }
        Ok(())
    }
}
