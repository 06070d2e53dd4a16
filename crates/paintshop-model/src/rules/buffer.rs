//! A buffer before the booth, in which the bodies change places. All other rules then speak of the places at
//! the booth.

use std::collections::BTreeMap;
use std::ops::Range;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::buffer::{Buffer, BufferError, Schedule, ScheduleError, Step};
use crate::primitive::Primitive;
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Plan, PlanError};

#[derive(Clone, Debug, Default)]
pub(crate) struct Buffered {
    buffer: Option<Buffer>,
    /// The lane of each car that is in the buffer at the start.
    standing: BTreeMap<usize, usize>,
    /// The first car of each day, in order. No body passes one of another day.
    day_starts: Vec<usize>,
}

impl PartialEq for Buffered {
    /// Without a buffer, the rest means nothing.
    fn eq(&self, other: &Self) -> bool {
        let is_rest_equal =
            (&self.standing, &self.day_starts) == (&other.standing, &other.day_starts);
        self.buffer == other.buffer && (self.buffer.is_none() || is_rest_equal)
    }
}

impl InstanceBuilder {
    /// Puts a buffer before the booth of each line. A plan then has a [`Schedule`], and limits on moves count an
    /// order's place at the booth against its place in the list. A locked car keeps its order, its body and its place.
    pub fn set_buffer(&mut self, buffer: Buffer) {
        self.rules.buffer.buffer = Some(buffer);
    }

    /// Says that a car already stands in a lane of the buffer. Such cars are the first of their line, apart from
    /// locked ones, which have then left the buffer. Cars and lanes are numbered from 0. It has no effect without a buffer.
    pub fn set_lane(&mut self, car: usize, lane: usize) {
        self.rules.buffer.standing.insert(car, lane);
    }
}

/// Keeps the bodies in the buffer within their days, which begin with these cars. Each day must have its own models.
pub fn set_day_starts(builder: &mut InstanceBuilder, cars: Vec<usize>) {
    builder.rules.buffer.day_starts = cars;
}

/// The cars of a `line` that stand in the lanes at the start. Those before them have left the buffer already.
pub fn standing_cars(instance: &Instance, line: &Range<usize>) -> Range<usize> {
    let Buffered { buffer, standing, .. } = &instance.rules.buffer;
    let mut cars = standing.range(line.clone()).map(|(&car, _)| car).filter(|_| buffer.is_some());
    cars.next().map_or(line.start..line.start, |first| first..first + 1 + cars.count())
}

/// Whether two cars belong to the same day of the same line, so that one's body may take the other's place.
pub fn are_of_one_day(instance: &Instance, a: usize, b: usize) -> bool {
    instance.rules.buffer.part_of(instance, a) == instance.rules.buffer.part_of(instance, b)
}

impl Instance {
    /// The buffer before the booth, if there is one.
    pub fn buffer(&self) -> Option<&Buffer> {
        self.rules.buffer.buffer.as_ref()
    }

    /// The lane that a car stands in at the start, if it is in the buffer already.
    pub fn lane(&self, car: usize) -> Option<usize> {
        self.rules.buffer.standing.get(&car).copied()
    }

    /// Each step of the conveyor under one of this day's plans, one line after another. There are none without a buffer.
    pub fn steps(&self, plan: &Plan) -> Result<Vec<Step>, PlanError> {
        let mut steps = Vec::new();
        if let Some(schedule) = plan.schedule() {
            self.rules.buffer.check_shape(self, schedule)?;
            self.rules.buffer.replay(self, schedule, &mut |step| steps.push(step))?;
        }
        Ok(steps)
    }
}

impl Buffered {
    /// A pair that is equal for the cars of one day of one line.
    pub(crate) fn part_of(&self, instance: &Instance, car: usize) -> (usize, usize) {
        (instance.rules.lines.of(car), self.day_starts.partition_point(|&start| start <= car))
    }

    /// The schedule in which no body passes another; none without a buffer.
    pub(crate) fn in_order(&self, instance: &Instance) -> Option<Schedule> {
        let buffer = self.buffer.as_ref()?;
        let mut lanes = Vec::with_capacity(instance.car_count());
        for cars in instance.lines() {
            let mut room = buffer.lanes().to_vec();
            let standing = standing_cars(instance, &cars);
            let level = buffer.fill().unwrap_or(standing.len().max(1));
            lanes.resize(standing.start, 0);
            for car in standing.start..cars.end {
                // Once the buffer is at its level, each body takes the place that another has just left.
                if car >= standing.start + level {
                    lanes.push(lanes[car - level]);
                    continue;
                }
                let with_room = || room.iter().position(|&places| places > 0).unwrap_or(0);
                let lane = self.standing.get(&car).copied().unwrap_or_else(with_room);
                room[lane] -= 1;
                lanes.push(lane);
            }
        }
        Some(Schedule::new((0..instance.car_count()).collect(), lanes))
    }

    /// Checks that a schedule has each body once, within its day and line, in its place if it is locked, and in a lane that it can have.
    pub(crate) fn check_shape(
        &self,
        instance: &Instance,
        Schedule { bodies, lanes }: &Schedule,
    ) -> Result<(), ScheduleError> {
        let buffer = self.buffer.as_ref().ok_or(ScheduleError::NoBuffer)?;
        let expected = instance.car_count();
        if bodies.len() != expected || lanes.len() != expected {
            return Err(ScheduleError::Length {
                bodies: bodies.len(),
                lanes: lanes.len(),
                expected,
            });
        }
        let mut is_placed = vec![false; expected];
        for (place, &body) in bodies.iter().enumerate() {
            if is_placed.get_mut(body).is_none_or(|own| std::mem::replace(own, true))
                || !are_of_one_day(instance, body, place)
            {
                return Err(ScheduleError::Body { position: place + 1 });
            }
            if body != place && instance.keeps_order(place) {
                return Err(ScheduleError::LockedBody { position: place + 1 });
            }
        }
        let mut need_lanes =
            instance.lines().flat_map(|cars| standing_cars(instance, &cars).start..cars.end);
        if let Some(body) = need_lanes.find(|&body| lanes[body] >= buffer.lanes().len()) {
            return Err(ScheduleError::NoSuchLane { body: body + 1 });
        }
        match self.standing.iter().find(|&(&body, &lane)| lanes[body] != lane) {
            Some((body, lane)) => Err(ScheduleError::OtherLane { body: body + 1, lane: lane + 1 }),
            None => Ok(()),
        }
    }

    fn replay(
        &self,
        instance: &Instance,
        schedule: &Schedule,
        visit: &mut dyn FnMut(Step),
    ) -> Result<(), ScheduleError> {
        let buffer = self.buffer.as_ref().ok_or(ScheduleError::NoBuffer)?;
        instance.lines().try_for_each(|cars| {
            schedule.replay(buffer, standing_cars(instance, &cars), cars.end, visit)
        })
    }

    /// Checks the cars that stand in the lanes of one `line`.
    fn check_standing(
        &self,
        instance: &Instance,
        buffer: &Buffer,
        line: Range<usize>,
    ) -> Result<(), BufferError> {
        let mut held = vec![0; buffer.lanes().len()];
        let first = standing_cars(instance, &line).start;
        let have_others_left = (line.start..first).all(|car| instance.keeps_order(car));
        for (count, (&car, &lane)) in self.standing.range(line.clone()).enumerate() {
            let position = car + 1;
            if car != first + count || !have_others_left {
                return Err(BufferError::NotAtStart { position });
            }
            let Some(&places) = buffer.lanes().get(lane) else {
                return Err(BufferError::NoSuchLane {
                    position,
                    lane: lane.saturating_add(1),
                    lanes: held.len(),
                });
            };
            held[lane] += 1;
            if held[lane] > places {
                return Err(BufferError::LaneTooFull { position, lane: lane + 1, places });
            }
            if buffer.fill() == Some(count) {
                return Err(BufferError::AboveFill { position, fill: count });
            }
        }
        Ok(())
    }
}

impl PlantRule for Buffered {
    fn kind(&self) -> Option<Rule> {
        self.buffer.as_ref().map(|_| Rule::Buffer)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        let Some(buffer) = &self.buffer else { return Vec::new() };
        let fill = buffer.fill().map(|fill| format!(", kept at {fill}")).unwrap_or_default();
        let trades = if buffer.allows_trades() { "" } else { ", without trades" };
        vec![format!("Buffer: {buffer}{fill}{trades}")]
    }

    fn validate(&self, instance: &Instance) -> Result<(), InstanceError> {
        if let Some((car, _)) = self.standing.range(instance.car_count()..).next() {
            return Err(BufferError::NoSuchCar(car.saturating_add(1)).into());
        }
        let Some(buffer) = &self.buffer else { return Ok(()) };
        Ok(instance.lines().try_for_each(|line| self.check_standing(instance, buffer, line))?)
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        let Some((buffer, schedule)) = self.buffer.as_ref().zip(plan.schedule()) else {
            return Ok(());
        };
        for (place, (&body, &order)) in
            schedule.bodies.iter().zip(plan.followed_sources()).enumerate()
        {
            if body != order && !buffer.allows_trades() {
                return Err(ScheduleError::Traded { position: place + 1 }.into());
            }
        }
        Ok(self.replay(instance, schedule, &mut |_| ())?)
    }

    fn cost(&self, _: &Instance, _: &[Color], _: &[usize]) -> Cost {
        Cost::ZERO
    }

    fn lower<'a>(&'a self, _: &'a Instance) -> Vec<Primitive<'a>> {
        assert!(
            self.buffer.is_none(),
            "a buffer has its own search, which lowers the rules of `at_the_booth`"
        );
        Vec::new()
    }

    fn on_part(&self, _: &Instance, cars: &[usize]) -> Self {
        let renumbered = |(new, old)| Some((new, *self.standing.get(old)?));
        Self {
            buffer: self.buffer.clone(),
            standing: cars.iter().enumerate().filter_map(renumbered).collect(),
            day_starts: self
                .day_starts
                .iter()
                .filter_map(|start| cars.binary_search(start).ok())
                .collect(),
        }
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(self.clone())
    }
}
