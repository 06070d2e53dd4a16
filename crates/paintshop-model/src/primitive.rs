//! The primitives that plant rules are lowered to. A solver sees these, and not the rules.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::car_rule::RuleData;
use crate::{Color, Cost};

/// A constraint or a cost on one line, in a form that searches and bounds can work with.
#[derive(Clone, Debug)]
pub enum Primitive<'a> {
    /// The colors that a place allows.
    AllowedColors {
        /// The place, numbered from 0.
        car: usize,
        /// It must take one of these.
        colors: Vec<Color>,
    },
    /// The cost of a change of color, or none if it is forbidden.
    ChangeCost(ChangeCost<'a>),
    /// The cost of a run by its length.
    RunCost(RunCost),
    /// Limits on a count over a range of places. The demand is always one of them.
    CountLimits(CountLimits<'a>),
    /// What depends on the order in each place, and not only on its color.
    OfOrders(OfOrders<'a>),
}

/// What tells orders of one model and color apart. Only the search on orders handles these.
#[derive(Clone, Debug)]
pub enum OfOrders<'a> {
    /// A plant's own rule.
    Rule {
        /// What it asks.
        rule: &'a RuleData,
        /// The violations that it may have; none if it has a weight.
        allowance: Option<u64>,
    },
    /// The color of each roof that is painted before its body.
    Roofs(&'a BTreeMap<usize, Color>),
    /// What each order costs that leaves its place.
    MoveCost(Cost),
    /// For each order, the first place in which it is late.
    DuePlaces(Vec<usize>),
}

/// What changes of color cost. Tables go row by row, from one color to another.
#[derive(Clone, Copy, Debug)]
pub enum ChangeCost<'a> {
    /// The first car changes from this color.
    Initial(Color),
    /// The cost of each change, in place of one switch.
    Table(&'a [Cost]),
    /// Whether each change is forbidden.
    Forbidden(&'a [bool]),
}

/// What a run costs by its length.
#[derive(Clone, Copy, Debug)]
pub enum RunCost {
    /// A longer run is forbidden.
    AtMost(usize),
    /// A run of n cars costs `cost` · ⌊(n − 1) / `cars`⌋.
    Periodic {
        /// The period.
        cars: usize,
        /// What each further period costs, or part of one.
        cost: Cost,
    },
}

/// How many cars of a kind a range of places must have.
#[derive(Clone, Copy, Debug)]
pub enum CountLimits<'a> {
    /// The places that each order may take. Every range of places needs as many cars of a model and
    /// color as there are such orders whose windows lie within it.
    OrderWindows(&'a [Range<usize>]),
}
