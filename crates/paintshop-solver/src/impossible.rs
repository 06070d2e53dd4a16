//! Proofs that no plan keeps a day's rules.

use std::fmt;

/// A message names at most this many orders.
const MAX_NAMED: usize = 12;

/// Why no plan exists. Positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant documents its fields")]
pub enum Impossible {
    /// With the car at `position`, more cars of `model` are locked to `color` than its `demand`.
    Locked { position: usize, model: String, color: String, demand: u32 },
    /// The `cars` of `color` are too many for the `others` to split into runs within the `limit`.
    TooFewOthers { color: String, cars: usize, others: usize, limit: usize },
    /// Whatever the colors, some run that ends at or before `position` is too long.
    LongRun { position: usize },
    /// A complete search found that the demand cannot be met within the rules.
    Searched,
    /// Whatever the colors, some rule is broken at or before `position`.
    DeadEnd { position: usize },
    /// The `orders`, each given by its position, have one place too few within their windows.
    Collision { orders: Vec<usize> },
    /// The day has too many cars of some kind, or too few, for the places that some `rules` leave them. They are
    /// indices into its [`car_rules`](paintshop_model::Instance::car_rules).
    Counts { rules: Vec<usize> },
    /// A rule is broken by the models or the locks of the places, which trades do not change.
    Bodies,
    /// The change from the roof to the body of the order at `position` is forbidden.
    Roof { position: usize },
    /// The `orders`, each given by its position, have one place too few that a buffer can bring them to within their windows.
    OutOfReach { orders: Vec<usize> },
}

impl Impossible {
    /// The same reason for a larger day, in which each car has another number.
    pub(crate) fn renumbered(mut self, number: impl Fn(usize) -> usize) -> Self {
        let positions = match &mut self {
            Self::Locked { position, .. }
            | Self::LongRun { position }
            | Self::Roof { position }
            | Self::DeadEnd { position } => std::slice::from_mut(position),
            Self::Collision { orders } | Self::OutOfReach { orders } => orders,
            Self::TooFewOthers { .. } | Self::Searched | Self::Counts { .. } | Self::Bodies => {
                &mut []
            }
        };
        positions.iter_mut().for_each(|position| *position = number(*position - 1) + 1);
        self
    }

    /// The reason in words, in which `name` gives the name of the order at a car, numbered from 0.
    pub fn naming_orders(&self, name: impl Fn(usize) -> String) -> String {
        impossible_in_words(self, &name, &|car| format!("position {}", car + 1))
    }
}

impl fmt::Display for Impossible {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.naming_orders(|car| format!("the order at position {}", car + 1)))
    }
}

impl std::error::Error for Impossible {}

/// A `reason` in words. `order` and `place` give the names of the order and of the place at a car, numbered from 0.
pub fn impossible_in_words(
    reason: &Impossible,
    order: &dyn Fn(usize) -> String,
    place: &dyn Fn(usize) -> String,
) -> String {
    match reason {
        Impossible::Locked { position, model, color, demand } => format!(
            "with the car at {}, more cars of model {model:?} are locked to {color:?} than the {demand} that it needs",
            place(position - 1)
        ),
        Impossible::TooFewOthers { color, cars, others, limit } => format!(
            "{cars} cars need {color:?}, and the {others} other cars are too few to split them into runs of at most {limit}"
        ),
        Impossible::LongRun { position } => format!(
            "the locked cars and the colors that the models need force a run that is too long by {}",
            place(position - 1)
        ),
        Impossible::Searched => {
            "a complete search shows that every way to meet the demand breaks a rule".into()
        }
        Impossible::DeadEnd { position } => {
            format!("whatever the colors, a rule is broken by {}", place(position - 1))
        }
        Impossible::Counts { .. } => {
            "the day has too many or too few of the cars that the rules count".into()
        }
        Impossible::Bodies => {
            "a rule is broken by the models, days or locks of the places, which no plan changes"
                .into()
        }
        Impossible::Roof { position } => {
            format!(
                "{} needs a forbidden change between its roof and its body",
                order(position - 1)
            )
        }
        Impossible::Collision { orders } => match (orders.len(), listed(orders, order)) {
            (1, name) => format!("{name} has no place of its model within its limits"),
            (count, names) => format!(
                "{count} orders of one model have only {} of its places within their limits: {names}",
                count - 1
            ),
        },
        Impossible::OutOfReach { orders } => match (orders.len(), listed(orders, order)) {
            (1, name) => format!("the buffer cannot bring {name} to a place within its limits"),
            (count, names) => format!(
                "{count} orders can reach only {} places within their limits: {names}",
                count - 1
            ),
        },
    }
}

/// The names of the first of the orders at these `positions`.
fn listed(positions: &[usize], name: &dyn Fn(usize) -> String) -> String {
    let mut names = Vec::from_iter(positions.iter().take(MAX_NAMED).map(|own| name(own - 1)));
    names.dedup();
    if positions.len() > MAX_NAMED {
        names.push(format!("{} more", positions.len() - MAX_NAMED));
    }
    names.join(", ")
}
