//! Why there is no instance, and why some colors are no plan.

use crate::{BufferError, Cost, Instance, ScheduleError};

/// Why there is no instance. Positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum InstanceError {
    #[error("there are no cars")]
    NoCars,
    #[error("there are more than {} cars, which is the limit", Instance::MAX_CARS)]
    TooManyCars,
    #[error("there are more than {} colors, which is the limit", Instance::MAX_COLORS)]
    TooManyColors,
    #[error("the name of a {0} is empty")]
    EmptyName(&'static str),
    #[error("model {model:?} has {cars} cars in the sequence, but its demand adds up to {demand}")]
    DemandMismatch { model: String, cars: u64, demand: u64 },
    #[error("color {color:?} has two fillers, {first:?} and {second:?}")]
    TwoFillers { color: String, first: String, second: String },
    #[error("color {0:?} has no filler; the filler coat needs one for every color")]
    NoFiller(String),
    #[error("the longest run must be at least 1 car")]
    ZeroMaxRun,
    #[error("position {0} is locked, but there is no such car")]
    NoSuchCar(usize),
    #[error("there is no cost for changing from {from:?} to {to:?}")]
    NoCost { from: String, to: String },
    #[error("keeping the color {0:?} is no changeover, so its cost must be 0 or left out")]
    CostOfNoChange(String),
    #[error("the changeover from {from:?} to {to:?} costs more than {}", Cost::MAX_CHANGEOVER)]
    CostTooHigh { from: String, to: String },
    #[error("there are more than {} lines, which is the limit", Instance::MAX_LINES)]
    TooManyLines,
    #[error("a line cannot start at position {0}; each starts at a later car than the one before")]
    LineStart(usize),
    #[error(
        "model {0:?} is on two lines; each line keeps its own cars, so name it differently on each"
    )]
    ModelOnTwoLines(String),
    #[error("a purge cannot come after 0 cars")]
    ZeroPurge,
    #[error("a limit on moves needs the orders in place, and this day has only a demand")]
    NoOrders,
    #[error("the colors in place must be one for each car, and add up to each model's demand")]
    ColorsInPlace,
    #[error("position {0} has a window, but there is no such car")]
    NoSuchOrder(usize),
    #[error("position {0} has a roof, but there is no such car")]
    NoSuchRoof(usize),
    #[error("two-tone cars cannot be planned for both coats; plan the base coat or the filler")]
    RoofsOnTwoCoats,
    #[error("the rule {name:?} cannot be used: {cause}")]
    CarRule { name: String, cause: String },
    #[error("this day has only a demand, and without the orders in place it cannot have {0}")]
    NeedsOrders(String),
    #[error("a day with rules on its orders can be taken apart only into whole lines")]
    PartOfLine,
    #[error(transparent)]
    Buffer(#[from] BufferError),
}

/// Why some colors are not a plan. Positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum PlanError {
    #[error("the plan has {found} cars, but the day has {expected}")]
    Length { found: usize, expected: usize },
    #[error("position {position} has the color {color:?}, which the day does not have")]
    UnknownColor { position: usize, color: String },
    #[error("model {model:?} needs {demand} cars in {color:?}, but the plan has {painted}")]
    Demand { model: String, color: String, demand: u32, painted: u32 },
    #[error("position {position} is locked to {locked:?}, but the plan has {found:?}")]
    Locked { position: usize, locked: String, found: String },
    #[error(
        "positions {first} to {last} all have the color {color:?}, and the longest run allowed is {limit}"
    )]
    LongRun { first: usize, last: usize, color: String, limit: usize },
    #[error("position {position} has {to:?} after {from:?}, which is a forbidden change")]
    Forbidden { position: usize, from: String, to: String },
    #[error("the order that stood at position {position} gets no place that its limits allow")]
    Window { position: usize },
    #[error("position {position} has no order of the day, or one that is elsewhere too")]
    Source { position: usize },
    #[error(
        "position {position} has the order from position {from}, which is of another model, day or line"
    )]
    OtherModel { position: usize, from: usize },
    #[error("position {position} has {color:?}, which is banned there")]
    Banned { position: usize, color: String },
    #[error(
        "the rule {name:?} is broken from position {position} on: its violations are {violations}, and it may have {allowed}"
    )]
    CarRule { name: String, violations: u64, allowed: u64, position: usize },
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
}
