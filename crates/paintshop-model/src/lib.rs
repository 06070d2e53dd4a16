//! The automotive paint shop problem (Debevere et al. 2023, sections III and V-A): cars arrive in
//! a fixed order, each model needs so many cars of each color, and color switches are minimized.
//!
//! ```
//! use paintshop_model::{InstanceBuilder, Plan};
//!
//! let mut builder = InstanceBuilder::default();
//! for (model, color) in [("van", "red"), ("sedan", "white"), ("sedan", "red")] {
//!     builder.add_order(model, color)?;
//! }
//! let instance = builder.build()?;
//! assert_eq!(instance.given().map(Plan::switches), Some(2));
//!
//! // The two sedans trade colors.
//! assert_eq!(Plan::from_names(&instance, &["red", "red", "white"])?.switches(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assignment;
mod buffer;
mod builder;
mod car_rule;
mod changes;
mod check;
mod coats;
mod cost;
mod error;
mod fewest_late;
mod formulation;
mod generator;
mod history;
mod index;
mod instance;
mod moves;
mod names;
mod orders;
mod part;
mod plan;
mod primitive;
mod relaxation;
mod rules;
mod unbuffered;
mod violations;

pub use buffer::{Buffer, BufferError, Schedule, ScheduleError, Step};
pub use builder::InstanceBuilder;
pub use car_rule::{CarRule, Condition};
pub use coats::Coat;
pub use cost::Cost;
pub use error::{InstanceError, PlanError};
pub use formulation::{Formulation, FormulationError, Keep, Problem};
pub use generator::{Generator, GeneratorError};
pub use index::{Color, Model};
pub use instance::Instance;
pub use orders::Moves;
pub use plan::{Lateness, Plan};
pub use relaxation::Restriction;
pub use rules::plant_rule::Rule;

/// What our other crates need besides. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::buffer::{lane_ranges, max_body_advance};
    pub use crate::car_rule::{RuleData, Strictness};
    pub use crate::changes::switches_at;
    pub use crate::check::recheck;
    pub use crate::coats::base_problem;
    pub use crate::fewest_late::fewest_late;
    pub use crate::history::{history, last_forbidden_at_start, without_previous_color};
    pub use crate::moves::{least_moves, order_kinds};
    pub use crate::primitive::{ChangeCost, CountLimits, OfOrders, Primitive, RunCost};
    pub use crate::relaxation::{
        ColorProblem, color_problem, needs_order_search, restricted_to, restrictions,
        windows_alone, without_windows,
    };
    pub use crate::rules::buffer::{are_of_one_day, set_day_starts, standing_cars};
    pub use crate::rules::cars::violated_places;
    pub use crate::rules::forbidden::forbidden_as_given;
    pub use crate::rules::{descriptions, primitives};
    pub use crate::unbuffered::{as_planned, at_the_booth, buffer_relaxation, without_buffer};
}
