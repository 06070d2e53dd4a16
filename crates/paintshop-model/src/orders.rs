//! A day's orders, and which of them goes where under a plan.
//!
//! A plan gives each place a color, and orders of one model and color are alike to the booth. Among the
//! ways to assign them within their windows, the one taken moves the fewest orders, and then the least
//! distance in all. Without windows, an order whose place keeps its color stays, and the others keep
//! their sequence. Where that breaks a window, `assignment` finds the best way.

use std::ops::Range;

use crate::assignment::{earliest_deadline_first, for_each_kind, least_movement};
use crate::{Color, Model};

/// The steps that the assignments of a day may take for each car, and besides. Past that, which only
/// thousands of like orders with wide windows reach, any assignment within the windows is taken.
const STEPS_PER_CAR: usize = 500;
const STEPS: usize = 50_000_000;

/// A day's orders as they stand. Its plans share them, and so can tell where each order goes.
#[derive(Debug, PartialEq)]
pub(crate) struct Orders {
    pub(crate) models: Vec<Model>,
    pub(crate) colors: Vec<Color>,
    pub(crate) color_count: usize,
    /// The places that each order may take, if any rule limits them.
    pub(crate) windows: Option<Vec<Range<usize>>>,
}

impl Orders {
    /// A number for each car that tells its model and its color in `colors`.
    pub(crate) fn kinds(&self, colors: &[Color]) -> Vec<usize> {
        let kind =
            |(model, color): (&Model, &Color)| model.index() * self.color_count + color.index();
        self.models.iter().zip(colors).map(kind).collect()
    }

    /// The moves that give the cars these `colors`, if there are any.
    pub(crate) fn moves_to(&self, colors: &[Color]) -> Option<Moves> {
        Moves::within(self.windows.as_deref(), &self.kinds(&self.colors), &self.kinds(colors)).ok()
    }
}

/// Where each order of a day ends up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moves {
    pub(crate) sources: Vec<usize>,
}

impl Moves {
    /// The error is an order that gets no place.
    pub(crate) fn within(
        windows: Option<&[Range<usize>]>,
        before: &[usize],
        after: &[usize],
    ) -> Result<Self, usize> {
        let mut sources: Vec<usize> = (0..before.len()).collect();
        let mut steps = STEPS + STEPS_PER_CAR * before.len();
        for_each_kind(before, after, |orders, places| {
            let leaving = orders.iter().filter(|&&car| before[car] != after[car]);
            let vacant = places.iter().filter(|&&car| before[car] != after[car]);
            vacant.zip(leaving).for_each(|(&place, &order)| sources[place] = order);
            if let Some(windows) = windows
                && places.iter().any(|&place| !windows[sources[place]].contains(&place))
            {
                let any = earliest_deadline_first(windows, orders, places)?;
                let best = least_movement(windows, orders, places, &mut steps).unwrap_or(any);
                places.iter().zip(best).for_each(|(&place, order)| sources[place] = order);
            }
            Ok(())
        })?;
        Ok(Self { sources })
    }

    /// For each place, the place that its order came from. Both count from 0.
    pub fn sources(&self) -> &[usize] {
        &self.sources
    }

    /// How many orders change places.
    pub fn moved(&self) -> usize {
        self.pairs().filter(|(source, place)| source != place).count()
    }

    /// The places that all orders move, in either direction.
    pub fn distance(&self) -> u64 {
        self.pairs().map(|(source, place)| source.abs_diff(place) as u64).sum()
    }

    /// The most places that an order comes later.
    pub fn max_delay(&self) -> usize {
        self.pairs().map(|(source, place)| place.saturating_sub(source)).max().unwrap_or(0)
    }

    /// The most places that an order comes earlier.
    pub fn max_advance(&self) -> usize {
        self.pairs().map(|(source, place)| source.saturating_sub(place)).max().unwrap_or(0)
    }

    /// Where each order comes from, and where it goes.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.sources.iter().copied().zip(0..)
    }
}
