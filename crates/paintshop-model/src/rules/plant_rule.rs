//! What a plant rule is.

use crate::primitive::Primitive;
use crate::{Color, Cost, Instance, InstanceError, Plan, PlanError};

/// A kind of plant rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[non_exhaustive]
pub enum Rule {
    /// A longest run of one color.
    #[strum(to_string = "a longest run")]
    MaxRun,
    /// A color that is in the nozzle before the first car.
    #[strum(to_string = "a previous color")]
    PreviousColor,
    /// Cars whose color is fixed.
    #[strum(to_string = "locked cars")]
    Locked,
    /// A cost for each ordered pair of colors.
    #[strum(to_string = "changeover costs")]
    Costs,
    /// Several lines, each with a booth of its own.
    #[strum(to_string = "several lines")]
    Lines,
    /// Limits on the places that orders may take.
    #[strum(to_string = "limits on how far orders move")]
    Windows,
    /// A purge after so many cars of one color.
    #[strum(to_string = "purges")]
    Purges,
    /// Changeovers that may not happen.
    #[strum(to_string = "forbidden changes")]
    Forbidden,
    /// A plant's own [rules on cars](crate::CarRule).
    #[strum(to_string = "a plant's own rules")]
    Cars,
    /// Roofs that are painted before their bodies.
    #[strum(to_string = "two-tone cars")]
    TwoTone,
    /// A cost for each order that moves.
    #[strum(to_string = "a cost of moves")]
    MoveCost,
    /// Orders that may be late.
    #[strum(to_string = "late orders")]
    Late,
    /// Colors that some places may not have. A solver derives these from a plant's own rules.
    #[strum(to_string = "banned colors")]
    BannedColors,
    /// A [buffer](crate::Buffer) before the booth.
    #[strum(to_string = "a buffer")]
    Buffer,
}

impl Rule {
    /// Whether it tells orders of one model and color apart.
    pub(crate) fn follows_orders(self) -> bool {
        match self {
            Self::Cars | Self::TwoTone | Self::MoveCost | Self::Late | Self::Buffer => true,
            Self::MaxRun | Self::PreviousColor | Self::Locked | Self::Costs | Self::Lines => false,
            Self::Windows | Self::Purges | Self::Forbidden | Self::BannedColors => false,
        }
    }
}

/// Gives the color that a color's filler is in the filler problem.
pub(crate) type FillerOf<'a> = &'a mut dyn FnMut(Color) -> Result<Color, InstanceError>;

/// The questions that every rule must answer. Only `validate` has a default answer, so that a new rule
/// cannot leave out one that decides a plan. Every instance has each rule; one that the user has not
/// set demands nothing.
pub(crate) trait PlantRule {
    /// Its kind, which names it in messages; none if it demands nothing.
    fn kind(&self) -> Option<Rule>;

    /// The lines that a report has for it, if it has a kind. They may be none, if the figures show it.
    fn describe(&self, instance: &Instance) -> Vec<String>;

    /// Whether it fits the day that is being built. By default it fits any day.
    fn validate(&self, _instance: &Instance) -> Result<(), InstanceError> {
        Ok(())
    }

    /// The first place at which `plan` breaks it. The plan is known to meet the demand.
    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError>;

    /// What it adds to the cost of `colors`. `sources` has the order in each place if any rule follows
    /// the orders, and is empty otherwise.
    fn cost(&self, instance: &Instance, colors: &[Color], sources: &[usize]) -> Cost;

    /// Itself as the solver sees it.
    fn lower<'a>(&'a self, instance: &'a Instance) -> Vec<Primitive<'a>>;

    /// Itself on some `cars` of one line, which ascend and are then numbered from 0. They are a whole
    /// line, or one without some locked cars. It must allow exactly the colorings that it allows them in the day.
    fn on_part(&self, instance: &Instance, cars: &[usize]) -> Self
    where
        Self: Sized;

    /// Itself on the filler coat, where a rule of the base coat demands nothing.
    fn on_filler(&self, filler_of: FillerOf) -> Result<Self, InstanceError>
    where
        Self: Sized;
}
